-- Finds out what every display shows: from the agents themselves, or from the server's database.
local brokers = require "epaper.shop.broker"
local database = require "epaper.history.database"
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local new_loop = require "epaper.service.loop"
local new_roster = require "epaper.shop.roster"
local states = require "epaper.shop.state"
local process = require "epaper.private.process"
local system = require("epaper.private.core").system

local status = {}

-- An agent that the broker takes for online has so long to answer, after the last message.
local QUIET_SECONDS, LONGEST_SECONDS = 3, 60
local NO_SERVER = "no server is running, so the displays do not follow the price list"

---@param names epaper.shop.Names
---@return epaper.shop.Ledger
function status.open_ledger(names)
  local ledger = system.file_kind(database.path()) and require "epaper.shop.server.ledger"(names)
  if not (ledger and ledger:all("problems")[""]) then
    local _ <close> = ledger
    local format = 'no server has run here for the shop "%s"; start "epaper serve", or run this '
      .. "as its user and with its EPAPER_STATE_DIR, rather than %s"
    errors.raise("not_found", format, names.shop, system.state_folder())
  end
  return ledger
end

---@param names epaper.shop.Names
---@return epaper.DisplayStatus[]
---@return string[] problems
function status.from_ledger(names)
  local ledger <close> = status.open_ledger(names)
  local was_current, stored, list = ledger:is_current(), ledger:all "state", {}
  local is_current = was_current and ledger:is_current()
  for name, text in pairs(stored) do
    local state = states.read(text)
    if state then
      state = is_current and states.current(state) or states.offline(state, true)
      list[#list + 1] = states.status(name, state)
    end
  end
  return list, is_current and json.decode(ledger:all("problems")[""]) or { NO_SERVER }
end

---@param names epaper.shop.Names
---@param options epaper.BrokerOptions
---@return epaper.shop.Roster
local function call_roll(names, options)
  local roster, listener, heard_at = new_roster(names), {}, math.huge
  local broker <close> = brokers.new(options, listener)
  function listener.on_connect()
    heard_at = process.now()
    roster:begin(broker)
  end
  function listener.on_message(_, message)
    heard_at = message.is_retained and process.now() or heard_at
    roster:on_message(message)
  end
  function listener.on_disconnect(_, problem)
    errors.raise("no_answer", "%s", problem)
  end
  local timer = {
    step = function() end,
    wait = function()
      return heard_at + QUIET_SECONDS - process.now()
    end,
  }
  local loop <close> = new_loop()
  local was_stopped = loop:run({ broker, timer }, function()
    return roster:has_heard_all() and not roster:needs_server()
      or process.now() >= heard_at + QUIET_SECONDS
  end, LONGEST_SECONDS)
  return was_stopped and errors.raise("interrupted", "interrupted") or roster
end

---@param names epaper.shop.Names
---@param options epaper.BrokerOptions
---@return epaper.DisplayStatus[]
---@return string[] problems
function status.from_broker(names, options)
  local roster, list, problems = call_roll(names, options), {}, {}
  for name in pairs(roster.states) do
    list[#list + 1] = states.status(name, assert(roster:state(name)))
  end
  local server = roster.server
  for name, item in pairs(type(server.absent) == "table" and server.absent or {}) do
    if not roster.states[name] and type(name) == "string" then
      local state = states.copy(states.UNANNOUNCED)
      state.item = type(item) == "string" and item ~= "" and item or nil
      list[#list + 1] = states.status(name, state)
    end
  end
  for index, problem in ipairs(type(server.problems) == "table" and server.problems or {}) do
    problems[index] = tostring(problem)
  end
  return list, server.state == "online" and problems or { NO_SERVER }
end

return status
