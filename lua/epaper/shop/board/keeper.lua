-- Keeps a board's displays showing what they were given. Each bus has a queue and a worker process.
local errors = require "epaper.base.errors"
local links = require "epaper.sync.links"
local names = require "epaper.shop.names"
local new_slot = require "epaper.shop.board.slot"
local new_worker = require "epaper.service.worker"
local process = require "epaper.private.process"
local store = require "epaper.shop.board.store"
local system = require("epaper.private.core").system

---@class epaper.shop.Bus
---@field worker epaper.service.Worker
---@field queue table<integer, epaper.shop.Slot>
---@field first integer
---@field last integer
---@field slots epaper.shop.Slot[]
---@field is_radio boolean

---@class epaper.shop.Keeper: epaper.service.Part
---@field slots table<string, epaper.shop.Slot> by name
---@field names string[]
---@field listeners fun(name: string)[] told when a display's state may have changed
---@field package buses epaper.shop.Bus[]
---@field package bus_of table<epaper.shop.Slot, epaper.shop.Bus>
---@field package is_queued table<epaper.shop.Slot, boolean> or at work
---@field package due table<epaper.shop.Slot, number> on the monotonic clock
---@field package next_due number the earliest of those
---@field package next_time number the earliest date of a label or of a daily refresh
---@field package folder string
---@field package log epaper.shop.Log
---@field package is_stopping? boolean
local Keeper = {}
Keeper.__index = Keeper

-- The slowest panel takes under three minutes.
local JOB_SECONDS, STOP_SECONDS = 300, 80
-- An access point is a small computer, so the more tags wait, the less often each is asked for.
local POLL_SECONDS, POLL_SECONDS_A_TAG = 1, 0.25
-- The clock may be set at any moment, so a date is never waited for in one piece.
local CLOCK_SECONDS = 10

---@param display epaper.Display
---@return string key the same for displays that cannot be driven at the same time
local function bus_key(display)
  if display.tag or display.serial or not links.is_wired(display) then
    return display.access_point and display.access_point:gsub("/+$", "") or display.serial or ""
  end
  local device = display.spi
  if not device and display.board then
    local ok, preset = pcall(require("epaper.panels.wiring").resolve, { board = display.board })
    device = ok and preset.device or nil
  end
  device = device or "/dev/spidev0.0"
  return ((system.real_path(device) or device):gsub("%.%d+$", ""))
end

---@param slot epaper.shop.Slot
function Keeper:enqueue(slot)
  local bus = self.bus_of[slot]
  self.due[slot] = nil
  if not self.is_queued[slot] then
    self.is_queued[slot], bus.last = true, bus.last + 1
    bus.queue[bus.last] = slot
  end
end

---@param slot epaper.shop.Slot
function Keeper:note_change(slot)
  if slot.is_unsaved and links.is_wired(slot.display) then
    local ok, failure = pcall(store.save, self.folder, slot)
    if not ok then
      self.log:warn(
        ("a restart would forget the label of %s: %s"):format(slot.display.name, failure)
      )
    end
  end
  slot.is_unsaved = false
  self:note_dates(slot)
  for _, listener in ipairs(self.listeners) do
    listener(slot.display.name)
  end
end

---@param slot epaper.shop.Slot
function Keeper:note_dates(slot)
  local stale_at = slot:stale_at() or math.huge
  stale_at = stale_at > os.time() and stale_at or math.huge
  self.next_time = math.min(self.next_time, slot:facts().changes_at or math.huge, stale_at)
end

---Call it after giving a slot something new.
---@param slot epaper.shop.Slot
function Keeper:update(slot)
  if not slot:is_there() then
    self:enqueue(slot)
  end
  self:note_change(slot)
end

---@param bus epaper.shop.Bus
---@return number
local function poll_seconds(bus)
  local waiting = 0
  for _, slot in ipairs(bus.slots) do
    waiting = waiting + (slot.sent and 1 or 0)
  end
  return math.max(POLL_SECONDS, waiting * POLL_SECONDS_A_TAG)
end

---@param bus epaper.shop.Bus
---@param slot epaper.shop.Slot
---@param job table
function Keeper:start(bus, slot, job)
  local wanted, finish = slot:wanted(), slot:begin(job)
  job.display = slot.display.name
  bus.worker:give(job, job.target and wanted.bytes, JOB_SECONDS, function(reply)
    local seconds = finish(reply) or poll_seconds(bus)
    self.is_queued[slot] = nil
    if seconds == 0 or slot:wanted() ~= wanted then
      self:enqueue(slot)
    else
      self.due[slot] = process.now() + seconds
      self.next_due = math.min(self.next_due, self.due[slot])
    end
    self:note_change(slot)
  end)
  if job.kind == "show" then
    self:note_change(slot)
  end
end

---@param bus epaper.shop.Bus
function Keeper:feed(bus)
  while not bus.worker.on_reply and bus.first <= bus.last do
    local slot = bus.queue[bus.first]
    bus.queue[bus.first], bus.first = nil, bus.first + 1
    local job = slot:next_job()
    if job then
      self:start(bus, slot, job)
    else
      self.is_queued[slot] = nil
    end
  end
end

function Keeper:follow_clocks()
  local now = process.now()
  if now >= self.next_due then
    self.next_due = math.huge
    for slot, due in pairs(self.due) do
      if due <= now then
        self:enqueue(slot)
      else
        self.next_due = math.min(self.next_due, due)
      end
    end
  end
  if os.time() >= self.next_time then
    self.next_time = math.huge
    for _, slot in pairs(self.slots) do
      if slot:follow_clock() then
        self:update(slot)
      elseif (slot:stale_at() or math.huge) <= os.time() then
        self:enqueue(slot)
      end
      self:note_dates(slot)
    end
  end
end

function Keeper:step(ready)
  self:follow_clocks()
  for _, bus in ipairs(self.buses) do
    bus.worker:step(ready)
    if not self.is_stopping then
      self:feed(bus)
    elseif bus.is_radio or not bus.worker.on_reply then
      bus.worker:dismiss()
    end
  end
end

function Keeper:wait(descriptors)
  local wait =
    math.min(self.next_due - process.now(), self.next_time - process.time(), CLOCK_SECONDS)
  for _, bus in ipairs(self.buses) do
    local has_work = bus.first <= bus.last and not bus.worker.on_reply and not self.is_stopping
    wait = math.min(has_work and 0 or wait, bus.worker:wait(descriptors) or wait)
  end
  return wait
end

---Lets the refreshes that are under way end, unless a second signal comes.
---@param loop epaper.service.Loop
---@param parts epaper.service.Part[] this keeper, and whatever reports on it
function Keeper:stop(loop, parts)
  self.is_stopping = true
  loop:run(parts, function()
    for _, bus in ipairs(self.buses) do
      if bus.worker:has_process() then
        return false
      end
    end
    return true
  end, STOP_SECONDS)
end

function Keeper:__close()
  for _, bus in ipairs(self.buses) do
    bus.worker:dismiss()
  end
end

---@param display epaper.Display
---@param by_key table<string, epaper.shop.Bus>
function Keeper:add(display, by_key)
  names.check(type(display) == "table" and display.name, "display")
  if self.slots[display.name] then
    errors.raise("argument", 'two displays are called "%s"', display.name)
  end
  local slot, key = new_slot(display), bus_key(display)
  if not by_key[key] then
    local worker = new_worker(function(job, bytes)
      return require("epaper.shop.board.jobs")[job.kind](
        self.slots[job.display].display,
        job,
        bytes
      )
    end)
    by_key[key] = {
      worker = worker,
      queue = {},
      first = 1,
      last = 0,
      slots = {},
      is_radio = display.tag ~= nil,
    }
    self.buses[#self.buses + 1] = by_key[key]
  end
  table.insert(by_key[key].slots, slot)
  self.slots[display.name], self.names[#self.names + 1], self.bus_of[slot] =
    slot, display.name, by_key[key]
  if links.is_wired(display) then
    local ok, failure = pcall(store.load, self.folder, slot)
    if not ok then
      self.log:warn(("%s waits for a new label: %s"):format(display.name, failure))
    end
  end
  self:enqueue(slot)
end

---@param displays epaper.Display[]
---@param folder string
---@param log epaper.shop.Log
---@return epaper.shop.Keeper
return function(displays, folder, log)
  local self = { slots = {}, names = {}, listeners = {}, buses = {}, bus_of = {}, is_queued = {} }
  self.due, self.next_due, self.next_time, self.folder, self.log = {}, math.huge, 0, folder, log
  setmetatable(self, Keeper)
  local by_key = {}
  for _, display in ipairs(displays) do
    self:add(display, by_key)
  end
  return self
end
