-- Photographs in six inks, beside Pillow as Pimoroni's inky calls it.
-- docs/color.md has the measure.
local bench = require "spec.bench.support"
local epaper = require "epaper"

local PEER = { "/usr/bin/python3", "spec/bench/color_peer.py" }
local SIX = { inks = epaper.panel_info("waveshare-7.3e").inks }

-- From Debian's lomiri-wallpapers-16.04 and -20.04.
local PHOTOS = {
  "Bridge_by_Sander_Klootwijk",
  "Dragonfly_by_Bolly",
  "Kleiber_by_Lukas_Baubkus",
  "Wine_by_Jakkub_Mede",
  "aitzgorri_by_Aitzol_Berasategi",
  "friends_by_Aitzol_Berasategi",
  "life_by_Aitzol_Berasategi",
  "picosdeeuropa_by_Aitzol_Berasategi",
  "seeding_by_Clements_Engelhardt",
  "sunset_by_Aitzol_Berasategi",
}

local function numbers_in(text)
  local numbers = {}
  for word in text:gmatch "%S+" do
    numbers[#numbers + 1] = assert(tonumber(word), text)
  end
  return table.unpack(numbers)
end

-- Each result is a pair: ours, and Pillow's.
local function measure(name)
  local cropped, dots = bench.folder .. "/cropped.ppm", bench.folder .. "/dots.ppm"
  bench.run(PEER, "crop", ("/usr/share/backgrounds/%s.jpg"):format(name), cropped)
  local photo = epaper.image.load(cropped, { color = true })
  photo:dither(SIX):save(dots)
  local ours_a, theirs_a, ours_b, theirs_b = numbers_in(bench.run(PEER, "judge", cropped, dots))
  local ours, theirs = math.huge, math.huge
  for _ = 1, 8 do
    ours = math.min(ours, (bench.best_of(60, function()
      photo:dither(SIX):close()
    end)))
    theirs = math.min(theirs, numbers_in(bench.run(PEER, "time", cropped)))
  end
  return {
    a = { ours_a, theirs_a },
    b = { ours_b, theirs_b },
    time = { 1000 * ours, 1000 * theirs },
  }
end

local results = {}
for index, name in ipairs(PHOTOS) do
  results[index] = measure(name)
end

local function summarise(work, key, unit, is_speed)
  local ours, theirs, least, most = 0, 0, math.huge, 0
  for _, result in ipairs(results) do
    local own, other = table.unpack(result[key])
    local ratio = is_speed and other / own or own / other
    ours, theirs = ours + own / #results, theirs + other / #results
    least, most = math.min(least, ratio), math.max(most, ratio)
  end
  bench.row(
    ("%s, over %d photographs of 800x480"):format(work, #results),
    ("%.2f%s"):format(ours, unit),
    ("%.2f%s"):format(theirs, unit),
    ("%.2f to %.2f"):format(least, most)
  )
end

summarise("Error in six inks, judged in inks A", "a", "", false)
summarise("The same dots, judged in inks B", "b", "", false)
summarise("Dither to six inks", "time", " ms", true)

for _, fit in ipairs { "contain", "cover" } do
  local show = { bench.build .. "/epaper", "show", bench.photo "0.25", "--fit", fit }
  table.move({ "--panel", "waveshare-13.3e" }, 1, 2, #show + 1, show)
  local work = '13-megapixel JPEG shown on a simulated 13.3" in six inks, fit %s, peak memory'
  bench.row(work:format(fit), ("%.1f MB"):format(bench.peak_megabytes(show)), "", "")
end
