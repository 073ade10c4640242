-- Dithering, packing and converting a photograph, beside Pillow.
local image = require("epaper").image
local system = require("epaper.private.core").system

local build = assert(os.getenv "EPAPER_BUILD", "run the benchmarks with make bench")
local folder = build .. "/bench"
local PEER = { "/usr/bin/python3", "spec/bench/image_peer.py" }

local function run(program, ...)
  local words = { table.unpack(program) }
  table.move({ ... }, 1, select("#", ...), #words + 1, words)
  for index, word in ipairs(words) do
    words[index] = "'" .. word:gsub("'", "'\\''") .. "'"
  end
  local process = assert(io.popen("exec " .. table.concat(words, " ") .. " 2>&1"))
  local printed = process:read "a"
  assert(process:close(), printed)
  return printed
end

-- The best time of each piece of work. They take turns, so that a busy spell hits them all.
local function best_of(rounds, ...)
  local best = {}
  for _ = 1, rounds do
    for index, work in ipairs { ... } do
      local started = system.now()
      work()
      best[index] = math.min(best[index] or math.huge, system.now() - started)
    end
  end
  return table.unpack(best)
end

local function row(...)
  print("| " .. table.concat({ ... }, " | ") .. " |")
end

local function compare(work, ours, peer, target)
  local function milliseconds(seconds)
    return ("%.3g ms"):format(1000 * seconds)
  end
  row(work, milliseconds(ours), milliseconds(peer), ("%.1f"):format(peer / ours), target)
end

local function photo(grain)
  local path = ("%s/photo-%s.jpg"):format(folder, grain)
  if not system.file_kind(path) then
    run(PEER, "make-photo", path, grain)
  end
  return path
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
  compare("Floyd-Steinberg, 1024x1280", dither, tonumber(peer_dither), "4")
  compare("Pack 1024x1280 to one bit", pack, tonumber(peer_pack), "25")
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
      ("%.2f"):format(ours / plain),
      "at most 2"
    )
  end
end

local function bench_conversion(path)
  local out = folder .. "/photo.epd"
  local ours = { build .. "/epaper", "convert", path, out, "--panel", "tcm-p102" }
  local peer = { PEER[1], PEER[2], "convert", path, out }
  local work = ('13-megapixel JPEG of %.1f MB to a 10.2" EPD file'):format(
    #system.read_file(path, 1 << 30) / 1e6
  )
  local our_time, peer_time = best_of(15, function()
    run(ours)
  end, function()
    run(peer)
  end)
  compare(work .. ", whole process", our_time, peer_time, "3.5")

  local function megabytes(program)
    return run({ "/usr/bin/time", "-f", "%M" }, table.unpack(program)):match "(%d+)%s*$"
      * 1024
      / 1e6
  end
  local our_peak, peer_peak = megabytes(ours), megabytes(peer)
  row(
    work .. ", peak memory",
    ("%.1f MB"):format(our_peak),
    ("%.1f MB"):format(peer_peak),
    ("%.1f"):format(peer_peak / our_peak),
    "under 20 MB"
  )
end

system.make_folder(folder)
local smooth, grainy = photo "0.03", photo "0.25"
local grey = image.load(smooth):fit(1024, 1280, { fit = "cover" })
bench_kernels(grey)
bench_types(grey)
bench_conversion(smooth)
bench_conversion(grainy)
