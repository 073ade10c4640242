local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

local assert_sketch, sketch = pictures.assert_sketch, pictures.sketch

describe("moving pixels", function()
  local flag = sketch "##+ #.."

  it("rotates clockwise", function()
    assert_sketch("## .# .+", flag:rotate(90))
    assert_sketch("..# +##", flag:rotate(180))
    assert_sketch("+. #. ##", flag:rotate(-90))
    helpers.raises("argument", "a multiple of 90", flag.rotate, flag, 45)
  end)

  it("flips", function()
    assert_sketch("+## ..#", flag:flip "horizontal")
    assert_sketch("#.. ##+", flag:flip "vertical")
  end)

  it("crops, inside the picture only", function()
    assert_sketch("#+ ..", flag:crop(1, 0, 2, 2))
    helpers.raises("argument", "not inside the picture of 3x2", flag.crop, flag, 1, 0, 3, 1)
  end)
end)

describe("fitting", function()
  local bar = sketch "#++# #++#"

  it("contains, covers, stretches or only centres", function()
    assert_sketch(".... #++# #++# ....", bar:fit(4, 4))
    assert_sketch("#### #++# #++# ####", bar:fit(4, 4, { background = "black" }))
    assert_sketch("++ ++", bar:fit(2, 2, { fit = "cover" }))
    assert_sketch("#++# #++# #++#", bar:fit(4, 3, { fit = "stretch" }))
    assert_sketch(".. ++ ++ ..", bar:fit(2, 4, { fit = "none" }))
  end)

  it("averages all that a new pixel covers", function()
    assert.equal("\30\150", image.from_pixels(3, 1, "\0\90\180"):fit(2, 1):pixels())
    local stripes = pictures.painted(1000, 10, function(x)
      return x % 10 == 0 and 0 or 250
    end)
    assert.same({ 225 }, pictures.greys(stripes:fit(20, 3, { fit = "stretch" })))
  end)

  it("shrinks and enlarges as Pillow does", function()
    math.randomseed(4)
    local source = pictures.noise(210, 231)
    local path = pictures.saved(source, "source.pgm")
    pictures.assert_close(pictures.pillow("shrink", path, 3), source:fit(70, 77), 1)
    local enlarged = source:fit(333, 300, { fit = "stretch" })
    pictures.assert_close(pictures.pillow("enlarge", path, 333, 300), enlarged, 1)
  end)

  it("keeps the edges of a black-and-white picture sharp", function()
    assert_sketch("###... ###... ###...", sketch("#."):fit(6, 3))
  end)

  it("copes with the most extreme shapes", function()
    local thread = image.new(65500, 1, 77)
    assert.same({ 77 }, pictures.greys(thread:fit(1, 1)))
    assert.same({ 77, 255 }, pictures.greys(thread:fit(20, 20)))
    assert.same({ 77 }, pictures.greys(thread:rotate(90):fit(65500, 2, { fit = "cover" })))
  end)
end)

describe("tone", function()
  local ramp = image.from_pixels(4, 1, "\0\64\160\255")

  it("inverts", function()
    assert.equal("\255\191\95\0", ramp:invert():pixels())
  end)

  it("lightens by gamma and hardens by contrast", function()
    assert.equal("\0\128\202\255", ramp:adjust({ gamma = 2 }):pixels())
    assert.equal("\0\32\176\255", ramp:adjust({ contrast = 1.5 }):pixels())
    helpers.raises("argument", "gamma must be", ramp.adjust, ramp, { gamma = 0 })
  end)
end)

describe("dithering", function()
  local METHODS = { "floyd-steinberg", "atkinson", "ordered", "none" }
  local ramp = pictures.painted(256, 40, function(x)
    return x
  end)

  -- As the textbooks have it: each pixel hands its error on, here in undivided shares.
  local function diffused(source, levels, divisor, shares)
    local errors, stride = {}, source.width + 4
    return pictures.painted(source.width, source.height, function(x, y)
      local wanted = source:get(x, y) + ((errors[y * stride + x] or 0) + divisor // 2) // divisor
      local shown =
        math.floor(math.floor(wanted * (levels - 1) / 255 + 0.5) * 255 / (levels - 1) + 0.5)
      for _, share in ipairs(shares) do
        local at = (y + share[2]) * stride + x + share[1]
        errors[at] = (errors[at] or 0) + share[3] * (wanted - shown)
      end
      return shown
    end)
  end

  for _, levels in ipairs { 2, 4, 8, 16 } do
    it(("to %d levels follows Floyd and Steinberg, and Atkinson"):format(levels), function()
      math.randomseed(levels)
      local source = pictures.noise(83, 37)
      local floyd = { { 1, 0, 7 }, { -1, 1, 3 }, { 0, 1, 5 }, { 1, 1, 1 } }
      local atkinson =
        { { 1, 0, 1 }, { 2, 0, 1 }, { -1, 1, 1 }, { 0, 1, 1 }, { 1, 1, 1 }, { 0, 2, 1 } }
      assert.equal(diffused(source, levels, 16, floyd), source:dither { levels = levels })
      assert.equal(
        diffused(source, levels, 8, atkinson),
        source:dither { levels = levels, method = "atkinson" }
      )
    end)

    it(("to %d levels uses just those, and then changes nothing more"):format(levels), function()
      local expected = {}
      for index = 1, levels do
        expected[index] = math.floor((index - 1) * 255 / (levels - 1) + 0.5)
      end
      local done = ramp:dither { levels = levels }
      for _, method in ipairs(METHODS) do
        assert.same(expected, pictures.greys(ramp:dither { levels = levels, method = method }))
        assert.equal(done, done:dither { levels = levels, method = method })
      end
    end)
  end

  it("keeps the mean grey", function()
    for _, method in ipairs { "floyd-steinberg", "ordered" } do
      for _, grey in ipairs { 12, 100, 128, 243 } do
        assert.near(grey, pictures.mean(image.new(128, 128, grey):dither { method = method }), 2)
      end
    end
  end)

  it("spreads an ordered middle grey as a chequerboard", function()
    assert_sketch(".#.# #.#.", image.new(4, 2, 128):dither { method = "ordered" })
  end)

  it("leaves no specks on black or white beside a grey", function()
    math.randomseed(5)
    local mixed = pictures.noise(64, 64)
    mixed
      :rectangle(20, 20, 20, 20, { fill = "white" })
      :rectangle(40, 20, 20, 20, { fill = "black" })
    for _, method in ipairs(METHODS) do
      assert.equal(
        mixed:crop(20, 20, 40, 20),
        mixed:dither({ method = method }):crop(20, 20, 40, 20)
      )
    end
  end)

  it("refuses other numbers of levels", function()
    helpers.raises("argument", "levels must be 2, 4, 8, 16", ramp.dither, ramp, { levels = 3 })
  end)
end)

describe("preparing", function()
  it("rotates before it fits, and leaves the margins alone", function()
    local options = { width = 3, height = 2, rotate = 90, invert = true, levels = 2 }
    assert_sketch(".#. ...", sketch(".#"):prepare(options))
  end)

  it("works out a side that is left out", function()
    local picture = image.new(300, 200, "black")
    assert.equal(image.new(100, 67, "black"), picture:prepare { width = 100 })
    assert.equal(image.new(20, 30, "black"), picture:prepare { height = 30, rotate = 90 })
    assert.equal(picture:rotate(90), picture:prepare { rotate = 90 })
  end)
end)
