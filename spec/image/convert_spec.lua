local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

describe("epaper convert", function()
  local source, photo

  setup(function()
    source = pictures.samples() .. "/RGB.png"
    photo = image.load(source)
  end)

  local function converted(from, name, ...)
    local out = helpers.path(name)
    local result = helpers.epaper { "convert", from, out, ... }
    assert.equal(0, result.status, result.err)
    return image.load(out), helpers.read(out), result
  end

  local function assert_fails(status, text, ...)
    local result = helpers.epaper { "convert", ... }
    assert.equal(status, result.status)
    assert.matches(text, result.err, 1, true)
    assert.equal("", result.out)
  end

  it("keeps the size and the greys when there is no panel", function()
    local picture, file = converted(source, "Café 100%.BMP")
    assert.equal(photo, picture)
    assert.equal("BM", file:sub(1, 2))
    assert.equal(photo:rotate(90), (converted(source, "out.png", "--rotate", "90")))
  end)

  it("dithers for a format that holds only black and white", function()
    assert.equal(photo:dither(), (converted(source, "out.pbm")))
    assert.equal(photo:dither(), (converted(source, "out.bmp", "--set", "depth=1")))
  end)

  it("gives a panel its size, levels and file", function()
    local picture, file = converted(source, "out.epd", "--panel", "tcm-p74")
    assert.equal(photo:prepare { width = 480, height = 800, levels = 2 }, picture)
    assert.equal(4, file:byte(7))
  end)

  it("passes a picture that suits the panel through unchanged", function()
    math.randomseed(6)
    local ready = pictures.noise(400, 300):dither()
    local path = pictures.saved(ready, "ready.png")
    local _, file = converted(path, "out.epd", "--panel", "tcm-p441", "--set", "type=0")
    assert.equal(ready:encode("epd", { type = 0 }), file)
  end)

  it("hands on every picture option", function()
    local words = {}
    local recipe = {
      fit = "none",
      rotate = 270,
      dither = "ordered",
      background = "black",
      gamma = 1.5,
      contrast = 2,
      levels = 4,
    }
    for name, value in pairs(recipe) do
      words[#words + 1] = ("--%s=%s"):format(name, value)
    end
    local picture =
      converted(source, "out.png", "--size", "150x90", "--invert", table.unpack(words))
    recipe.width, recipe.height, recipe.invert = 150, 90, true
    assert.equal(photo:prepare(recipe), picture)
  end)

  it("writes an AdapTag packet for a tag", function()
    local _, file = converted(source, "out.adaptag", "--size", "200x96", "--set", "id=2001")
    assert.equal(2001, (("<I2"):unpack(file)))
  end)

  it("works in a pipe", function()
    local result = helpers.epaper(
      { "convert", "-", "-", "--format", "pgm" },
      { stdin = helpers.read(source) }
    )
    assert.equal(photo:encode "pgm", result.out)
  end)

  it("reports as JSON", function()
    local _, file, result = converted(source, "out.png", "--json")
    local record = helpers.json_lines(result.out)[1]
    assert.same(
      { 203, 131, "png", #file },
      { record.width, record.height, record.format, record.bytes }
    )
  end)

  it("warns of an option that has nothing to act on", function()
    local _, _, result = converted(source, "out.png", "--dither", "ordered")
    assert.matches("--dither does nothing", result.err, 1, true)
  end)

  it("explains a wrong call", function()
    local out = helpers.path "out"
    assert_fails(2, "end it in .png", source, out .. ".gif")
    assert_fails(2, "not 203x131", source, out .. ".epd")
    assert_fails(2, "such as 400x300", source, out .. ".png", "--size", "big")
    assert_fails(2, "such as 1.5", source, out .. ".png", "--gamma", "1,5")
    assert_fails(2, "holds 2 levels", source, out .. ".pbm", "--levels", "4")
    assert_fails(2, 'unknown option "id"', source, out .. ".png", "--set", "id=1")
  end)

  it("leaves the old file when the picture is bad", function()
    local out = helpers.write(helpers.path "out.png", "old")
    local bad = helpers.write(helpers.path "bad.png", helpers.read(source):sub(1, 500))
    assert_fails(1, bad .. ": the PNG file is cut short", bad, out)
    assert.equal("old", helpers.read(out))
  end)
end)
