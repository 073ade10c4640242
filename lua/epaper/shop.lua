-- Keeps a whole shop's displays right, and tells what they show. See docs/reference/shop.md.
local errors = require "epaper.base.errors"
local names_of = require "epaper.shop.names"
local new_log = require "epaper.shop.log"
local optional = require "epaper.base.optional"

---@class epaper.StatusOptions: epaper.BrokerOptions
---@field shop? string

---@class epaper.AgentOptions: epaper.StatusOptions
---@field discovery? string|false Home Assistant's prefix
---@field on_event? fun(event: epaper.ShopEvent|epaper.DisplayStatus)

---@class epaper.ServeOptions: epaper.AgentOptions
---@field displays? epaper.Display[] those that the server drives itself
---@field assign? string
---@field list_options? epaper.PriceListOptions
---@field poll? number seconds
---@field http? string|false
---@field token? string

local shop = {}

local STATUS_TYPES = { shop = "string", broker = "string", password = "string", ca_file = "string" }
local AGENT_TYPES = { discovery = "string or boolean", on_event = "function" }
local SERVE_TYPES = {
  displays = "table",
  assign = "string",
  list_options = "table",
  poll = "number",
  http = "string or boolean",
  token = "string",
}
for _, layers in ipairs { { STATUS_TYPES, AGENT_TYPES }, { AGENT_TYPES, SERVE_TYPES } } do
  for name, kind in pairs(layers[1]) do
    layers[2][name] = kind
  end
end

---@param options any
---@param types table<string, string>
---@return table options
---@return epaper.shop.Names
local function check(options, types)
  options = errors.check_typed_options(options, types)
  optional("json", "run a shop")
  if
    options.discovery and not tostring(options.discovery):find "^[%w_/-]+$"
    or options.discovery == true
  then
    errors.raise("argument", 'the discovery prefix is a topic such as "homeassistant"')
  elseif options.http == true then
    errors.raise("argument", 'http is an address such as "127.0.0.1:8080", or false')
  elseif options.poll and options.poll < 0.1 then
    errors.raise(
      "argument",
      "the list can be fetched every 0.1 seconds at most, not %s",
      options.poll
    )
  end
  return options, names_of.of_shop(options.shop)
end

---Returns when SIGINT, SIGTERM or SIGHUP comes.
---@param layout string a built-in layout's name, or a path
---@param list string a path or a URL
---@param options epaper.ServeOptions
function shop.serve(layout, list, options)
  local checked, names = check(options, SERVE_TYPES)
  if type(layout) ~= "string" or type(list) ~= "string" or list == "-" then
    errors.raise("argument", "the server watches its layout and its list, so name their files")
  elseif (checked.list_options or {}).prices == false then
    errors.raise("argument", "the server needs a list with prices")
  elseif not (checked.broker or (checked.displays or {})[1]) then
    errors.raise("argument", "the server needs displays of its own, or a broker")
  end
  require "epaper.shop.server"(layout, list, checked, names, new_log(checked.on_event))
end

---Returns when SIGINT, SIGTERM or SIGHUP comes.
---@param displays epaper.Display[]
---@param options epaper.AgentOptions
function shop.agent(displays, options)
  local checked, names = check(options, AGENT_TYPES)
  if type(displays) ~= "table" or not displays[1] then
    errors.raise("argument", "an agent needs a list of displays, such as sync.displays gives")
  elseif not checked.broker then
    errors.raise("argument", "an agent needs a broker, such as mqtt://HOST:1883")
  end
  local log = new_log(checked.on_event)
  local keeper <close> = require "epaper.shop.board.keeper"(displays, names.folder, log)
  local agent <close> = require "epaper.shop.board.agent"(keeper, names, checked, log)
  table.insert(keeper.listeners, function(name)
    log:display(name, keeper.slots[name]:state())
  end)
  local loop <close>, parts = require "epaper.service.loop"(), { agent.broker, keeper, agent }
  log:tell { event = "ready" }
  loop:serve(parts)
  keeper:stop(loop, parts)
  agent:leave(loop)
end

---@param options? epaper.StatusOptions
---@return epaper.DisplayStatus[] displays those that need attention first
---@return string[] problems of the shop as a whole
function shop.status(options)
  local checked, names = check(options, STATUS_TYPES)
  local status = require "epaper.shop.status"
  local list, problems = (checked.broker and status.from_broker or status.from_ledger)(
    names,
    checked
  )
  require("epaper.shop.state").sort(list)
  return list, problems
end

---Lets the server on this computer use what it holds back.
---@param options { shop?: string, items?: string[]|true, list?: boolean } true is all items
---@return { item: string?, prices: string[]?, list: string? }[] confirmed
function shop.confirm(options)
  local checked, names =
    check(options, { shop = "string", items = "table or boolean", list = "boolean" })
  local ledger <close> = require("epaper.shop.status").open_ledger(names)
  local held, is_named, confirmed = ledger:all "held", {}, {}
  for _, key in ipairs(type(checked.items) == "table" and checked.items or {}) do
    is_named[tostring(key)] = held["item " .. tostring(key)]
      or errors.raise("not_found", 'no price of "%s" is held; "epaper status" shows which are', key)
  end
  for _, name in ipairs(errors.sorted_keys(held)) do
    local key, list = name:match "^item (.*)", name:match "^list (.*)"
    if key and (is_named[key] or checked.items == true) or list and checked.list then
      local prices = key and {}
      for price in (key and held[name] or ""):gmatch "%S+" do
        prices[#prices + 1] = price
      end
      confirmed[#confirmed + 1] = { item = key, prices = prices, list = list }
      ledger:set("confirmed", name, held[name])
    end
  end
  ledger:commit()
  return confirmed
end

return shop
