-- What the image specs share: made-up pictures, comparisons, and Pillow's opinion.
local assert = require "luassert"
local helpers = require "spec.support.helpers"
local image = require("epaper").image
local lfs = require "lfs"

local pictures = {}

function pictures.painted(width, height, grey_at)
  local rows = {}
  for y = 0, height - 1 do
    local row = {}
    for x = 0, width - 1 do
      row[x + 1] = grey_at(x, y)
    end
    rows[y + 1] = string.char(table.unpack(row))
  end
  return image.from_pixels(width, height, table.concat(rows))
end

-- Follows math.randomseed.
function pictures.noise(width, height)
  local words = {}
  for index = 1, width * height // 8 + 1 do
    words[index] = ("j"):pack(math.random(0))
  end
  return image.from_pixels(width, height, table.concat(words):sub(1, width * height))
end

local GREYS = { ["#"] = "\0", ["+"] = "\128", ["."] = "\255" }
local SIGNS = { ["\0"] = "#", ["\128"] = "+", ["\255"] = "." }

-- A picture from rows of # (black), + (grey) and . (white), with blanks between the rows.
function pictures.sketch(text)
  local pixels = text:gsub("%s", ""):gsub(".", GREYS)
  local width = #text:match "%S+"
  return image.from_pixels(width, #pixels // width, pixels)
end

function pictures.assert_sketch(expected, picture)
  local drawn = picture:pixels():gsub(".", SIGNS):gsub(("."):rep(picture.width), "%0\n")
  assert.equal(expected:gsub("%s*(%S+)%s*", "%1\n"), drawn)
end

-- The largest difference between two strings of greys.
function pictures.distance(a, b)
  assert.equal(#a, #b)
  local worst = 0
  for at = 1, a == b and 0 or #a do
    worst = math.max(worst, math.abs(a:byte(at) - b:byte(at)))
  end
  return worst
end

function pictures.assert_close(expected, picture, tolerance, what)
  local distance = pictures.distance(expected, picture:pixels())
  assert(distance <= tolerance, ("%s is off by %d"):format(what or "a pixel", distance))
end

function pictures.mean(picture)
  local pixels, sum = picture:pixels(), 0
  for at = 1, #pixels do
    sum = sum + pixels:byte(at)
  end
  return sum / #pixels
end

-- The greys that occur, in order.
function pictures.greys(picture)
  local pixels, found = picture:pixels(), {}
  for grey = 0, 255 do
    found[#found + 1] = pixels:find(string.char(grey), 1, true) and grey or nil
  end
  return found
end

function pictures.files(folder, pattern)
  local paths = {}
  for name in lfs.dir(folder) do
    paths[#paths + 1] = name:find(pattern) and folder .. "/" .. name or nil
  end
  table.sort(paths)
  return paths
end

function pictures.saved(picture, name, options)
  local path = helpers.path(name)
  picture:save(path, options)
  return path
end

function pictures.pillow(...)
  local result = helpers.run { "/usr/bin/python3", "spec/image/pillow.py", ... }
  assert.equal(0, result.status, result.err)
  return result.out
end

-- Pillow's greys for each file, by path.
function pictures.read_by_pillow(paths)
  local printed, at, greys = pictures.pillow("read", table.unpack(paths)), 1, {}
  for _, path in ipairs(paths) do
    greys[path], at = ("<s4"):unpack(printed, at)
  end
  return greys
end

local samples

-- A folder of files that Pillow wrote.
function pictures.samples()
  if not samples then
    samples = helpers.folder()
    pictures.pillow("write_samples", samples)
  end
  return samples
end

return pictures
