-- The server's picture of every display: what it has been given, and what it says that it shows.
local built_in = require("epaper.layout.script").built_in
local changes = require "epaper.private.changes"
local json = require "epaper.base.json"
local labels = require "epaper.shop.label"
local pages = require "epaper.layout.page"
local states = require "epaper.shop.state"

---@class epaper.shop.Shelf
---@field name string
---@field is_own? boolean the server drives it itself
---@field told? epaper.shop.State by its agent; nil while no agent has announced it
---@field target? epaper.Target
---@field glass? string a digest of the target
---@field label? epaper.shop.Label
---@field content string what that was drawn from, beginning with its `glass`
---@field recipe? string all that it was planned from
---@field is_dispatched? boolean since the server started
---@field recorded? string what the history was last told

---@class epaper.shop.Choice
---@field item? string
---@field layout? string
---@field problem? string
---@field warning? string

---@class epaper.shop.Shelves: epaper.service.Part
---@field by_name table<string, epaper.shop.Shelf>
---@field on_review fun(shelf: epaper.shop.Shelf) its label may have to change
---@field package assignments table<string, epaper.shop.Assignment>
---@field package context epaper.shop.Context
---@field package changed table<epaper.shop.Shelf, true>
local Shelves = {}
Shelves.__index = Shelves

local MAX_SIDE = 4096
local STORED_LABEL = ">s1"

---@param name string
---@return epaper.shop.Shelf
function Shelves:get(name)
  self.by_name[name] = self.by_name[name] or { name = name, content = "" }
  return self.by_name[name]
end

---@param name string
function Shelves:forget(name)
  local ledger = self.context.ledger
  self.changed[self.by_name[name] or name], self.by_name[name] = nil, nil
  ledger:set("state", name, nil)
  ledger:set("label", name, nil)
  if self.assignments[name] then
    self.changed[self:get(name)] = true
  end
end

---@param assignments table<string, epaper.shop.Assignment>
function Shelves:assign(assignments)
  self.assignments = assignments
  for name, shelf in pairs(self.by_name) do
    if not (shelf.told or assignments[name]) then
      self:forget(name)
    end
  end
  for name in pairs(assignments) do
    self.changed[self:get(name)] = true
  end
end

---@param shelf epaper.shop.Shelf
---@return epaper.shop.Choice
function Shelves:choice(shelf)
  local assigned, told = self.assignments[shelf.name], shelf.told or {}
  local choice = { item = told.own_item, layout = told.own_layout }
  if assigned then
    choice.item, choice.problem = assigned.item, assigned.problem
  end
  if assigned and assigned.layout then
    choice.layout = assigned.layout
  elseif choice.layout and not (shelf.is_own or built_in[choice.layout]) then
    -- A layout is a program, so no agent may make the server run one.
    choice.layout = nil
    choice.warning = "an agent can ask only for a built-in layout; name others in --assign"
  end
  return choice
end

---@return table<string, true> keys of the items that are on displays
function Shelves:keys()
  local keys = {}
  for _, shelf in pairs(self.by_name) do
    keys[self:choice(shelf).item or keys] = true
  end
  keys[keys] = nil
  return keys
end

---@param shelf epaper.shop.Shelf
---@param announced? epaper.Target
local function set_target(shelf, announced)
  local ok, target = pcall(pages.target, announced)
  if ok and math.max(target.width, target.height) <= MAX_SIDE then
    shelf.target, shelf.glass = target, changes.digest(json.encode(target))
  end
end

---@param a? table
---@param b? table
---@return boolean
local function is_same(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then
    return a == b
  end
  for key, value in pairs(a) do
    if not is_same(value, b[key]) then
      return false
    end
  end
  return #a == #b and (a.dpi == nil) == (b.dpi == nil)
end

---@param name string
---@param state epaper.shop.State
---@return epaper.shop.Shelf
function Shelves:hear(name, state)
  local shelf = self:get(name)
  local old = shelf.told or {}
  shelf.told, self.changed[shelf] = state, true
  local has_new_glass = state.target and not is_same(state.target, old.target)
  if has_new_glass then
    set_target(shelf, state.target)
  end
  if has_new_glass or state.own_item ~= old.own_item or state.own_layout ~= old.own_layout then
    self.on_review(shelf)
  end
  return shelf
end

---@param shelf epaper.shop.Shelf
---@param label epaper.shop.Label
---@param content? string
function Shelves:set_label(shelf, label, content)
  content = content or ""
  if label ~= shelf.label or content ~= shelf.content then
    shelf.label, shelf.content, self.changed[shelf] = label, content, true
    self.context.ledger:set("label", shelf.name, STORED_LABEL:pack(content) .. label.bytes)
  end
end

---@param shelf epaper.shop.Shelf
---@return epaper.shop.State state as told, but pending until it has taken its latest label
function Shelves:state(shelf)
  local told, label = shelf.told or states.UNANNOUNCED, shelf.label
  if shelf.told and (not label or told.label == label.id) then
    return told
  end
  local state = states.copy(told)
  local facts = label and label.steps[labels.due(label)].facts or { item = self:choice(shelf).item }
  state.price = state.item == facts.item and state.price or nil
  state.item, state.name, state.held, state.warning =
    facts.item, facts.name, facts.held, facts.warning
  state.state, state.is_settled = told.state == "shown" and "pending" or told.state, false
  state.note = shelf.told and "its new label has not reached it" or told.note
  return state
end

---@return epaper.DisplayStatus[]
function Shelves:statuses()
  local list = {}
  for name, shelf in pairs(self.by_name) do
    list[#list + 1] = states.status(name, states.current(self:state(shelf)))
  end
  states.sort(list)
  return list
end

function Shelves:step()
  local ledger = self.context.ledger
  for shelf in pairs(self.changed) do
    local state = self:state(shelf)
    ledger:set("state", shelf.name, json.encode(state))
    self.context.log:display(shelf.name, state)
    local shown = state.shown
    local news = shown
      and ("%s %s %s %s"):format(shown.since, shown.item, shown.price, shown.former_price)
    if shown and shelf.recorded ~= news then
      shelf.recorded = state.state ~= "offline" and news or nil
      ledger:add_history(shelf.name, state)
    end
  end
  self.changed = next(self.changed) and {} or self.changed
end

---Brings back what the last run knew. Its displays are offline until they are heard.
---@param is_kept fun(name: string, state: epaper.shop.State): boolean
function Shelves:restore(is_kept)
  local ledger = self.context.ledger
  for name, text in pairs(ledger:all "state") do
    local state = states.read(text)
    if state and is_kept(name, state) then
      self:hear(name, states.offline(state, true))
    else
      self:forget(name)
    end
  end
  for name, stored in pairs(ledger:all "label") do
    local shelf = self.by_name[name]
    if shelf then
      local content, at = STORED_LABEL:unpack(stored)
      shelf.label, shelf.content = labels.read(stored:sub(at)), content
    end
  end
end

---@param context epaper.shop.Context
---@return epaper.shop.Shelves
return function(context)
  local self = { context = context, by_name = {}, assignments = {}, changed = {} }
  function self.on_review() end
  return setmetatable(self, Shelves)
end
