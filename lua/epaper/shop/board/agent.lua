-- A board's voice on the broker: it announces the displays, passes on what is sent to them, and
-- tells their states. docs/reference/mqtt.md has the topics.
local brokers = require "epaper.shop.broker"
local changes = require "epaper.private.changes"
local discovery = require "epaper.shop.board.discovery"
local json = require "epaper.base.json"
local labels = require "epaper.shop.label"
local process = require "epaper.private.process"
local states = require "epaper.shop.state"

---@class epaper.shop.Agent: epaper.service.Part, epaper.shop.Listener
---@field broker epaper.shop.Broker
---@field package keeper epaper.shop.Keeper
---@field package names epaper.shop.Names
---@field package name string that of its first display, which no other agent has
---@field package log epaper.shop.Log
---@field package prefix? string for Home Assistant
---@field package is_server boolean so its labels do not come through the broker
---@field package session integer
---@field package revisions table<string, integer>
---@field package changed table<string, true>
---@field package arriving table<string, integer> messages that wait for an acknowledgement
---@field package discovered table<string, string|true> the panels that Home Assistant was told of
---@field package is_asked? boolean
---@field package answered_at number
---@field package is_leaving? boolean
local Agent = {}
Agent.__index = Agent

local LEAVE_SECONDS, ANSWER_GAP = 2, 0.05

---@param name string
---@param on_acknowledged? fun()
function Agent:tell(name, on_acknowledged)
  local state = self.keeper.slots[name]:state()
  if self.is_leaving then
    state = states.offline(state, not self.is_server)
  elseif self.arriving[name] then
    state.state, state.is_settled = "pending", false
  end
  self.revisions[name], self.changed[name] = (self.revisions[name] or 0) + 1, nil
  state.agent, state.session, state.revision = self.name, self.session, self.revisions[name]
  self.broker:publish(self.names:topic(name, "state"), json.encode(state), true, on_acknowledged)
  local panel = state.panel or state.error and true
  if self.prefix and panel and self.discovered[name] ~= panel then
    self.discovered[name] = panel
    for topic, payload in pairs(discovery(self.names, self.prefix, self.name, name, state.panel)) do
      self.broker:publish(topic, payload, true)
    end
  end
end

function Agent:say_online()
  self.broker:publish(self.names:topic(self.name, "online"), "online", true)
  self.is_asked = true
end

function Agent:on_connect()
  local names, broker = self.names, self.broker
  self.log:settle("agent's broker", "connected to " .. broker.url)
  self.arriving, self.discovered = {}, {}
  broker:subscribe(names:topic(nil, "roll-call"))
  broker:subscribe(names:topic(self.name, "online"))
  for _, name in ipairs(self.keeper.names) do
    broker:subscribe(names:topic(name, "picture"))
    broker:subscribe(names:topic(name, "message"))
  end
  broker:send_subscriptions()
  for _, name in ipairs(self.keeper.names) do
    self:tell(name)
  end
  local announcement = { version = states.VERSION, displays = self.keeper.names }
  announcement.is_server = self.is_server or nil
  broker:publish(names:topic(self.name, "agent"), json.encode(announcement), true)
  self:say_online()
end

function Agent:on_disconnect(problem)
  self.log:trouble("agent's broker", problem)
end

---@param slot epaper.shop.Slot
---@param leaf "picture"|"message"
---@param message epaper.private.MqttEvent
---@return fun()? take nil if the message is old news
function Agent:consider(slot, leaf, message)
  if message.number > #message.payload then
    return function()
      slot:refuse(("what was sent is over the limit of %d MiB"):format(brokers.MAX_BYTES >> 20))
    end
  end
  local label, held = leaf == "picture" and labels.read(message.payload), slot.label
  if label then
    -- A broker that has crashed may bring back an older label.
    local is_old = held
      and (label.id == held.id or message.is_retained and label.serial < held.serial)
    return not (is_old or self.is_server) and function()
      slot:take_label(label)
    end or nil
  end
  local is_old = message.is_retained and slot.seen[leaf] == changes.digest(message.payload)
  return not is_old and function()
    slot:take_guest(leaf, message.payload)
  end or nil
end

---The broker must know that the glass is about to change before it does. Otherwise a crash would
---leave the old price standing there as confirmed.
---@param name string
---@param take fun()
function Agent:take_when_told(name, take)
  self.arriving[name] = (self.arriving[name] or 0) + 1
  self:tell(name, function()
    self.arriving[name] = self.arriving[name] > 1 and self.arriving[name] - 1 or nil
    take()
    self.keeper:update(self.keeper.slots[name])
  end)
end

function Agent:on_message(message)
  local name, leaf = self.names:split(message.topic)
  local slot = self.keeper.slots[name]
  if self.is_leaving then
    return
  elseif not name then
    self.is_asked = true
  elseif leaf == "online" then
    -- The will of an earlier connection can come late.
    return message.payload ~= "online" and not message.is_retained and self:say_online()
  elseif slot then
    local take = self:consider(slot, leaf, message)
    if take then
      self:take_when_told(name, take)
    elseif not message.is_retained then
      self.changed[name] = true
    end
  end
end

function Agent:step()
  if not self.broker.is_connected then
    return
  end
  for name in pairs(self.changed) do
    self:tell(name)
  end
  if self.is_asked and process.now() >= self.answered_at + ANSWER_GAP then
    self.is_asked, self.answered_at = false, process.now()
    local answer = { version = states.VERSION, session = self.session, revisions = self.revisions }
    self.broker:publish(self.names:topic(self.name, "answer"), json.encode(answer))
  end
end

function Agent:wait()
  return self.is_asked and self.broker.is_connected and ANSWER_GAP or nil
end

---@param loop epaper.service.Loop
function Agent:leave(loop)
  self.is_leaving, self.is_asked = true, false
  for _, name in ipairs(self.keeper.names) do
    self:tell(name)
  end
  self.broker:publish(self.names:topic(self.name, "online"), "offline", true)
  loop:run({ self.broker }, function()
    return self.broker.unacknowledged == 0
  end, LEAVE_SECONDS)
end

function Agent:__close()
  self.broker:close()
end

---@param keeper epaper.shop.Keeper with at least one display
---@param names epaper.shop.Names
---@param options epaper.AgentOptions
---@param log epaper.shop.Log
---@param is_server? boolean
---@return epaper.shop.Agent
return function(keeper, names, options, log, is_server)
  local self = setmetatable({
    keeper = keeper,
    names = names,
    name = keeper.names[1],
    log = log,
    prefix = options.discovery ~= false and (options.discovery or "homeassistant") or nil,
    is_server = is_server or false,
    session = math.floor(process.time() * 1000),
    revisions = {},
    changed = {},
    arriving = {},
    discovered = {},
    answered_at = 0,
  }, Agent)
  self.broker = brokers.new(options, self, names:topic(self.name, "online"), "offline")
  table.insert(keeper.listeners, function(name)
    self.changed[name] = true
  end)
  return self
end
