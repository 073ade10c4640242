-- Learns from the broker which displays a shop has, and their states. A retained state may be
-- stale, so it counts as live only once its agent has answered a roll call with its revision.
local json = require "epaper.base.json"
local names_of = require "epaper.shop.names"
local states = require "epaper.shop.state"
local process = require "epaper.private.process"

---@class epaper.shop.Member an agent
---@field displays table<string, true>
---@field is_server? boolean
---@field is_online? boolean as the broker has it
---@field was_heard_to_leave? boolean during this connection, so none of its states can be missing
---@field session? integer
---@field revisions? table<string, any>
---@field heard_at? number
---@field former_session? integer
---@field has_twin? boolean two processes answer under its name

---@class epaper.shop.Roster
---@field states table<string, epaper.shop.State> by display, as they came
---@field members table<string, epaper.shop.Member>
---@field server table the fields of the server's own message
---@field has_heard_server? boolean live, rather than through a retained message
---@field is_last fun(display: string, state: epaper.shop.State): boolean when its will is retained
---@field on_change fun(display: string)
---@field on_remove fun(display: string)
---@field on_leave fun(agent: string)
---@field on_roll_call fun()
---@field package names epaper.shop.Names
---@field package broker epaper.shop.Broker
---@field package followed table<string, true>
---@field package has_heard_call? boolean
local Roster = {}
Roster.__index = Roster

local MAX_LIST_BYTES, MOST_DISPLAYS_AN_AGENT = 1 << 20, 10000

---@param broker epaper.shop.Broker which has just connected
function Roster:begin(broker)
  self.broker, self.followed, self.members = broker, {}, {}
  for _, leaf in ipairs { "online", "answer", "agent" } do
    broker:subscribe(self.names:any(leaf))
  end
  broker:subscribe(self.names:topic(nil, "server"))
  broker:subscribe(self.names:topic(nil, "roll-call"))
  broker:send_subscriptions()
  self:call_roll()
end

function Roster:call_roll()
  self.broker:publish(self.names:topic(nil, "roll-call"), "{}")
end

---@param agent string
function Roster:touch(agent)
  for display in pairs(self.members[agent].displays) do
    self.on_change(display)
  end
end

---Nobody can be heard any more.
function Roster:lose()
  self.members = {}
  for display in pairs(self.states) do
    self.on_change(display)
  end
end

---@param seconds number agents that have been silent for so long are not live
function Roster:expire(seconds)
  for agent, member in pairs(self.members) do
    if member.heard_at and member.heard_at + seconds < process.now() then
      member.heard_at = nil
      self:touch(agent)
      self.on_leave(agent)
    end
  end
end

---@param display string
---@return boolean
function Roster:is_live(display)
  local state = self.states[display]
  local member = state and self.members[state.agent]
  local revision = member and member.heard_at and member.revisions[display]
  return math.type(revision) == "integer"
    and state.session == member.session
    and state.revision >= revision
end

---@param display string
---@return epaper.shop.State?
function Roster:state(display)
  local state = self.states[display]
  if not state or self:is_live(display) then
    return state
  end
  -- Only a will proves that the broker heard the agent to its end, and a broker that has crashed
  -- may bring back an old one. A server's displays get their labels without the broker.
  local member = self.members[state.agent] or {}
  local has_left = member.is_online == false and not member.is_server
  return states.offline(
    state,
    has_left and (member.was_heard_to_leave or self.is_last(display, state))
  )
end

---Retained messages come after the subscription is acknowledged, but before the roll call's echo.
---@return boolean
function Roster:has_heard_all()
  if not (self.has_heard_call and self.broker:has_subscribed()) then
    return false
  end
  for _, member in pairs(self.members) do
    for display in pairs(member.displays) do
      if not (self:is_live(display) or member.is_online == false and self.states[display]) then
        return false
      end
    end
  end
  return true
end

---@return boolean waits for the server to say whether an offline display still has its price
function Roster:needs_server()
  for display, state in pairs(self.server.state == "online" and self.states or {}) do
    if state.price and not (self.has_heard_server or self:is_live(display)) then
      return true
    end
  end
  return false
end

---@param display string
function Roster:follow(display)
  self.followed[display] = true
  self.broker:subscribe(self.names:topic(display, "state"))
end

---@param agent string
---@param member epaper.shop.Member
---@param fields table
function Roster:read_announcement(agent, member, fields)
  member.displays, member.is_server = {}, fields.is_server == true
  for index, display in ipairs(type(fields.displays) == "table" and fields.displays or {}) do
    if index <= MOST_DISPLAYS_AN_AGENT and names_of.is_valid(display) then
      member.displays[display] = true
      if not (self.followed[display] and self.states[display]) then
        self:follow(display)
      end
    end
  end
  for display, state in pairs(self.states) do
    if state.agent == agent and not member.displays[display] then
      self.states[display] = nil
      self.on_remove(display)
    end
  end
end

---@param agent string
---@param member epaper.shop.Member
---@param fields table
function Roster:read_answer(agent, member, fields)
  if math.type(fields.session) ~= "integer" or type(fields.revisions) ~= "table" then
    return
  end
  local was_heard = member.heard_at and member.session == fields.session
  local was_live = {}
  for display in pairs(was_heard and member.displays or {}) do
    was_live[display] = self:is_live(display)
  end
  if member.session ~= fields.session then
    member.has_twin, member.former_session = member.former_session == fields.session, member.session
  end
  member.session, member.revisions, member.heard_at =
    fields.session, fields.revisions, process.now()
  local can_ask = self.broker:has_subscribed()
  for display in pairs(member.displays) do
    local is_live = self:is_live(display)
    if not is_live and can_ask then
      self:follow(display)
    end
    if is_live ~= was_live[display] and (self.states[display] or {}).agent == agent then
      self.on_change(display)
    end
  end
end

---@param display string
---@param message epaper.private.MqttEvent
function Roster:read_state(display, message)
  local state, old = states.read(message.payload), self.states[display]
  if not (state and state.agent and state.session and state.revision) then
    return
  end
  local member = self.members[state.agent]
  local is_older = old
    and old.session
    and (
      state.session < old.session
      or state.session == old.session and state.revision < old.revision
    )
  -- A broker that has crashed may bring back an older state; a board's clock may have gone back.
  local is_vouched = member
    and member.heard_at
    and member.session == state.session
    and old
    and old.session ~= state.session
  if not (is_older and message.is_retained) or is_vouched then
    self.states[display] = state
    self.on_change(display)
  end
end

---@param message epaper.private.MqttEvent
---@return table
local function fields_of(message)
  return #message.payload <= MAX_LIST_BYTES and json.decode(message.payload) or {}
end

---@param message epaper.private.MqttEvent
function Roster:on_message(message)
  local name, leaf = self.names:split(message.topic)
  if not name and leaf == "roll-call" then
    self.has_heard_call = self.has_heard_call or not message.is_retained
    return self.on_roll_call()
  elseif not name then
    self.server, self.has_heard_server = fields_of(message), not message.is_retained
    return
  elseif leaf == "state" then
    return self:read_state(name, message)
  end
  local member = self.members[name] or { displays = {} }
  self.members[name] = member
  if leaf == "online" then
    local was_heard = member.heard_at
    member.is_online = message.payload == "online"
    member.heard_at = member.is_online and member.heard_at or nil
    member.was_heard_to_leave = not member.is_online
      and (was_heard ~= nil or member.was_heard_to_leave)
    self:touch(name)
    return was_heard and not member.is_online and self.on_leave(name)
  end
  local fields = fields_of(message)
  if leaf == "agent" and (fields.version == states.VERSION or message.number == 0) then
    self:read_announcement(name, member, fields)
    self:touch(name)
  elseif leaf == "answer" and not message.is_retained then
    self:read_answer(name, member, fields)
  end
end

local function ignore() end

---@param names epaper.shop.Names
---@return epaper.shop.Roster
return function(names)
  local self = { names = names, states = {}, members = {}, followed = {}, server = {} }
  function self.is_last(display, state)
    local offline = self.has_heard_server and self.server.offline
    return type(offline) == "table" and offline[display] == state.picture
  end
  self.on_change, self.on_remove, self.on_leave, self.on_roll_call = ignore, ignore, ignore, ignore
  return setmetatable(self, Roster)
end
