-- What must hold for any picture. The seeds are fixed, so a failure can be repeated.
local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

local random = math.random

local function pick(list)
  return list[random(#list)]
end

local function for_random_pictures(name, check)
  it(name, function()
    for seed = 1, 60 do
      math.randomseed(seed)
      assert(check(pictures.noise(random(150), random(90))), "failed with seed " .. seed)
    end
  end)
end

describe("for random pictures,", function()
  for_random_pictures("files give back what was written", function(picture)
    local bilevel = picture:dither()
    return image.decode(picture:encode(pick { "png", "bmp", "pnm", "pgm", "ppm" })) == picture
      and image.decode(bilevel:encode(pick { "png", "bmp", "pnm", "pbm" })) == bilevel
  end)

  for_random_pictures("panels' files give back what was written", function(picture)
    local format, width, height, options = table.unpack(pick {
      { "epd", 400, 300, { type = pick { 0, 2 } } },
      { "epd", 480, 800, { type = pick { 0, 2, 4 } } },
      { "epd", 1024, 1280 },
      { "adaptag", 128, 96, { id = random(0, 65535) } },
      { "adaptag", 200, 96, { state = "shown" } },
      { "adaptag", 264, 176, { horizontal = "pixels" } },
    })
    local shown = picture:prepare { width = width, height = height, levels = 2, fit = "stretch" }
    return image.decode(shown:encode(format, options)) == shown
  end)

  for_random_pictures("a quarter turn moves every pixel to its place", function(picture)
    return picture:rotate(90)
      == pictures.painted(picture.height, picture.width, function(x, y)
        return picture:get(y, picture.height - 1 - x)
      end)
  end)

  for_random_pictures("turns and flips compose", function(picture)
    return picture:rotate(90):rotate(270) == picture
      and picture:flip("horizontal"):flip "vertical" == picture:rotate(90):rotate(90)
  end)

  for_random_pictures("shrinking keeps the mean grey", function(picture)
    local small = picture:fit(random(picture.width), random(picture.height), { fit = "stretch" })
    return math.abs(pictures.mean(small) - pictures.mean(picture)) <= 1
  end)

  for_random_pictures("what is prepared has its size and passes through again", function(picture)
    local recipe = {
      width = random(200),
      height = random(200),
      levels = pick { 2, 4, 8, 16, 256 },
      fit = pick { "contain", "cover", "stretch", "none" },
      dither = pick { "floyd-steinberg", "atkinson", "ordered", "none" },
      rotate = 90 * random(0, 3),
    }
    local once = picture:prepare(recipe)
    recipe.rotate = nil
    return once.width == recipe.width
      and once.height == recipe.height
      and once:prepare(recipe) == once
  end)

  for_random_pictures("a clipped shape is a crop of the whole one", function(picture)
    local MARGIN = 200
    local large = image.new(picture.width + 2 * MARGIN, picture.height + 2 * MARGIN)
    large:paste(picture, MARGIN, MARGIN)
    local x, y, a, b = random(-50, 150), random(-50, 100), random(0, 150), random(0, 150)
    local thickness = random(12)
    for canvas, shift in pairs { [picture] = 0, [large] = MARGIN } do
      canvas:rectangle(x + shift, y + shift, a, b, { radius = b // 3, thickness = thickness })
      canvas:circle(y + shift, x + shift, a // 2, { fill = 9 })
      canvas:line(x + shift, y + shift, a + shift, b + shift, { thickness = thickness })
    end
    return large:crop(MARGIN, MARGIN, picture.width, picture.height) == picture
  end)
end)

describe("the vector kernels", function()
  it("give the same bytes as the plain ones", function()
    local result = helpers.run { helpers.build .. "/kernels_check" }
    assert.equal(0, result.status, result.err)
  end)
end)
