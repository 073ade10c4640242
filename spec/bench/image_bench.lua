-- Dithering, packing and converting a photograph, beside Pillow.
local bench = require "spec.bench.support"
local image = require("epaper").image
local system = require("epaper.private.core").system

local build, folder, run, best_of, row =
  bench.build, bench.folder, bench.run, bench.best_of, bench.row
local PEER = { "/usr/bin/python3", "spec/bench/image_peer.py" }

local function milliseconds(seconds)
  return ("%.3g ms"):format(1000 * seconds)
end

local function compare(work, ours, peer)
  row(work, milliseconds(ours), milliseconds(peer), ("%.3g"):format(peer / ours))
end

local function bench_kernels(grey)
  grey:save(folder .. "/grey.pgm")
  local printed = run(PEER, "time-kernels", folder .. "/grey.pgm")
  local peer_dither, peer_pack = printed:match "(%S+)%s+(%S+)"
  local dithered = grey:dither()
  local dither = best_of(200, function()
    grey:dither():close()
  end)
  local pack = best_of(500, function()
    dithered:encode "epd"
  end)
  compare("Floyd-Steinberg, 1024x1280", dither, tonumber(peer_dither))
  compare("Pack 1024x1280 to one bit", pack, tonumber(peer_pack))
end

-- On the one panel size that has all three types.
local function bench_types(grey)
  local dithered = grey:prepare { width = 480, height = 800, fit = "cover", levels = 2 }
  local function packing(type)
    local options = { type = type }
    return function()
      dithered:encode("epd", options)
    end
  end
  local times = { best_of(1000, packing(0), packing(2), packing(4)) }
  for index, type in ipairs { 2, 4 } do
    local ours, plain = times[index + 1], times[1]
    row(
      ("Pack 480x800 as type %d, against type 0"):format(type),
      ("%.1f us"):format(1e6 * ours),
      ("%.1f us"):format(1e6 * plain),
      ("%.2f"):format(ours / plain)
    )
  end
end

-- The best of some runs, with no shell around them.
local function process_time(words)
  local csv = folder .. "/times.csv"
  run { "hyperfine", "-N", "-r", "8", "--export-csv", csv, table.concat(words, " ") }
  return tonumber(system.read_file(csv, 1 << 16):match "([^,]+),[^,]+\n$")
end

local function bench_conversion(path)
  local out = folder .. "/photo.epd"
  local ours = { build .. "/epaper", "convert", path, out, "--panel", "tcm-p102" }
  local peer = { PEER[1], PEER[2], "convert", path, out }
  local work = ('13-megapixel JPEG of %.1f MB to a 10.2" EPD file'):format(
    #system.read_file(path, 1 << 30) / 1e6
  )
  -- The same decoding as ours, and nothing else.
  local djpeg = { "djpeg", "-grayscale", "-scale", "1/4", "-outfile", folder .. "/bare.pgm", path }
  local our_time, peer_time, bare_time, inside, running =
    math.huge, math.huge, math.huge, math.huge, math.huge
  local function convert()
    local recipe = { width = 1024, height = 1280, levels = 2 }
    local photo <close> = image.load(path, { shrink_for = recipe })
    local shown <close> = photo:prepare(recipe)
    shown:save(out)
  end
  for _ = 1, 3 do
    our_time, peer_time =
      math.min(our_time, process_time(ours)), math.min(peer_time, process_time(peer))
    bare_time, inside =
      math.min(bare_time, process_time(djpeg)), math.min(inside, (best_of(8, convert)))
    running = math.min(running, tonumber(run(PEER, "time-convert", path, out)))
  end
  compare(work .. ": the command, against starting Python and Pillow", our_time, peer_time)
  compare("The same: in a running process, against Pillow in one", inside, running)
  for _, case in ipairs { { "in a running process", inside }, { "the command", our_time } } do
    local title = ("The same: %s, as a multiple of bare `djpeg`"):format(case[1])
    row(title, milliseconds(case[2]), milliseconds(bare_time), ("%.2f"):format(case[2] / bare_time))
  end

  local our_peak, peer_peak = bench.peak_megabytes(ours), bench.peak_megabytes(peer)
  row(
    work .. ", peak memory",
    ("%.1f MB"):format(our_peak),
    ("%.1f MB"):format(peer_peak),
    ("%.1f"):format(peer_peak / our_peak)
  )
end

local smooth, grainy = bench.photo "0.03", bench.photo "0.25"
local grey = image.load(smooth):fit(1024, 1280, { fit = "cover" })
bench_kernels(grey)
bench_types(grey)
bench_conversion(smooth)
bench_conversion(grainy)
