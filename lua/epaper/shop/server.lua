-- Puts the server together from its parts, and runs it.
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local new_book = require "epaper.shop.server.book"
local new_feed = require "epaper.shop.server.feed"
local new_keeper = require "epaper.shop.board.keeper"
local new_layout = require "epaper.service.layout"
local new_ledger = require "epaper.shop.server.ledger"
local new_loop = require "epaper.service.loop"
local new_planner = require "epaper.shop.server.planner"
local new_shelves = require "epaper.shop.server.shelves"
local origins = require "epaper.shop.server.origins"
local process = require "epaper.private.process"
local read_assignments = require "epaper.shop.server.assignments"
local system = require("epaper.private.core").system

---@class epaper.shop.Context
---@field names epaper.shop.Names
---@field log epaper.shop.Log
---@field ledger epaper.shop.Ledger

local USUAL_POLL_SECONDS = 10

---@param names epaper.shop.Names
---@return epaper.private.Descriptor
local function lock_shop(names)
  local format = 'a server for the shop "%s" runs already; stop it, or give this one another --shop'
  system.make_folder(names.folder)
  return process.lock(names.folder .. "/server.lock")
    or error(errors.new("in_use", format, names.shop))
end

---@param context epaper.shop.Context
---@param shelves epaper.shop.Shelves
---@param options epaper.ServeOptions
---@return epaper.service.Web?
local function open_page(context, shelves, options)
  if options.http == false then
    return nil
  end
  local site = require "epaper.shop.server.page"(context, shelves)
  local refusal = "put a token in EPAPER_TOKEN, or in a file for --token-file"
  local ok, page =
    pcall(require("epaper.service.web").open, options.http, site, options.token, refusal)
  if not ok and (options.http or page.code ~= "unsupported") then
    error(page, 0)
  end
  return ok and page or context.log:warn(page.message)
end

---@param keeper epaper.shop.Keeper
---@param shelves epaper.shop.Shelves
local function adopt(keeper, shelves)
  local function hear(name)
    shelves:hear(name, keeper.slots[name]:state()).is_own = true
  end
  table.insert(keeper.listeners, hear)
  for _, name in ipairs(keeper.names) do
    hear(name)
  end
end

---@param context epaper.shop.Context
---@return epaper.service.Part part which passes the problems on to `epaper status`
local function problem_keeper(context)
  local written
  return {
    step = function()
      if written ~= context.log.version then
        written = context.log.version
        context.ledger:set("problems", "", json.encode(context.log:problems()))
      end
    end,
  }
end

---@param ... epaper.service.Part|nil
---@return epaper.service.Part[]
local function present(...)
  local parts = {}
  for index = 1, select("#", ...) do
    parts[#parts + 1] = select(index, ...) or nil
  end
  return parts
end

---@param layout string
---@param list string
---@param options epaper.ServeOptions
---@param names epaper.shop.Names
---@param log epaper.shop.Log
return function(layout, list, options, names, log)
  local usual = new_layout(layout)
  if usual.failure then
    error(usual.failure, 0)
  end
  local _ <close> = lock_shop(names)
  local ledger <close> = new_ledger(names, log)
  local context = { names = names, log = log, ledger = ledger }
  local keeper <close> = new_keeper(options.displays or {}, names.folder, log)
  local shelves = new_shelves(context)
  shelves:restore(function(name, state)
    return keeper.slots[name] ~= nil or options.broker ~= nil and state.agent ~= nil
  end)
  adopt(keeper, shelves)

  local page <close> = open_page(context, shelves, options)
  local courier <close> = options.broker
    and require "epaper.shop.server.courier"(context, shelves, options)
  local agent <close> = options.broker
    and keeper.names[1]
    and require "epaper.shop.board.agent"(keeper, names, options, log, true)
  local assignments <close> = options.assign
    and new_feed("assignments", origins.file(options.assign), read_assignments, context)
  local prices <close> = new_feed(
    "list",
    origins.any(list, options.poll or USUAL_POLL_SECONDS),
    function(path, name)
      local book = new_book(path, name, options.list_options, shelves:keys())
      for _, warning in ipairs(book.list.warnings) do
        log:warn(warning)
      end
      return book
    end,
    context
  )

  local planner = new_planner(context, shelves, { list = prices, assignments = assignments }, usual)
  function shelves.on_review(shelf)
    planner:review(shelf)
  end
  function prices.on_change()
    planner:review_all()
  end
  if assignments then
    function assignments.on_change()
      shelves:assign((assignments.content or {}).by_display or {})
      planner:review_all()
    end
    assignments.on_change()
    assignments:step {}
  end
  function planner.is_congested()
    return courier ~= nil and courier:is_congested()
  end
  function planner.on_label(shelf)
    shelf.is_dispatched = true
    if courier then
      courier:send(shelf)
    end
    if shelf.is_own then
      keeper.slots[shelf.name]:take_label(shelf.label)
      keeper:update(keeper.slots[shelf.name])
    end
  end
  planner:review_all()
  prices:step {}

  -- Labels and jobs go out only in the next round, by when the ledger has what they make doubtful.
  local board =
    present(agent and agent.broker, keeper, agent, shelves, problem_keeper(context), ledger)
  local parts = present(
    courier and courier.broker,
    courier,
    assignments,
    prices,
    planner,
    page,
    table.unpack(board)
  )
  local loop <close> = new_loop()
  shelves:step()
  ledger:step()
  log:tell { event = "ready", page = page and page.url }
  loop:serve(parts)
  keeper:stop(loop, board)
  if agent then
    agent:leave(loop)
  end
end
