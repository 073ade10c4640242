-- What an update of today's panels costs beyond the wire and BUSY.
local epaper = require "epaper"
local panels = require "spec.support.panels"
local rig = require "spec.support.rig"
local row = require("spec.bench.support").row

-- By the trace: the time in which neither the clock ran nor BUSY showed work.
local function seconds_lost(info, mode)
  local panel, link = panels.simulate(info.name, { levels = mode == "grey" and 4 or 2 })
  panel:clear()
  local picture, started = panels.noise(panel, 1, mode == "partial"), link:now()
  local events = panels.record(link, function()
    panel:show(picture, { partial = mode == "partial", fast = mode == "fast" })
  end)
  local lost, speed, busy_since = link:now() - started, nil, nil
  local working = info.family == "ssd16xx" and "busy 1" or "busy 0"
  for _, event in ipairs(events) do
    if event.verb == "bus" then
      speed = event.rest:match "speed=(%d+)"
    elseif event.verb == "spi" or event.verb == "data" then
      lost = lost - 4 * #event.rest:match "%x*" / speed
    elseif event.verb == "read" then
      lost = lost - (busy_since and event.time - busy_since or 0)
      busy_since = event.rest == working and event.time or nil
    end
  end
  link:close()
  return lost
end

local function bench_losses(title, families)
  local losses = {}
  for _, info in ipairs(epaper.panels()) do
    local is_wanted = families[info.family] and not info.name:find "^itc"
    for _, mode in ipairs(is_wanted and info.modes or {}) do
      losses[#losses + 1] = { name = info.name, seconds = seconds_lost(info, mode) }
    end
  end
  table.sort(losses, function(a, b)
    return a.seconds > b.seconds or a.seconds == b.seconds and a.name < b.name
  end)
  local work = "Time beyond the wire and BUSY, of %d updates of %s: %s"
  for _, case in ipairs {
    { "the median", losses[#losses // 2] },
    { "the worst, " .. losses[1].name, losses[1] },
    { "the next, " .. losses[2].name, losses[2] },
  } do
    row(work:format(#losses, title, case[1]), ("%.3f s"):format(case[2].seconds), "", "")
  end
end

-- Waveshare's Python makes a call for each byte of this update.
local function bench_calls()
  local WAVESHARE_CALLS = 96026
  local pi = rig.new "waveshare-7.5-v2"
  local result = pi:drive("show", "test-card", "--set", "levels=4")
  assert(result.status == 0, result.err)
  local calls = pi:look().spi_calls
  row(
    "Calls into spidev for four greys at 800x480, against Waveshare's Python",
    calls,
    WAVESHARE_CALLS,
    ("%.0f"):format(WAVESHARE_CALLS / calls)
  )
end

-- The rig's clock has the wire and the model's waits, at the speed that a Pi's divider gives.
local function bench_it8951()
  local result = rig.new("it8951-1872x1404"):lua [[
    local picture = epaper.image.new(1872, 1404, 119)
    panel:power_on()
    local started = link:now()
    panel:upload(picture)
    print(link:now() - started)
  ]]
  local ours, wire = assert(tonumber(result.out), result.err), 1872 * 1404 * 4 / 12e6
  row(
    "Upload of 1872x1404 to an IT8951 on the rig's clock, against its pixels at 12 MHz",
    ("%.3f s"):format(ours),
    ("%.3f s"):format(wire),
    ("%.3f"):format(ours / wire)
  )
end

bench_losses("SSD16xx and UC81xx", { ssd16xx = true, uc81xx = true })
bench_losses("four to seven inks", { multicolor = true }, "")
bench_calls()
bench_it8951()
