local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

local ink_of, render = support.ink_of, support.render

local function block(options)
  options.background = "black"
  return ui.space(options)
end

describe("rows and columns", function()
  it("place children after padding and gaps", function()
    local tree = ui.column { padding = { 1, 2, 3, 4 }, gap = 5, ui.space { height = 10 }, block {} }
    assert.same({ 4, 16, 194, 81 }, ink_of(tree))
    tree = ui.row { padding = { 6, 8 }, gap = 5, ui.space { width = 10 }, block { width = 30 } }
    assert.same({ 23, 6, 30, 88 }, ink_of(tree))
  end)

  it("share spare room by weight", function()
    assert.same({ 50, 0, 150, 100 }, ink_of(ui.row { ui.space {}, block { grow = 3 } }))
    assert.same({ 0, 0, 200, 20 }, ink_of(ui.column { block { grow = 1 }, ui.space { grow = 4 } }))
  end)

  it("align along and across", function()
    local square = block { width = 20, height = 10 }
    for _, stack in ipairs { ui.row, ui.column, ui.overlay } do
      assert.same({ 90, 90, 20, 10 }, ink_of(stack { align = "center", valign = "bottom", square }))
      assert.same({ 180, 45, 20, 10 }, ink_of(stack { align = "right", valign = "center", square }))
      assert.same({ 0, 45, 20, 10 }, ink_of(stack { valign = "middle", square }))
      assert.same({ 0, 0, 30, 10 }, ink_of(stack { block { width = "30px", height = "10px" } }))
    end
  end)

  it("take sizes in millimetres, points and percent of the parent", function()
    local tree = ui.row { padding = 10, block { width = "25.4mm", height = "36pt" } }
    local image, warnings = render(tree, 300, 100, 2, 100)
    assert.same({ 10, 10, 100, 50 }, support.ink(image))
    assert.same({}, warnings)
    local half = ui.row { grow = 1, block { width = "50%", height = "25%" } }
    assert.same({ 100, 0, 50, 25 }, ink_of(ui.row { ui.space { width = 100 }, half }))
  end)

  it("warn of millimetres on a panel of unknown dpi", function()
    local _, warnings = render(ui.row { block { width = "5mm" }, block { width = "5mm" } })
    assert.equal(1, #warnings)
    assert.matches("dpi is unknown", warnings[1])
  end)

  it("skip absent children and empty elements, with their gaps", function()
    local tree = ui.column { gap = 9, nil, false, ui.text { nil }, ui.barcode {}, block {} }
    assert.same({ 0, 0, 200, 100 }, ink_of(tree))
  end)

  it("keep an empty element that grows as a space", function()
    local tree = ui.row { ui.text { nil, grow = 1 }, block { width = 10 } }
    assert.same({ 190, 0, 10, 100 }, ink_of(tree))
  end)

  it("drop the optional children that have no room, and no others", function()
    local function tree(height)
      local optional = block { height = height, optional = true }
      return ui.column { ui.space { height = 60 }, optional, block { height = 5 } }
    end
    assert.same({ 0, 60, 200, 40 }, ink_of(tree(35)))
    assert.same({ 0, 60, 200, 5 }, ink_of(tree(36)))
  end)

  it("stack a row that is too narrow", function()
    local wide = block { width = 120, height = 10 }
    assert.same({ 0, 0, 120, 22 }, ink_of(ui.row { gap = 2, wide, wide }))
  end)

  it("refuse what cannot fit", function()
    local tree = ui.column { block { height = 60 }, block { height = 41 } }
    helpers.raises("no_room", "101 pixels high, but has 100", render, tree)
    helpers.raises("no_room", "201 pixels wide", render, ui.row { block { width = 201 } })
  end)

  it("are measured without drawing", function()
    local tree =
      ui.row { padding = 3, gap = 2, block { width = 9, height = 7 }, block { width = 5 } }
    assert.same({ 22, 13 }, { ui.measure(tree, { width = 200, height = 100 }) })
  end)
end)

describe("overlays", function()
  it("pin children to edges", function()
    local function pinned(options)
      return ink_of(ui.overlay { block(options) })
    end
    assert.same({ 7, 9, 20, 10 }, pinned { left = 7, top = 9, width = 20, height = 10 })
    assert.same({ 173, 80, 20, 10 }, pinned { right = 7, bottom = "10%", width = 20, height = 10 })
    assert.same({ 7, 1, 190, 97 }, pinned { left = 7, right = 3, top = 1, bottom = 2 })
  end)

  it("draw later children on top", function()
    local image = render(ui.overlay { block {}, ui.space { background = "white", width = 50 } })
    assert.same({ 50, 0, 150, 100 }, support.ink(image))
  end)

  it("alone take pins", function()
    helpers.raises("argument", "only in a ui.overlay", ui.row, { block { left = 3 } })
  end)
end)

describe("decoration", function()
  it("draws borders inside the box, and keeps the content clear of them", function()
    local image = render(ui.column { border = 3, padding = 2, block {} })
    assert.same({ 0, 255, 255, 0 }, {
      image:get(2, 50),
      image:get(3, 50),
      image:get(4, 50),
      image:get(5, 50),
    })
  end)

  it("rounds corners", function()
    local image = render(block { radius = 20 })
    assert.same({ 255, 0, 0 }, { image:get(2, 2), image:get(20, 0), image:get(10, 10) })
  end)

  helpers.it_with("text", "inverts a box and all in it", function()
    local plain = render(ui.column { ui.text { "Sale" }, ui.rule {} })
    local inverted = render(ui.column { invert = true, ui.text { "Sale" }, ui.rule {} })
    assert.equal(plain:invert():pixels(), inverted:pixels())
  end)

  it("runs a rule across a column and down a row", function()
    local rule = ui.rule { thickness = 2 }
    assert.same({ 5, 5, 190, 2 }, ink_of(ui.column { padding = 5, align = "center", rule }))
    assert.same({ 5, 5, 2, 90 }, ink_of(ui.row { padding = 5, rule }))
  end)

  helpers.it_with("text", "refuses text that the panel would make invisible", function()
    helpers.raises("argument", "same as its background", render, ui.text { "Pale", color = 200 })
  end)
end)

describe("pictures and canvases", function()
  local grey = epaper.image.new(40, 20, 100)

  it("dither a picture, and nothing else", function()
    assert.same({ 0, 255 }, support.greys(render(ui.image { grey })))
    assert.same({ 0 }, support.greys(render(ui.space { background = 100 })))
    assert.same({ 102 }, support.greys(render(ui.space { background = 100 }, 9, 9, 16)))
    local function fill(image)
      image:fill(100)
    end
    assert.same({ 0 }, support.greys(render(ui.canvas { fill })))
  end)

  it("keep a picture's proportions, unless it is to cover", function()
    local black = epaper.image.new(40, 20, "black")
    assert.same({ 0, 25, 100, 50 }, ink_of(ui.image { black }, 100, 100))
    assert.same({ 0, 0, 100, 100 }, ink_of(ui.image { black, fit = "cover" }, 100, 100))
    assert.same({ 0, 0, 60, 30 }, ink_of(ui.row { ui.image { black, height = 30 } }))
  end)

  it("give a canvas an image of its own size", function()
    local function draw(image)
      assert.same({ 180, 80 }, { image.width, image.height })
      image:rectangle(170, 70, 500, 500, { fill = "black" })
    end
    assert.same({ 180, 80, 10, 10 }, ink_of(ui.canvas { draw, padding = 10 }))
  end)
end)
