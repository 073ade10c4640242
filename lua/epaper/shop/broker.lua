-- A connection to the broker that comes back by itself. Nothing is carried over from one
-- connection to the next: its owner says everything anew.
local errors = require "epaper.base.errors"
local optional = require "epaper.base.optional"
local process = require "epaper.private.process"
local system = require("epaper.private.core").system

---@class epaper.BrokerOptions
---@field broker? string mqtt://[USER@]HOST[:PORT], or mqtts://
---@field password? string
---@field ca_file? string

---@class epaper.shop.Listener
---@field on_connect fun(self: any)
---@field on_message fun(self: any, message: epaper.private.MqttEvent)
---@field on_disconnect fun(self: any, problem: string)

---@class epaper.shop.Broker: epaper.service.Part
---@field url string
---@field is_connected boolean
---@field unacknowledged integer
---@field package settings epaper.private.MqttSettings
---@field package listener epaper.shop.Listener
---@field package client? epaper.private.MqttClient
---@field package due number of the next attempt, or the end of this one
---@field package delay number before the attempt after that
---@field package waiting table<integer, function|true> by the numbers of messages
---@field package topics string[] yet to be subscribed to
---@field package is_subscribing boolean
---@field package has_more boolean
local Broker = {}
Broker.__index = Broker

local broker = { MAX_BYTES = 8 << 20 }

local PORTS = { mqtt = 1883, mqtts = 8883 }
local KEEPALIVE, CONNECT_SECONDS, FIRST_DELAY, LONGEST_DELAY = 30, 10, 0.25, 8
-- A broker drops what it cannot queue, so retained messages are asked for a few at a time.
local TOPICS_AT_ONCE = 100

---@param topic string
---@param payload string
---@param retain? boolean
---@param on_acknowledged? fun() never called if the connection ends first
function Broker:publish(topic, payload, retain, on_acknowledged)
  if self.is_connected then
    self.waiting[self.client:publish(topic, payload, retain)] = on_acknowledged or true
    self.unacknowledged = self.unacknowledged + 1
  end
end

---Subscribing again brings the retained message again.
---@param topic string
function Broker:subscribe(topic)
  self.topics[#self.topics + 1] = topic
end

---@return boolean
function Broker:has_subscribed()
  return self.is_connected and not (self.topics[1] or self.is_subscribing)
end

function Broker:send_subscriptions()
  if self.topics[1] and self.is_connected and not self.is_subscribing then
    local count = math.min(#self.topics, TOPICS_AT_ONCE)
    self.client:subscribe(table.unpack(self.topics, 1, count))
    self.topics, self.is_subscribing = table.move(self.topics, count + 1, #self.topics, 1, {}), true
  end
end

function Broker:close()
  if self.client then
    self.client:close()
  end
  self.client, self.is_connected, self.is_subscribing, self.has_more = nil, false, false, false
  self.waiting, self.unacknowledged, self.topics = {}, 0, {}
end

Broker.__close = Broker.close

---@param cause string
---@return string
function Broker:explain(cause)
  local is_tls = cause:find "SSL" or cause:find "TLS" or cause:find "verif"
  local cure = is_tls and "check --ca-file, and that its certificate names this host"
    or cause:find "authori" and "check the user in the URL, and the password"
    or "check that it runs, and can be reached"
  local format = self.is_connected and "the connection to %s is lost (%s); %s"
    or "cannot connect to %s (%s); %s"
  return format:format(self.url, cause:gsub("%.$", ""), cure)
end

---@param cause string
function Broker:fail(cause)
  local problem = self:explain(cause)
  self:close()
  -- At random, so that a shop's agents do not all return at once.
  self.due = process.now() + self.delay * (1 + math.random()) / 2
  self.delay = math.min(2 * self.delay, LONGEST_DELAY)
  self.listener:on_disconnect(problem)
end

---@param event epaper.private.MqttEvent
function Broker:handle(event)
  if event.kind == "message" then
    self.listener:on_message(event)
  elseif event.kind == "connected" then
    self.is_connected = true
    self.listener:on_connect()
  elseif event.kind == "subscribed" then
    self.is_subscribing, self.delay = false, FIRST_DELAY
  elseif self.waiting[event.number] then
    local callback = self.waiting[event.number]
    self.waiting[event.number], self.unacknowledged = nil, self.unacknowledged - 1
    if callback ~= true then
      callback()
    end
  end
end

function Broker:step(ready)
  local now = process.now()
  if not self.client and now >= self.due then
    self.client = optional("mqtt", "reach a broker").connect(self.settings)
    self.due = process.now() + CONNECT_SECONDS
  end
  local number = self.client and self.client.number
  if not self.client or number and not (ready[number] or self.has_more or now >= self.due) then
    return
  end
  local events, problem = self.client:step()
  for _, event in ipairs(events) do
    self:handle(event)
  end
  self.has_more = events[1] ~= nil
  if problem or not self.is_connected and now >= self.due then
    self:fail(problem or "no answer")
  elseif self.is_connected then
    self.due = now + KEEPALIVE / 3
  end
end

function Broker:wait(descriptors)
  self:send_subscriptions()
  if self.client and (self.has_more or not self.client.number) then
    return 0
  elseif self.client then
    descriptors[self.client.number] = self.client.wants_to_write
  end
  return self.due - process.now()
end

---@param options epaper.BrokerOptions
---@return epaper.private.MqttSettings
local function settings_of(options)
  local scheme, rest = options.broker:match "^(%a+)://(.-)/?$"
  local user, place = (rest or ""):match "^(.*)@(.*)$"
  local host, digits = (place or rest or ""):match "^(.-):(%d+)$"
  host = host or place or rest or ""
  host = host:match "^%[([%x:.]+)%]$" or host:match "^[%w._-]+$"
  local port = digits and math.tointeger(digits) or not digits and PORTS[scheme]
  if user and user:find ":" then
    local cure = "put it in a file for --password-file, or in EPAPER_BROKER_PASSWORD"
    errors.raise("argument", "other users can read a password on the command line; %s", cure)
  elseif not (PORTS[scheme] and host and port and port > 0 and port <= 65535) then
    local format = 'a broker is mqtt://HOST:PORT or mqtts://HOST:PORT, not "%s"'
    errors.raise("argument", format, options.broker:gsub("^.*@", ""))
  elseif options.password and not user then
    errors.raise("argument", "a password needs a user, as in %s://USER@%s", scheme, rest)
  elseif options.ca_file and scheme ~= "mqtts" then
    errors.raise("argument", "--ca-file is for TLS, so write mqtts://%s", rest)
  elseif options.ca_file then
    system.read_file(options.ca_file, broker.MAX_BYTES)
  end
  return {
    host = host,
    port = port,
    tls = scheme == "mqtts",
    ca_file = options.ca_file,
    user = user,
    password = options.password,
    -- The same on each attempt, so that the broker drops a connection that has died unnoticed.
    id = ("epaper%016x"):format(math.random(0) ~ math.floor(process.now() * 1e9)),
    keepalive = KEEPALIVE,
    max_bytes = broker.MAX_BYTES,
  }
end

---@param options epaper.BrokerOptions
---@param listener epaper.shop.Listener
---@param will_topic? string
---@param will? string
---@return epaper.shop.Broker
function broker.new(options, listener, will_topic, will)
  local settings = settings_of(options)
  settings.will_topic, settings.will = will_topic, will
  optional("mqtt", "reach a broker")
  local self = { url = options.broker, settings = settings, listener = listener }
  self.due, self.delay = 0, FIRST_DELAY
  setmetatable(self, Broker):close()
  return self
end

return broker
