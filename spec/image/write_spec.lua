local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

describe("writing", function()
  it("makes files that Pillow reads back", function()
    math.randomseed(1)
    local grey = pictures.noise(131, 37)
    local bilevel, expected, paths = grey:dither(), {}, {}
    for _, format in ipairs { "png", "bmp", "pnm", "pgm", "ppm", "pbm" } do
      for _, picture in ipairs { bilevel, format ~= "pbm" and grey or nil } do
        paths[#paths + 1] = pictures.saved(picture, "picture." .. format)
        expected[paths[#paths]] = picture:pixels()
      end
    end
    assert.same(expected, pictures.read_by_pillow(paths))
  end)

  it("takes one bit a pixel when that loses nothing, or when told to", function()
    local function depths(picture, options)
      return { picture:encode("png", options):byte(25), picture:encode("bmp", options):byte(29) }
    end
    local white, one_grey = image.new(40, 40), image.new(40, 40):set(39, 39, 254)
    assert.same({ 1, 1 }, depths(white))
    assert.same({ 8, 8 }, depths(one_grey))
    assert.same({ 8, 8 }, depths(white, { depth = 8 }))
    assert.same({ 1, 1 }, depths(one_grey, { depth = 1 }))
    helpers.raises("argument", "depth must be 1 or 8", white.encode, white, "png", { depth = 4 })
  end)

  it("packs from the left, with 1 for a grey below 128", function()
    local row = image.from_pixels(9, 1, "\127\128\255\255\255\255\255\0\0")
    assert.equal("P4\n9 1\n\x81\x80", row:encode "pbm")
  end)

  it("chooses the format by the ending in any case, or by name", function()
    local dot = image.new(1, 1)
    assert.equal("BM", helpers.read(pictures.saved(dot, "a.png.BMP")):sub(1, 2))
    assert.equal("P5", helpers.read(pictures.saved(dot, "a.png", { format = "pgm" })):sub(1, 2))
    helpers.raises("argument", "no ending", dot.save, dot, helpers.path "a.gif")
    helpers.raises("argument", 'unknown option "type"', dot.encode, dot, "png", { type = 2 })
  end)

  it("leaves the old file when it fails", function()
    local path, dot = helpers.write(helpers.path "old.epd", "old"), image.new(1, 1)
    helpers.raises("argument", "not 1x1", dot.save, dot, path)
    assert.equal("old", helpers.read(path))
  end)
end)

describe("an EPD file", function()
  it("has the guide's header, and by default the vendor's type for its size", function()
    local rest = ("\0"):rep(9)
    assert.equal(
      "\x33\x01\x90\x01\x2C\x01\x02" .. rest,
      image.new(400, 300):encode("epd"):sub(1, 16)
    )
    assert.equal(
      "\x3A\x01\xE0\x03\x20\x01\x04" .. rest,
      image.new(480, 800):encode("epd"):sub(1, 16)
    )
    assert.equal(
      "\x3D\x04\x00\x05\x00\x01\x00" .. rest,
      image.new(1024, 1280):encode("epd"):sub(1, 16)
    )
  end)

  it("puts each pixel where the guide's tables do", function()
    local function bit_of(x, type)
      local data = image.new(480, 800):set(x, 1, "black"):encode("epd", { type = type })
      local at = data:find("[^\0]", 17)
      return { byte = at - 17 - 60, value = data:byte(at) }
    end
    for place, x in ipairs { 0, 4, 1, 5, 2, 6, 3, 7 } do
      assert.same({ byte = 1, value = 256 >> (x + 1) }, bit_of(8 + x, 0))
      assert.same({ byte = 1, value = 256 >> place }, bit_of(8 + x, 2))
    end
    for place, x in ipairs { 6, 14, 4, 12, 2, 10, 0, 8 } do
      assert.same({ byte = 28, value = 256 >> place }, bit_of(16 + x, 4))
    end
    for place, x in ipairs { 1, 9, 3, 11, 5, 13, 7, 15 } do
      assert.same({ byte = 30, value = 256 >> place }, bit_of(464 + x, 4))
    end
  end)

  it("is read with the vendor's numbers for the types too", function()
    math.randomseed(2)
    local picture = pictures.noise(480, 800):dither()
    for _, type in ipairs { 2, 4 } do
      local file = picture:encode("epd", { type = type })
      assert.equal(picture, image.decode(file:sub(1, 6) .. string.char(type - 1) .. file:sub(8)))
    end
  end)

  it("has type 4 only for the 7.4 inch panel", function()
    local small = image.new(400, 300)
    helpers.raises("argument", "type 0 or 2, not 4", small.encode, small, "epd", { type = 4 })
    local file = small:encode "epd"
    helpers.raises("unsupported", "format 4", image.decode, file:sub(1, 6) .. "\4" .. file:sub(8))
  end)
end)

describe("an AdapTag packet", function()
  it("has a header of id, state, panel type and size", function()
    local function header(width, height, options)
      return image.new(width, height):encode("adaptag", options):sub(1, 8)
    end
    assert.equal("\0\0\xFF\0\x10\0\x60\0", header(128, 96))
    assert.equal("\xD1\x07\xAA\1\x19\0\x60\0", header(200, 96, { id = 2001, state = "shown" }))
    assert.equal("\0\0\xFF\2\x08\1\xB0\0", header(264, 176, { horizontal = "pixels" }))
    helpers.raises("argument", "not 96x128", header, 96, 128)
  end)

  it(
    "holds what the guide cuts from a 1-bit BMP: its rows as stored, less their padding",
    function()
      math.randomseed(3)
      local picture = pictures.noise(200, 96):dither()
      local rows = picture:encode("bmp"):sub(0x3E + 1):gsub("(" .. ("."):rep(25) .. ")...", "%1")
      assert.equal(rows, picture:encode("adaptag"):sub(9))
      assert.equal("\x7F", image.new(200, 96):set(0, 95, "black"):encode("adaptag"):sub(9, 9))
    end
  )

  it("is recognised even when its id spells another format's magic number", function()
    local picture = image.new(128, 96):circle(30, 30, 20)
    for _, magic in ipairs { "BM", "\xFF\xD8" } do
      assert.equal(picture, image.decode(picture:encode("adaptag", { id = ("<I2"):unpack(magic) })))
    end
  end)
end)
