-- The server's voice on the broker: it publishes the labels, and sends again what has not arrived.
local brokers = require "epaper.shop.broker"
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local new_roster = require "epaper.shop.roster"
local states = require "epaper.shop.state"
local process = require "epaper.private.process"

---@class epaper.shop.Courier: epaper.service.Part, epaper.shop.Listener
---@field broker epaper.shop.Broker
---@field package roster epaper.shop.Roster
---@field package shelves epaper.shop.Shelves
---@field package context epaper.shop.Context
---@field package unsent table<epaper.shop.Shelf, true>
---@field package untaken table<epaper.shop.Shelf, { due: number, delay: number }>
---@field package tick_at number
---@field package call_at number
---@field package news? string what the server last said of itself
local Courier = {}
Courier.__index = Courier

-- A broker drops what it cannot queue, by default beyond 1,000 messages for a client.
local MOST_UNACKNOWLEDGED = 200
local TICK_SECONDS, ANSWER_SECONDS, CALL_SECONDS, SILENT_SECONDS = 1, 0.05, 20, 65
local FIRST_RESEND, LONGEST_RESEND = 3, 300

---@param shelf epaper.shop.Shelf
function Courier:send(shelf)
  self.unsent[shelf], self.untaken[shelf] = true, nil
end

---@return boolean
function Courier:is_congested()
  return self.broker.unacknowledged >= MOST_UNACKNOWLEDGED
end

function Courier:on_connect()
  self.context.log:settle("broker", "connected to " .. self.broker.url)
  self.roster:begin(self.broker)
  self.news, self.call_at = nil, process.now() + 2 * TICK_SECONDS
  -- The broker may have lost its retained messages, or have brought back old ones.
  for _, shelf in pairs(self.shelves.by_name) do
    self.unsent[shelf] = shelf.is_dispatched
  end
end

function Courier:on_disconnect(problem)
  self.context.log:trouble("broker", problem)
  if next(self.roster.members) then
    self.roster:lose()
  end
end

function Courier:on_message(message)
  self.roster:on_message(message)
end

---@param name string
function Courier:hear(name)
  local state, known = self.roster:state(name), self.shelves.by_name[name]
  if not state or known and known.is_own then
    return
  end
  local shelf = self.shelves:hear(name, state)
  local is_missing = shelf.is_dispatched
    and state.state ~= "offline"
    and state.label ~= shelf.label.id
  self.untaken[shelf] = is_missing
      and (self.untaken[shelf] or { due = process.now() + FIRST_RESEND, delay = FIRST_RESEND })
    or nil
end

---`epaper status` passes these on.
function Courier:tell_news()
  local absent, offline = {}, {}
  for name, shelf in pairs(self.shelves.by_name) do
    local told = shelf.told or {}
    local member = self.roster.members[told.agent]
    offline[name] = told.state == "offline" and told.picture or nil
    if not (shelf.is_own or member and member.displays[name]) then
      absent[name] = self.shelves:choice(shelf).item or ""
    end
  end
  local news = json.encode {
    version = states.VERSION,
    state = "online",
    problems = self.context.log:problems(),
    absent = next(absent) and absent or nil,
    offline = next(offline) and offline or nil,
  }
  if news ~= self.news then
    self.news = news
    self.broker:publish(self.context.names:topic(nil, "server"), news, true)
  end
end

function Courier:warn_of_twins()
  local owners = {}
  for _, agent in ipairs(errors.sorted_keys(self.roster.members)) do
    local member = self.roster.members[agent]
    for display in pairs(member.heard_at and member.displays or {}) do
      if owners[display] or member.has_twin and display == agent then
        self.context.log:warn(('two agents have a display called "%s"; rename one'):format(display))
      end
      owners[display] = agent
    end
  end
end

---@param now number
function Courier:tick(now)
  for shelf, retry in pairs(self.untaken) do
    if now >= retry.due then
      retry.delay = math.min(2 * retry.delay, LONGEST_RESEND)
      retry.due, self.unsent[shelf] = now + retry.delay, true
    end
  end
  if now >= self.call_at then
    self.call_at = now + CALL_SECONDS
    self:warn_of_twins()
    self.roster:expire(SILENT_SECONDS)
    self.roster:call_roll()
  end
  if self.broker:has_subscribed() then
    self:tell_news()
  end
end

function Courier:step()
  local now = process.now()
  if not self.broker.is_connected then
    return
  elseif now >= self.tick_at then
    self.tick_at = now + TICK_SECONDS
    self:tick(now)
  end
  for shelf in pairs(self.unsent) do
    if self:is_congested() then
      return
    end
    self.unsent[shelf] = nil
    self.broker:publish(self.context.names:topic(shelf.name, "picture"), shelf.label.bytes, true)
    if not (shelf.is_own or self.untaken[shelf] or (shelf.told or {}).label == shelf.label.id) then
      local is_live = self.roster:is_live(shelf.name)
      self.untaken[shelf] = is_live and { due = now + FIRST_RESEND, delay = FIRST_RESEND } or nil
    end
  end
end

function Courier:wait()
  if self.broker.is_connected then
    return next(self.unsent) and not self:is_congested() and 0 or self.tick_at - process.now()
  end
end

function Courier:__close()
  self.broker:close()
end

---@param context epaper.shop.Context
---@param shelves epaper.shop.Shelves
---@param options epaper.BrokerOptions
---@return epaper.shop.Courier
return function(context, shelves, options)
  local roster = new_roster(context.names)
  local self = { context = context, shelves = shelves, roster = roster, unsent = {}, untaken = {} }
  self.tick_at, self.call_at = 0, 0
  setmetatable(self, Courier)
  local will = json.encode { version = states.VERSION, state = "offline" }
  self.broker = brokers.new(options, self, context.names:topic(nil, "server"), will)
  for name, shelf in pairs(shelves.by_name) do
    roster.states[name] = shelf.told and shelf.told.agent and shelf.told or nil
  end
  -- If it was sent no other label, then whatever was missed, it still has this one.
  function roster.is_last(name, state)
    local label = (shelves.by_name[name] or {}).label
    return label ~= nil and label.id == state.label
  end
  function roster.on_change(name)
    self:hear(name)
  end
  function roster.on_remove(name)
    local shelf = shelves.by_name[name]
    if shelf and not shelf.is_own then
      self.unsent[shelf], self.untaken[shelf] = nil, nil
      shelves:forget(name)
    end
  end
  function roster.on_roll_call()
    self.news, self.tick_at = nil, math.min(self.tick_at, process.now() + ANSWER_SECONDS)
  end
  function roster.on_leave(agent)
    context.log:note(("the agent of %s is offline"):format(agent))
  end
  return self
end
