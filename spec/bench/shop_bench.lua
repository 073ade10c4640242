-- A whole shop: a real Mosquitto on loopback, the server, and 20 agents with simulated displays.
local background = require "spec.support.background"
local bench = require "spec.bench.support"
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local process = require "epaper.private.process"
local support = require "spec.shop.support"

local AGENTS, PANEL, FEW, MANY, UPDATES = 20, "waveshare-2.13-v4", 500, 5000, 100000
local TICKS_A_SECOND, IDLE_SECONDS = 100, 30

local function list_of(count, cents, first_cents)
  local lines = { "sku,name,price,quantity,barcode\n" }
  for index = 1, count do
    local price = (index == 1 and first_cents or cents) + index % 700
    lines[#lines + 1] = ("K%d,Morning Blend No. %d,€%.2f,250 g,2041735102506\n"):format(
      index,
      index,
      price / 100
    )
  end
  return table.concat(lines)
end

-- Reads a log as it grows, and gives a function that waits for so many more lines with this text.
local function follower(program, text)
  local file, partial = assert(io.open(program.out_path)), ""
  return function(count)
    local deadline = process.now() + 300
    while count > 0 do
      local line = file:read "L"
      partial = partial .. (line or "")
      if partial:sub(-1) == "\n" then
        count, partial = count - (partial:find(text, 1, true) and 1 or 0), ""
      else
        assert(process.now() < deadline, program:err())
        background.sleep(0.002)
      end
    end
    return process.now()
  end
end

local function open_shop(count, agents)
  local shop = support.shop(list_of(count, 100), nil, support.broker())
  shop.agents = {}
  for index = 1, agents do
    shop.agents[index] =
      shop:agent(support.displays(count // agents, (index - 1) * count // agents + 1))
  end
  background.eventually(function()
    local known = 0
    for _ in pairs((shop:status("--broker", shop.broker.url))) do
      known = known + 1
    end
    return known == count
  end)
  background.sleep(1)
  local started = process.now()
  shop.server = shop:serve()
  shop.confirmed = follower(shop.server, '"state":"shown"')
  return shop, shop.confirmed(count) - started
end

local function alone(count)
  local path = helpers.write(helpers.path "prices.csv", list_of(count, 100))
  local started = process.now()
  for _, item in ipairs(epaper.pricelist.load(path)) do
    local link <close> = epaper.sim()
    local panel <close> = epaper.open(PANEL, link, { rotate = 90 })
    local image <close> = epaper.layout.label("shelf", item, panel, { on_warning = function() end })
    panel:show(image)
  end
  return process.now() - started
end

local function megabytes(program)
  return helpers.read(("/proc/%d/status"):format(program.pid)):match "VmRSS:%s*(%d+)" * 1024 / 1e6
end

local function processor_seconds(program)
  local user, system = helpers
    .read(("/proc/%d/stat"):format(program.pid))
    :match("%) %a" .. (" %S+"):rep(10) .. " (%d+) (%d+)")
  return (user + system) / TICKS_A_SECOND
end

local function seconds(value)
  return ("%.2f s"):format(value)
end

local function measure_scale()
  local _, few = open_shop(FEW, AGENTS)
  background.stop_all()
  local floor = alone(MANY)
  local shop, many = open_shop(MANY, AGENTS)
  bench.row(
    "5,000 displays confirmed, against 500",
    seconds(many),
    seconds(few),
    ("%.1f"):format(many / few)
  )
  bench.row(
    "The same, against drawing and simulating them in one process",
    seconds(many),
    seconds(floor),
    ("%.2f"):format(many / floor)
  )

  background.sleep(1)
  local worst, reports = 0, #shop.server:events "labels"
  for change = 1, 5 do
    local content = list_of(MANY, 100, 100 + change)
    background.sleep(0.5 + math.random() / 10)
    shop:write("prices.csv", content)
    local saved = process.now()
    worst = math.max(worst, shop.confirmed(1) - saved)
  end
  background.sleep(0.5)
  local drawn, events = 0, shop.server:events "labels"
  for index = reports + 1, #events do
    drawn = drawn + events[index].drawn
  end
  bench.row(
    "One price among 5,000, from the save to its confirmation: the worst of 5",
    seconds(worst),
    "",
    ""
  )
  bench.row("Labels drawn for those 5 changes", drawn, "", "")
end

local function measure_memory()
  local count, early = 1000, {}
  local shop = open_shop(count, 1)
  local programs = { ["The server's"] = shop.server, ["An agent's"] = shop.agents[1] }
  for round = 2, UPDATES // count do
    shop:write("prices.csv", list_of(count, 110 + round))
    shop.confirmed(count)
    for whose, program in pairs(round * count == UPDATES // 10 and programs or {}) do
      early[whose] = megabytes(program)
    end
  end
  for whose, program in pairs(programs) do
    local work, late =
      " memory after 100,000 updates of 1,000 displays, against 10,000", megabytes(program)
    bench.row(
      whose .. work,
      ("%.1f MB"):format(late),
      ("%.1f MB"):format(early[whose]),
      ("%.2f"):format(late / early[whose])
    )
  end
end

local function measure_idling()
  local agent = open_shop(4, 1).agents[1]
  background.sleep(6)
  local before = processor_seconds(agent)
  background.sleep(IDLE_SECONDS)
  bench.row(
    "An idle agent with 4 displays: resident memory",
    ("%.1f MB"):format(megabytes(agent)),
    "",
    ""
  )
  bench.row(
    "Its processor time in 30 s, as the kernel counts it",
    seconds(processor_seconds(agent) - before),
    "",
    ""
  )
end

for _, measure in ipairs { measure_scale, measure_idling, measure_memory } do
  local ok, failure = pcall(measure)
  background.stop_all()
  assert(ok, failure)
end
