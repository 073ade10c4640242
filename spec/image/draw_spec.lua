local helpers = require "spec.support.helpers"
local image = require("epaper").image
local pictures = require "spec.image.pictures"

local assert_sketch, sketch = pictures.assert_sketch, pictures.sketch

describe("a line", function()
  it("includes both ends, whichever comes first", function()
    assert_sketch("##.... ..##.. ....##", image.new(6, 3):line(0, 0, 5, 2))
    assert_sketch("##.... ..##.. ....##", image.new(6, 3):line(5, 2, 0, 0))
    assert_sketch(".+ .+ +. +.", image.new(2, 4):line(0, 3, 1, 0, { color = 128 }))
    assert_sketch("... .#.", image.new(3, 2):line(1, 1, 1, 1))
  end)

  it("thickens to both sides, and has square ends", function()
    assert_sketch("..... .###. .###. .....", image.new(5, 4):line(1, 1, 3, 1, { thickness = 2 }))
    assert_sketch(".###. .###. .....", image.new(5, 3):line(2, 0, 2, 1, { thickness = 3 }))
    assert_sketch(
      [[
        ..#...
        .###..
        #####.
        .#####
        ..###.
        ...#..
      ]],
      image.new(6, 6):line(1, 1, 4, 4, { thickness = 3 })
    )
  end)

  it("has no fill", function()
    local dot = image.new(1, 1)
    helpers.raises("argument", 'unknown option "fill"', dot.line, dot, 0, 0, 0, 0, { fill = 0 })
  end)
end)

describe("a rectangle", function()
  it("is an outline, a filling, or both", function()
    assert_sketch(".### .#.# .###", image.new(4, 3):rectangle(1, 0, 3, 3))
    assert_sketch(".+++ .+++ .+++", image.new(4, 3):rectangle(1, 0, 3, 3, { fill = 128 }))
    assert_sketch(
      ".### .#+# .###",
      image.new(4, 3):rectangle(1, 0, 3, 3, { fill = 128, color = 0 })
    )
  end)

  it("thickens inwards", function()
    assert_sketch(
      "##### ##### ##.## ##### #####",
      image.new(5, 5):rectangle(0, 0, 5, 5, { thickness = 2 })
    )
    assert_sketch(".##. .##.", image.new(4, 2):rectangle(1, 0, 2, 2, { thickness = 9 }))
  end)

  it("rounds its corners no further than its sides allow", function()
    for _, radius in ipairs { 2, 500 } do
      local drawn = image.new(6, 4):rectangle(0, 0, 6, 4, { radius = radius })
      assert_sketch(".####. #....# #....# .####.", drawn)
    end
  end)

  it("of no width draws nothing", function()
    assert_sketch("..", image.new(2, 1):rectangle(0, 0, 0, 1):rectangle(0, 0, 0, 1, { fill = 0 }))
  end)
end)

describe("a circle", function()
  it("covers the pixels within half a pixel of its radius", function()
    for radius = 0, 20 do
      local expected = pictures.painted(45, 45, function(x, y)
        local distance = math.sqrt((x - 22) ^ 2 + (y - 22) ^ 2)
        return distance > radius + 0.5 and 255 or distance > radius - 2.5 and 0 or 128
      end)
      local style = { color = "black", fill = 128, thickness = 3 }
      assert.equal(expected, image.new(45, 45):circle(22, 22, radius, style))
    end
  end)
end)

describe("pasting", function()
  it("is clipped on every side", function()
    local tile = sketch "#+ +#"
    assert_sketch(
      "#.. ... ..#",
      image.new(3, 3):paste(tile, -1, -1):paste(tile, 2, 2):paste(tile, 9, 0)
    )
  end)

  it("moves a picture over itself", function()
    for _, shift in ipairs { -1, 1 } do
      local picture = sketch "#+. .#+ +.."
      local expected = picture:copy():paste(picture, shift, shift)
      assert.equal(expected, picture:paste(picture, shift, shift))
    end
  end)
end)

describe("drawing", function()
  it("takes shapes far larger than the picture", function()
    local far = 1000000
    assert_sketch("#. .#", image.new(2, 2):line(-far, -far, far, far))
    assert_sketch("## ##", image.new(2, 2):line(far, -far, -far, far, { thickness = far }))
    assert_sketch(".# .#", image.new(2, 2):circle(far, 0, far - 1))
    local dot = image.new(1, 1)
    helpers.raises("argument", "x must be", dot.circle, dot, far + 1, 0, 1)
  end)
end)
