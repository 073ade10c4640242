-- Colours in layouts, on panels that have them and on panels that do not.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local BLACK, WHITE, RED, YELLOW = 0, 255, "#ff0000", "#ffff00"

local function target_with(...)
  return { width = 296, height = 128, dpi = 111, inks = { "black", "white", ... } }
end

local function colors_in(image)
  local seen = {}
  for y = 0, image.height - 1 do
    for x = 0, image.width - 1 do
      seen[image:get(x, y)] = true
    end
  end
  return seen
end

-- The ground, and the one other colour that is on it.
local function ground_and_figure(tree, ...)
  local image = ui.render(tree, target_with(...))
  local ground, others = image:get(0, 0), colors_in(image)
  others[ground] = nil
  assert.is_nil(next(others, (next(others))), "there is a third colour")
  return { ground, (next(others)) }
end

local function text(background, color)
  return ui.text { "Sale", size = 40, padding = 9, background = background, color = color }
end

describe("a layout's colour", function()
  for _, case in ipairs {
    -- background, color, the panel's inks, and what is drawn
    { nil, "red", { "red" }, { WHITE, RED } },
    { nil, "#c01010", { "red" }, { WHITE, RED } },
    { nil, "orange", { "red" }, { WHITE, RED } },
    { nil, "accent", { "red", "yellow" }, { WHITE, RED } },
    { nil, "accent", { "yellow" }, { WHITE, YELLOW } },
    { nil, "accent", {}, { WHITE, BLACK } },
    { nil, "red", { "yellow" }, { WHITE, BLACK } },
    { nil, "yellow", { "red" }, { WHITE, BLACK } },
    { nil, "blue", { "red" }, { WHITE, BLACK } },
    { "red", nil, { "red" }, { RED, WHITE } },
    { "red", "black", { "red" }, { RED, BLACK } },
    { "red", "black", {}, { BLACK, WHITE } },
    { "yellow", nil, { "yellow" }, { YELLOW, BLACK } },
    { "yellow", "red", { "red", "yellow" }, { YELLOW, RED } },
    { "yellow", "red", {}, { WHITE, BLACK } },
    { "accent", "black", { "red" }, { RED, BLACK } },
    { "accent", "white", { "yellow" }, { YELLOW, BLACK } },
    { "black", "red", {}, { BLACK, WHITE } },
    { "red", "orange", { "red" }, { RED, WHITE } },
  } do
    it(
      ("%s behind %s is legible with {%s}"):format(case[1], case[2], table.concat(case[3], ", ")),
      function()
        assert.same(case[4], ground_and_figure(text(case[1], case[2]), table.unpack(case[3])))
      end
    )
  end

  it("stays legible in a child, and over another layer", function()
    assert.same(
      { BLACK, WHITE },
      ground_and_figure(ui.column { background = "red", text(nil, "black") })
    )
    local layers = ui.overlay { ui.space { background = "red" }, text() }
    assert.same({ RED, BLACK }, ground_and_figure(layers, "red"))
    assert.same({ BLACK, WHITE }, ground_and_figure(layers))
  end)

  it("is refused if it is none, or hides the text on a panel that has it", function()
    helpers.raises("argument", '"accent", "#rrggbb"', text, "pink")
    helpers.raises(
      "argument",
      "same as its background",
      ui.render,
      text("red", "red"),
      target_with "red"
    )
    helpers.raises("argument", "an ink must be one of", ui.render, text(), target_with "pink")
  end)

  it("is never dithered on a canvas, but is in a picture", function()
    local canvas = ui.canvas {
      function(surface)
        surface:fill("#e02020"):rectangle(9, 9, 9, 9, { fill = "accent" })
      end,
      grow = 1,
    }
    assert.same(
      { WHITE, YELLOW },
      ground_and_figure(
        ui.column {
          padding = 1,
          background = "white",
          ui.canvas {
            function(surface)
              surface:fill "accent"
            end,
            grow = 1,
          },
        },
        "yellow"
      )
    )
    assert.same(
      { [RED] = true },
      colors_in(ui.render(canvas, target_with "red", { on_warning = function() end }))
    )
    local path = helpers.path "pink.png"
    epaper.image.new(296, 128, "#ffb0b0"):save(path)
    local seen = colors_in(ui.render(ui.image { path }, target_with "red"))
    assert(seen[RED] and seen[WHITE])
  end)

  it("leaves bars black on white", function()
    for _, ink in ipairs { "red", "yellow" } do
      local tree = ui.column {
        background = ink,
        color = "accent",
        padding = 8,
        ui.barcode { "4006381333931", digits = false },
      }
      local image = ui.render(tree, target_with(ink))
      assert.same({ [BLACK] = true, [WHITE] = true }, colors_in(image:crop(20, 20, 200, 4)))
      assert.same({ "EAN-13:4006381333931" }, support.scan { image })
    end
  end)

  it("reaches the layout as the target's inks", function()
    local seen
    ui.label(function(_, target)
      seen = target.inks
      return text()
    end, {}, "waveshare-2.13b-v4")
    assert.same({ "black", "white", "red" }, seen)
  end)
end)

describe("the built-in layouts", function()
  local function colors_of(layout, former_price, ...)
    local item = support.item { name = "Tea", price = "2.49", former_price = former_price }
    local seen = colors_in((support.label(layout, item, target_with(...))))
    return { red = seen[RED], yellow = seen[YELLOW] }
  end

  it("keep colour for offers", function()
    for _, layout in ipairs { "shelf", "spec" } do
      assert.same({}, colors_of(layout, nil, "red", "yellow"))
    end
    for _, layout in ipairs { "shelf", "promo", "spec" } do
      assert.same({ red = true }, colors_of(layout, "2.99", "red"))
      assert.same({ yellow = true }, colors_of(layout, "2.99", "yellow"))
    end
    assert.same({ red = true, yellow = true }, colors_of("shelf", "2.99", "red", "yellow"))
  end)
end)
