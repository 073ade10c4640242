-- Start-up, update times against each controller's floor, and processor use during a refresh.
local dkjson = require "dkjson"
local epaper = require "epaper"
local rig = require "spec.support.rig"
local row = require("spec.bench.support").row

local function median_seconds(code)
  local report = os.tmpname()
  local command = [[hyperfine -N --style none -w 20 -r 200 --export-json %s "lua5.4 -e '%s'"]]
  assert(os.execute(command:format(report, code) .. " 2>/dev/null"))
  local file <close> = assert(io.open(report))
  os.remove(report)
  return dkjson.decode(file:read "a").results[1].median
end

-- They take turns, so that a busy spell hits both.
local function bench_require()
  local bare, ours = math.huge, math.huge
  for _ = 1, 7 do
    bare = math.min(bare, median_seconds "")
    ours = math.min(ours, median_seconds "require [=[epaper]=]")
  end
  row(
    '`require "epaper"`, whole process, against a bare lua5.4',
    ("%.2f ms"):format(1000 * ours),
    ("%.2f ms"):format(1000 * bare),
    ("%.2f"):format(ours / bare)
  )
end

-- Each floor is in seconds at 22 C: the least waits and the fastest clock that the documents allow,
-- and the time that the controller itself takes.

-- The guides give no time for storing a packet, so that is what owners measured, as in the model.
local function tcm_floor(info, startup, refresh, pause_after_answer)
  local bytes = 16 + info.width * info.height // 8
  local packets, sectors = math.ceil(bytes / 250), math.ceil(bytes / 4096)
  local storing = 0.001 * (packets - sectors) + 0.015 * sectors
  return startup
    + (bytes + 6 * packets) * 8 / 3e6
    + storing
    + packets * (pause_after_answer or 0)
    + refresh
end

local function tcon_floor(info, clock, before_data, line_pause, update)
  local pairs_a_line = math.ceil(info.width / 16)
  local clocks_a_pair = clock == 62500 and 17 or 16
  return before_data + info.height * (pairs_a_line * clocks_a_pair / clock + line_pause) + update
end

local function cog_line(info, overhead_bytes, clock, gaps)
  return ((info.width + info.height) / 4 + overhead_bytes) * 8 / clock + gaps
end

local function g1_floor(info, stage)
  local waits = 0.005 + 0.010 + 0.015 + 0.005 + 0.090 + 0.225 + 0.200 + 0.150
  return waits + 4 * stage + (info.height + 1) * cog_line(info, 12, 12e6, 60e-6)
end

-- With the longer wait wherever PDi's document and gratis differ, as the driver is meant to have.
local G2_START = 0.005 + 0.010 + 0.015 + 0.005 + 0.240 + 0.090 + 0.040

local function g2_floor(info, stage, border)
  return G2_START + 4 * stage + (info.height + 1) * cog_line(info, 8, 20e6, 0) + border + 0.510
end

-- gratis counts this film's sweeps in lines, so they are taken at its 8 MHz.
local function v230_floor(info, sweeps, step, block, flash, border)
  local lines = 2 * sweeps * info.height * block / step + info.height
  return G2_START + lines * cog_line(info, 8, 8e6, 40e-6) + 8 * flash + border + 0.420
end

-- The model's two seconds of drawing are an assumption.
local function usb_floor(info)
  return info.height * (info.width / 2 + 8) * 10 / 115200 + 2
end

local FLOORS = {
  { "tcm-p441", tcm_floor, 0.02, 1.4 },
  { "tcm-p74", tcm_floor, 0.02, 1.5 },
  { "tcm-p102", tcm_floor, 0.02, 2.6 },
  { "tcm2-p441", tcm_floor, 0.0715, 3.0, 0.0012 },
  { "tcm2-p74", tcm_floor, 0.0742, 3.3 },
  { "tcm2-p102", tcm_floor, 0.033, 2.7 },
  { "tcon-2.7", tcon_floor, 62500, 0.155, 0.001, 1 },
  { "tcon-7.4", tcon_floor, 500000, 0.104, 0.005, 2.5 },
  { "tcon-8.1", tcon_floor, 500000, 0.045, 0.005, 2.5 },
  { "tcon-10.2", tcon_floor, 10e6, 0.045, 0.005, 2.5 },
  { "cog-1.44", g1_floor, 0.48 },
  { "cog-2.7", g1_floor, 0.63 },
  { "cog2-2.0", g2_floor, 0.48, 0.2 },
  { "cog2-2.7", g2_floor, 0.63, 0.125 },
  { "cog2-v230-2.7", v230_floor, 2, 4, 32, 0.196, 0.2 },
  { "usb-13.3", usb_floor },
}

local function bench_update(name, floor_of, ...)
  local link <close> = epaper.sim { temperature = 22 }
  local panel = epaper.open(name, link)
  panel:clear()
  local started = link:now()
  panel:show(epaper.image.new(panel.width, panel.height, "black"))
  local ours, floor = link:now() - started, floor_of(epaper.panel_info(name), ...)
  row(
    "Update of " .. name .. " on the simulator's clock, against its floor",
    ("%.2f s"):format(ours),
    ("%.2f s"):format(floor),
    ("%.3f"):format(ours / floor)
  )
end

local TIME_REFRESH = [[
  panel:power_on()
  panel:upload(epaper.image.new(1, 1))
  local used, started = os.clock(), link:now()
  panel:refresh()
  print(os.clock() - used, link:now() - started)
]]

-- On the Linux rig in real time, so the figure includes the rig's own work.
local function bench_waiting(name, how, lines)
  local result = rig.new(name, { runs_in_real_time = true }, lines):lua(TIME_REFRESH)
  local used, waited = result.out:match "(%S+)%s+(%S+)"
  assert(used, result.err)
  row(
    ("Processor time during a refresh of %s, %s"):format(name, how),
    ("%.1f ms"):format(1000 * used),
    ("%.1f s"):format(waited),
    ("%.2f %%"):format(100 * used / waited)
  )
end

bench_require()
for _, case in ipairs(FLOORS) do
  bench_update(table.unpack(case))
end
bench_waiting("tcm-p74", "on BUSY's edge")
bench_waiting("tcon-4.41", "polling", { busy = false })
