-- Decides what each display is to show, and draws only the labels whose makings have changed.
local labels = require "epaper.shop.label"
local new_layout = require "epaper.service.layout"
local process = require "epaper.private.process"
local steps = require "epaper.shop.server.steps"
local watch = require "epaper.service.watch"

---@class epaper.shop.Planner: epaper.service.Part
---@field on_label fun(shelf: epaper.shop.Shelf)
---@field is_congested fun(): boolean
---@field package context epaper.shop.Context
---@field package shelves epaper.shop.Shelves
---@field package feeds { list: epaper.shop.Feed, assignments: epaper.shop.Feed? }
---@field package holds epaper.shop.Holds
---@field package usual string the layout for displays that have none
---@field package layouts table<string, epaper.service.Layout>
---@field package waiting table<epaper.shop.Shelf, true>
---@field package rowless table<epaper.shop.Shelf, true> their items are yet to be read
---@field package read_at number when the list may next be read for those
---@field package look_at number
---@field package next_time number the earliest date in a label
---@field package serial integer
---@field package drawn integer since the last report
---@field package changed integer
local Planner = {}
Planner.__index = Planner

-- Between slices, confirmations are read and the page is served.
local SLICE_SECONDS = 0.03
-- While displays keep arriving, reading the list for them takes at most a fifth of the time.
local REST_AFTER_READING = 4

---@param shelf epaper.shop.Shelf
function Planner:review(shelf)
  self.waiting[shelf] = true
end

function Planner:review_all()
  for _, shelf in pairs(self.shelves.by_name) do
    self.waiting[shelf] = true
  end
end

---@param layout epaper.service.Layout
function Planner:report_on(layout)
  local log, subject = self.context.log, "layout " .. layout.name
  if layout.failure then
    log:trouble(subject, layout.failure.message)
  else
    log:settle(subject, ("the layout %s is in use again"):format(layout.name))
  end
end

---@param name string
---@return epaper.service.Layout
function Planner:layout(name)
  if not self.layouts[name] then
    self.layouts[name] = new_layout(name)
    self:report_on(self.layouts[name])
  end
  return self.layouts[name]
end

---@param shelf epaper.shop.Shelf
---@param list epaper.shop.Step[]
---@param content? string
function Planner:issue(shelf, list, content)
  self.serial = math.max(self.serial + 1, math.floor(process.time() * 1000))
  local label = labels.new(list, self.serial)
  self.next_time = math.min(self.next_time, list[1].facts.changes_at or math.huge)
  local is_new = not shelf.label or shelf.label.id ~= label.id
  self.shelves:set_label(shelf, is_new and label or shelf.label, content)
  self.changed = self.changed + (is_new and 1 or 0)
  if is_new or not shelf.is_dispatched then
    self.on_label(shelf)
  end
end

---@param shelf epaper.shop.Shelf
---@param book epaper.shop.Book
---@param row epaper.PriceListRow
---@param choice epaper.shop.Choice
function Planner:plan_item(shelf, book, row, choice)
  local layout, held = self:layout(choice.layout or self.usual), self.holds:check(choice.item, row)
  local content = shelf.glass .. book:content(row)
  local recipe = ("%s %s %s %s %s"):format(
    content,
    layout.name,
    layout.version,
    held,
    choice.warning
  )
  if shelf.recipe == recipe then
    return
  end
  shelf.recipe = recipe
  local old = shelf.label and shelf.label.steps[1].facts or {}
  local name = old.item == choice.item and old.name or nil
  if held and old.item == choice.item and shelf.content:find(shelf.glass, 1, true) then
    return self:issue(shelf, steps.kept(shelf.label, "held", held), shelf.content)
  elseif held then
    local facts = { item = choice.item, name = row.item and row.item.name, held = held }
    return self:issue(shelf, { steps.blank(shelf.target, facts) })
  end
  local drawn, failure = steps.draw(row, {
    layout = layout,
    list = book.list,
    target = shelf.target,
    name = name,
    warning = choice.warning,
    ledger = self.context.ledger,
  })
  self.drawn = self.drawn + 1
  -- A slip in a layout is no reason to take a right price off the shelf.
  if failure and shelf.content == content and old.price then
    drawn = steps.kept(shelf.label, "warning", "it keeps its old layout: " .. failure.message)
  end
  self:issue(shelf, drawn, content)
end

---@param shelf epaper.shop.Shelf
---@param book epaper.shop.Book
function Planner:plan(shelf, book)
  local choice = self.shelves:choice(shelf)
  local row = choice.item and book:row(choice.item)
  if not shelf.target then
    return
  elseif choice.problem or not choice.item then
    -- A display that has never had a label is left as it is.
    shelf.recipe = nil
    return (choice.problem or shelf.label)
      and self:issue(shelf, { steps.blank(shelf.target, { problem = choice.problem }) })
  elseif not row then
    self.rowless[shelf] = true
    return
  end
  self:plan_item(shelf, book, row, choice)
end

---@param book epaper.shop.Book
function Planner:read_rows(book)
  local started = process.now()
  book:load(self.shelves:keys())
  for shelf in pairs(self.rowless) do
    self.waiting[shelf] = true
  end
  self.rowless, self.read_at = {}, process.now() + (process.now() - started) * REST_AFTER_READING
end

function Planner:take_confirmations()
  local ledger = self.context.ledger
  local ok, confirmed = pcall(ledger.all, ledger, "confirmed")
  if not (ok and next(confirmed)) then
    return
  end
  for _, feed in pairs(self.feeds) do
    feed:confirm(confirmed)
  end
  if self.holds:confirm(confirmed) then
    self:review_all()
  end
  for name in pairs(confirmed) do
    ledger:set("confirmed", name, nil)
  end
end

function Planner:look_around()
  if self.drawn + self.changed > 0 and not (next(self.waiting) or next(self.rowless)) then
    self.context.log:tell { event = "labels", drawn = self.drawn, changed = self.changed }
    self.drawn, self.changed = 0, 0
  end
  for _, layout in pairs(self.layouts) do
    if layout:look() then
      self:report_on(layout)
      self:review_all()
    end
  end
  self:take_confirmations()
  if os.time() >= self.next_time then
    self.next_time = math.huge
    for _, shelf in pairs(self.shelves.by_name) do
      local time = shelf.label and shelf.label.steps[1].facts.changes_at or math.huge
      if time <= os.time() then
        shelf.recipe, self.waiting[shelf] = nil, true
      else
        self.next_time = math.min(self.next_time, time)
      end
    end
  end
end

---@return epaper.shop.Book? book nil until there is all that a plan needs
function Planner:book()
  for _, feed in pairs(self.feeds) do
    if not (feed.is_judged and feed.content) then
      return nil
    end
  end
  return self.feeds.list.content --[[@as epaper.shop.Book]]
end

function Planner:step()
  local book, started = self:book(), process.now()
  if not book then
    return
  elseif started >= self.look_at then
    self.look_at = started + watch.SECONDS
    self:look_around()
    book = assert(self:book())
  end
  if next(self.rowless) and started >= self.read_at then
    self:read_rows(book)
  end
  for shelf in pairs(self.waiting) do
    if self.is_congested() or process.now() > started + SLICE_SECONDS then
      return
    end
    self.waiting[shelf] = nil
    if self.shelves.by_name[shelf.name] == shelf then
      self:plan(shelf, book)
    end
  end
end

function Planner:wait()
  if not self:book() then
    return nil
  elseif next(self.waiting) and not self.is_congested() then
    return 0
  end
  return math.min(self.look_at, next(self.rowless) and self.read_at or math.huge) - process.now()
end

---@param context epaper.shop.Context
---@param shelves epaper.shop.Shelves
---@param feeds { list: epaper.shop.Feed, assignments: epaper.shop.Feed? }
---@param usual epaper.service.Layout
---@return epaper.shop.Planner
return function(context, shelves, feeds, usual)
  return setmetatable({
    context = context,
    shelves = shelves,
    feeds = feeds,
    holds = require "epaper.shop.server.holds"(context.ledger),
    usual = usual.name,
    layouts = { [usual.name] = usual },
    waiting = {},
    rowless = {},
    read_at = 0,
    look_at = 0,
    next_time = 0,
    serial = 0,
    drawn = 0,
    changed = 0,
  }, Planner)
end
