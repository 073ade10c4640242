-- One display of a board: what it is to show, what it is known to show, and what to do next.
local changes = require "epaper.private.changes"
local labels = require "epaper.shop.label"
local links = require "epaper.sync.links"
local spans = require "epaper.history.spans"
local states = require "epaper.shop.state"

---A picture or a message from someone other than the server.
---@class epaper.shop.Guest: epaper.shop.Step
---@field is_message boolean

---@class epaper.shop.Slot
---@field display epaper.Display
---@field glass? { panel: string, target: epaper.Target, refresh_hours: integer? }
---@field label? epaper.shop.Label
---@field step integer of the label; it never goes back, whatever the clock does
---@field guest? epaper.shop.Guest which covers the label until that changes
---@field seen table<"picture"|"message", string> the digests of the last guests
---@field picture? string the digest of what is known to be on the glass
---@field shown? epaper.shop.Shown
---@field earlier epaper.shop.Shown[]
---@field refreshed_at? integer
---@field refreshes integer
---@field sent? string the digest of what a tag has yet to fetch
---@field is_unsaved? boolean
---@field package good_guest? epaper.shop.Guest to go back to, if the next is refused
---@field package is_forgotten? boolean
---@field package error? string
---@field package refusal? string
---@field package warning? string
---@field package failures integer in a row
---@field package is_look_due? boolean
local Slot = {}
Slot.__index = Slot

local FIRST_RETRY, LONGEST_RETRY, LOOK_SECONDS, HOUR = 1, 600, 600, 3600
local MOST_EARLIER = 4

---@return epaper.shop.Step|epaper.shop.Guest|nil
function Slot:wanted()
  return self.guest or self.label and self.label.steps[self.step]
end

---@return epaper.shop.Facts facts of the label, even under a guest
function Slot:facts()
  return self.label and self.label.steps[self.step].facts or {}
end

---@return boolean
function Slot:is_there()
  local wanted = self:wanted()
  return wanted ~= nil and wanted.digest == self.picture and not self.sent
end

---Notes what the glass says, now that it has this picture.
---@param step epaper.shop.Step
---@param is_new boolean
function Slot:confirm(step, is_new)
  local old, shown = self.shown, states.copy(step.facts)
  local is_same = old and spans.agree(old, shown) and (shown.price or not is_new)
  shown.since = is_same and old.since or os.time()
  shown.changes_at, shown.problem, shown.held, shown.warning = nil, nil, nil, nil
  if old and not is_same then
    -- The server may have missed what the label's own dates brought about.
    local is_by_date = self.step > 1 and #self.earlier < MOST_EARLIER
    self.earlier = is_by_date and { table.unpack(self.earlier) } or {}
    self.earlier[#self.earlier + 1] = is_by_date and old or nil
  end
  self.picture, self.shown, self.sent = step.digest, shown, nil
  self.is_unsaved = self.is_unsaved or is_new or not is_same
end

---@param label epaper.shop.Label
---@param step integer
function Slot:move_to(label, step)
  local before = self.label and self.label.steps[self.step].digest
  self.label, self.step, self.is_unsaved = label, step, true
  if label.steps[step].digest ~= before then
    self.guest, self.good_guest, self.refusal, self.failures = nil, nil, nil, 0
  end
  if self:is_there() then
    self:confirm(self:wanted(), false)
  end
end

---@param label epaper.shop.Label
function Slot:take_label(label)
  if not self.label or self.label.id ~= label.id then
    self:move_to(label, labels.due(label))
  end
end

---@param leaf "picture"|"message"
---@param bytes string empty to go back to the label
function Slot:take_guest(leaf, bytes)
  local digest = changes.digest(bytes)
  self.guest = bytes ~= ""
      and { bytes = bytes, digest = digest, facts = {}, is_message = leaf == "message" }
    or nil
  self.good_guest = self.guest and self.good_guest
  self.seen[leaf], self.refusal, self.failures, self.is_unsaved = digest, nil, 0, true
end

---@param reason string
function Slot:refuse(reason)
  self.refusal = reason
end

---@return boolean has_moved to a later step of the label
function Slot:follow_clock()
  local due = self.label and labels.due(self.label) or 0
  if due > self.step then
    self:move_to(self.label, due)
    return true
  end
  return false
end

---@return integer? time at which the glass needs refreshing
function Slot:stale_at()
  local hours = self.glass and self.glass.refresh_hours
  return hours and self.refreshed_at and self.refreshed_at + hours * HOUR
end

---@return table? job
function Slot:next_job()
  local wanted = self:wanted()
  if not self.glass then
    return { kind = "describe" }
  elseif not wanted then
    return nil
  end
  local is_stale = (self:stale_at() or math.huge) <= os.time()
  local must_show = is_stale or not self:is_there() and self.sent ~= wanted.digest
  return (must_show or self.is_look_due)
      and {
        kind = must_show and "show" or "look",
        force = is_stale,
        target = self.glass.target,
        is_message = wanted.is_message,
      }
    or nil
end

---@param reply table
---@return number seconds until the next try
function Slot:fail(reply)
  self.error, self.failures = reply.error, self.failures + 1
  self.is_look_due = true
  return math.min(FIRST_RETRY * 2 ^ (self.failures - 1), LONGEST_RETRY)
end

---@param job table
---@return fun(reply: table): number? finish gives the seconds until the display is due again
function Slot:begin(job)
  local step, before = self:wanted(), self.picture
  self.is_look_due = false
  -- A tag keeps its picture until it fetches the next, unless one was on its way already.
  if job.kind == "show" and (self.sent or not self.display.tag) then
    self.picture, before = nil, not self.sent and before or nil
  end
  return function(reply)
    if reply.is_refused and step.is_message ~= nil then
      self.picture, self.is_unsaved = before, true
      if self.guest == step then
        self.guest, self.refusal = self.good_guest ~= step and self.good_guest or nil, reply.error
      end
      return 0
    elseif reply.error then
      self.picture = reply.is_intact and not self.sent and before or nil
      return self:fail(reply)
    end
    self.error = nil
    if job.kind == "describe" then
      self.glass, self.failures = reply, 0
      return 0
    end
    return self:conclude(job, step, reply)
  end
end

---@param job table
---@param step epaper.shop.Step
---@param reply table
---@return number? seconds until the display is due again; nil for a tag that is yet to fetch
function Slot:conclude(job, step, reply)
  if job.kind == "show" or self.display.tag then
    self.warning, self.is_forgotten = reply.warning, reply.is_forgotten
  end
  if reply.result == "sent" then
    self.picture = (job.kind == "show" or self.sent) and self.picture or nil
    self.sent, self.is_look_due = step.digest, true
    return nil
  elseif reply.result == "other" then
    self.picture, self.sent, self.failures = nil, nil, self.failures + 1
    return self.failures > 1 and math.min(FIRST_RETRY * 2 ^ self.failures, LONGEST_RETRY) or 0
  end
  local wanted, is_new = self:wanted(), reply.refreshed or self.sent ~= nil
  self:confirm(wanted and wanted.digest == step.digest and wanted or step, is_new)
  self.good_guest, self.failures = self.guest == step and step or self.good_guest, 0
  self.refreshes = self.refreshes + (is_new and 1 or 0)
  self.refreshed_at = not is_new and math.min(self.refreshed_at or os.time(), os.time())
    or os.time()
  self.is_look_due = not self.is_forgotten
  return self:is_there() and LOOK_SECONDS * (1 + math.random()) / 2 or 0
end

---@return string?
function Slot:note()
  return self.sent and "sent; the tag fetches it when it next wakes"
    or self.guest and "shows a picture or a message that was not sent by the server"
    or not self.label and "has not been sent anything"
    or nil
end

---@return epaper.shop.State
function Slot:state()
  local facts, is_there, glass = self:facts(), self:is_there(), self.glass or {}
  local shown, problem = self.picture and self.shown or {}, not self.guest and facts.problem
  local failure = self.error or self.refusal or is_there and problem or nil
  return {
    version = states.VERSION,
    state = failure and "failed" or is_there and not facts.held and "shown" or "pending",
    item = facts.item,
    name = facts.name,
    price = shown.item == facts.item and shown.price or nil,
    error = failure,
    held = facts.held,
    warning = facts.warning and self.warning and facts.warning .. "; " .. self.warning
      or facts.warning
      or self.warning,
    note = self:note(),
    label = self.label and self.label.id,
    picture = self.picture,
    is_settled = is_there,
    changes_at = facts.changes_at,
    shown = self.shown,
    earlier = self.earlier[1] and self.earlier,
    panel = glass.panel,
    target = glass.target,
    own_item = self.display.item,
    own_layout = self.display.layout,
    simulated = not links.is_wired(self.display),
    refreshes = self.refreshes,
  }
end

---@param display epaper.Display
---@return epaper.shop.Slot
return function(display)
  local slot = { display = display, step = 1, seen = {}, earlier = {}, failures = 0, refreshes = 0 }
  return setmetatable(slot, Slot)
end
