-- Kills the server, agents and the broker at seeded random moments, while prices keep changing.
local background = require "spec.support.background"
local helpers = require "spec.support.helpers"
local rig = require "spec.support.rig"
local support = require "spec.shop.support"

local BOARDS, ROUNDS = 3, 24
local SEEDS = tonumber(os.getenv "EPAPER_SEEDS" or "") or helpers.sanitized and 1 or 2
local STORES = {
  ["without its messages"] = "allow_anonymous true",
  ["with its messages"] = "allow_anonymous true\npersistence true\nautosave_interval 1",
}

local function new_world(settings)
  local world = { prices = {}, boards = {}, claims = 0 }
  world.shop = support.shop(support.list(BOARDS), nil, support.broker(settings))
  world.shop.layout = "bar.lua"
  for index = 1, BOARDS do
    local pi, wiring, env = support.board()
    local board = { pi = pi, name = "d" .. index, changes = 1, cut_short = 0 }
    env.EPAPER_STATE_DIR = pi.state
    function board.start()
      board.agent =
        world.shop:agent(('d%d = { %s, item = "K%d" }'):format(index, wiring, index), env)
    end
    board.start()
    world.boards[index], world.prices[index] = board, "1.50"
  end
  world.server = world.shop:serve()
  return world
end

-- A glass that changes while the status is being read proves nothing either way.
local function check_claims(world, ...)
  local before = {}
  for index, board in ipairs(world.boards) do
    before[index] = support.price_on(board.pi)
  end
  local all = world.shop:status(...)
  for index, board in ipairs(world.boards) do
    local claimed = (all[board.name] or {}).price
    if claimed and before[index] == support.price_on(board.pi) then
      assert.equal(before[index], claimed, board.name .. " is " .. all[board.name].state)
      world.claims = world.claims + 1
    end
  end
end

local function kill(world, victim, check)
  local shop, board = world.shop, world.boards[victim]
  if board then
    -- Without its workers too, a refresh is cut short and has to be repeated.
    local whole = math.random(2) == 1
    board.agent:stop("KILL", whole)
    board.cut_short = board.cut_short + (whole and 1 or 0)
    check()
    board.start()
  elseif victim == BOARDS + 1 then
    world.server:stop "KILL"
    check()
    world.server = shop:serve()
  else
    shop.broker.program:stop "KILL"
    shop.broker:start()
    check()
  end
end

-- Gives the number of refreshes of each display, once all are right.
local function settle(world)
  local expected, refreshes = {}, {}
  for index, board in ipairs(world.boards) do
    expected[board.name] = "shown " .. world.prices[index]
  end
  world.shop:expect(expected)
  for index, board in ipairs(world.boards) do
    background.eventually(function()
      local history = world.shop:history("K" .. index)
      assert.equal(world.prices[index] .. " now", history[#history])
      return world.shop:status()[board.name].state == "shown"
    end)
    local seen = board.pi:look()
    assert.same({ world.prices[index], false }, { support.price_on(board.pi), seen.powered })
    refreshes[index] = seen.refreshes
  end
  return refreshes
end

local function run(settings, seed)
  local world = new_world(settings)
  local function check()
    check_claims(world, "--broker", world.shop.broker.url)
  end
  settle(world)
  math.randomseed(seed)
  for round = 1, ROUNDS do
    local index = math.random(BOARDS)
    world.prices[index] = ("%.2f"):format(1.5 + round / 100)
    world.boards[index].changes = world.boards[index].changes + 1
    world.shop:write("prices.csv", support.list(BOARDS, world.prices))
    -- A save reaches the glass after 0.1 to 0.25 s.
    background.sleep(0.08 + math.random() * 0.18)
    kill(world, math.random(2) == 1 and index or BOARDS + math.random(2), check)
    check()
    if round % 3 == 0 then
      settle(world)
      check()
    end
  end
  local refreshes = settle(world)
  for index, board in ipairs(world.boards) do
    assert.is_true(refreshes[index] <= board.changes + board.cut_short, board.name)
  end
  for victim = 1, BOARDS + 2 do
    kill(world, victim, check)
    assert.same(refreshes, settle(world))
  end
  assert.is_true(world.claims > 3 * ROUNDS, "too few claims were checked")
end

helpers.describe_with(support.PARTS, "a shop whose programs are killed #slow", function()
  after_each(background.stop_all)

  rig.describe("ends right, claims nothing wrong, and refreshes nothing needlessly", function()
    for store, settings in pairs(STORES) do
      for seed = 1, SEEDS do
        it(("with a broker that returns %s, seed %d"):format(store, seed), function()
          run(settings, seed)
        end)
      end
    end
  end)
end)
