local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

-- Reads the suite's table of which reference pictures are right for each file.
local function bmp_suite(folder, set)
  local cases, wanted = {}, {}
  for line in io.lines(folder .. "/SOURCES.txt") do
    local name = line:match("^(" .. set .. "/%S+%.bmp) ")
    if name then
      cases[#cases + 1] = { name = name }
      for reference in line:gmatch "ref/%S+" do
        table.insert(cases[#cases], folder .. "/" .. reference)
        table.insert(wanted, folder .. "/" .. reference)
      end
    end
  end
  return cases, pictures.read_by_pillow(wanted)
end

local function least_distance(picture, case, greys)
  local pixels, least = picture:pixels(), math.huge
  for _, reference in ipairs(case) do
    if #greys[reference] == #pixels then
      least = math.min(least, pictures.distance(greys[reference], pixels))
    end
  end
  return least
end

describe("BMP Suite", function()
  helpers.it_with_reference("has all of its good set read exactly", function(reference)
    local folder = reference .. "/bmpsuite"
    local cases, greys = bmp_suite(folder, "g")
    assert.equal(27, #cases)
    for _, case in ipairs(cases) do
      assert.equal(
        0,
        least_distance(image.load(folder .. "/" .. case.name), case, greys),
        case.name
      )
    end
  end)

  helpers.it_with_reference("has its questionable set read right or refused", function(reference)
    local REFUSED = {
      ["q/pal1huffmsb.bmp"] = "fax",
      ["q/rgb24prof2.bmp"] = "colour profile",
      ["q/rgba64.bmp"] = "64 bits",
    }
    local folder = reference .. "/bmpsuite"
    local cases, greys = bmp_suite(folder, "q")
    assert.equal(43, #cases)
    for _, case in ipairs(cases) do
      local path = folder .. "/" .. case.name
      if REFUSED[case.name] then
        helpers.raises("unsupported", REFUSED[case.name], image.load, path)
      else
        local distance = least_distance(image.load(path), case, greys)
        assert(distance <= 1, case.name .. " is off by " .. distance)
      end
    end
  end)
end)

describe("PngSuite", function()
  helpers.it_with_reference("is read as Pillow reads it", function(reference)
    local paths = pictures.files(reference .. "/pngsuite", "%.png$")
    assert.equal(160, #paths)
    for path, greys in pairs(pictures.read_by_pillow(paths)) do
      -- Pillow cuts 16-bit colour and alpha where we round.
      pictures.assert_close(greys, image.load(path), path:find "16%.png$" and 2 or 1, path)
    end
  end)
end)

describe("photographs with an EXIF orientation", function()
  helpers.it_with_reference("come out as Pillow turns them", function(reference)
    local paths = pictures.files(reference .. "/exif", "%.jpg$")
    assert.equal(12, #paths)
    for path, greys in pairs(pictures.read_by_pillow(paths)) do
      local photo = image.load(path)
      assert.equal(path:find "Landscape" and 1800 or 1200, photo.width, path)
      assert(greys == photo:pixels(), path)
    end
  end)
end)

describe("EPD files of other converters", function()
  helpers.it_with_reference("are read, and written byte for byte", function(reference)
    local paths = pictures.files(reference .. "/tcm", "%-type%d%-hdr%d%d%.epd$")
    assert.equal(10, #paths)
    for _, path in ipairs(paths) do
      local stem, type = path:match "^(.*)%.%a+%-type(%d)"
      local source, theirs = image.load(stem .. ".pbm"), helpers.read(path)
      assert(source == image.load(path), path)
      -- The vendor numbers the types differently from its own guide.
      local expected = theirs:sub(1, 6) .. string.char(tonumber(type)) .. theirs:sub(8)
      assert(expected == source:encode("epd", { type = tonumber(type) }), path)
    end
  end)

  helpers.it_with_reference("equal the pictures that they were made from", function(reference)
    for _, name in ipairs { "p74_fox_hdr03", "p74_yes_hdr03" } do
      local stem = reference .. "/tcm/" .. name
      assert(image.load(stem .. ".png"):dither { method = "none" } == image.load(stem .. ".epd"))
    end
  end)
end)
