local helpers = require "spec.support.helpers"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local render = support.render
local EAN = "4006381333931"

describe("ui.barcode", function()
  it("infers the kind, and zbar reads it", function()
    local expected = {
      "EAN-13:" .. EAN,
      "EAN-8:96385074",
      "UPC-A:036000291452",
      "CODE-128:Ab-1234/%s",
      "CODE-128:0012345",
      "QR-Code:https://example.org/p/1",
      "QR-Code:Käse 牛乳",
    }
    local images = {}
    for index, line in ipairs(expected) do
      images[index] = render(ui.barcode { line:match ":(.*)" }, 400, 200)
    end
    assert.same(expected, support.scan(images))
  end)

  it("takes a kind by name", function()
    local image = render(ui.barcode { EAN, kind = "code128" }, 400, 200)
    assert.same({ "CODE-128:" .. EAN }, support.scan { image })
    local path = helpers.path "matrix.png"
    render(ui.barcode { "Lot 42/7", kind = "datamatrix" }):save(path)
    assert.equal("Lot 42/7", helpers.run({ "dmtxread", "-N1", path }).out)
  end)

  it("scans when turned, on black and at any module", function()
    local images, expected = {}, {}
    for module = 1, 4 do
      local code = ui.barcode { EAN, module = module, rotate = 90 * (module - 1) }
      images[module] = render(ui.column { invert = true, code }, 120 * module, 120 * module)
      expected[module] = "EAN-13:" .. EAN
    end
    assert.same(expected, support.scan(images))
  end)

  it("has whole modules and its quiet zones, even on black", function()
    local code = ui.barcode { EAN, width = 360, digits = false, align = "center" }
    local image = render(ui.row { invert = true, code }, 360, 40)
    local before, bars, after =
      image:crop(0, 20, 360, 1):pixels():match "^%z+(\255+)(.-)(\255+)%z+$"
    assert.same({ 11 * 3, 95 * 3, 7 * 3 }, { #before, #bars, #after })
    assert.equal("", (bars:gsub("%z%z%z", ""):gsub("\255\255\255", "")))
  end)

  it("borrows blank padding for its quiet zones, but nothing else", function()
    local code = ui.barcode { EAN }
    local x, _, width = table.unpack(support.ink_of(ui.column { padding = 8, code }, 115, 50))
    assert.is_true(x >= 11 and width == 95 and 115 - x - width >= 7)
    helpers.raises("no_room", "113 pixels", render, ui.column { padding = 8, code }, 112, 50)
    helpers.raises("no_room", "113 pixels", render, ui.column { border = 8, code }, 115, 50)
  end)

  it("turns by itself when only that fits", function()
    assert.same({ "EAN-13:" .. EAN }, support.scan { (render(ui.barcode { EAN }, 96, 200)) })
  end)

  describe("that is longer than the label is wide", function()
    local function label(code, height, dark)
      local tree = ui.column { padding = 8, invert = dark, ui.price { 2.5, grow = 1 }, code }
      return render(tree, 96, height or 128)
    end

    it("moves to the edge if it cannot turn where it is, and says so", function()
      for _, dark in ipairs { false, true } do
        local image, warnings = label(ui.barcode { EAN }, 113, dark)
        assert.same({ "EAN-13:" .. EAN }, support.scan { image })
        assert.same({ 0, 7, 12, 95 }, support.ink(image:crop(84, 0, 12, 113)))
        assert.equal(1, #warnings)
        assert.matches("moved to the right edge", warnings[1])
      end
      assert.same({}, select(2, label(ui.barcode { EAN }, 200)))
    end)

    it("stays if it is told how to stand, or may be left out", function()
      helpers.raises("no_room", "113 pixels", label, ui.barcode { EAN, rotate = 0 })
      assert.matches("left out", select(2, label(ui.barcode { EAN, optional = true }))[1])
    end)

    it("is refused if the edge is too short, or there is a second", function()
      helpers.raises("no_room", "113 pixels", label, ui.barcode { EAN }, 112)
      helpers.raises("no_room", "226 pixels", label, ui.barcode { EAN, module = 2 })
      local two = ui.column { ui.barcode { EAN }, ui.barcode { "036000291452" } }
      helpers.raises("no_room", "036000291452", label, two)
    end)
  end)

  it("is refused when something covers its quiet zone", function()
    local speck = ui.space { left = 1, top = 45, width = 2, height = 2, background = "black" }
    helpers.raises("no_room", "covers part", render, ui.overlay { ui.barcode { EAN }, speck })
  end)

  it("warns of modules that are narrower than GS1 allows", function()
    local function warnings(width, dpi)
      return select(2, render(ui.barcode { EAN }, width, 90, 2, dpi))
    end
    assert.matches("0.23 mm", warnings(200, 111)[1], 1, true)
    assert.same({}, warnings(226, 111))
    assert.same({}, warnings(200, 96))
    assert.same({}, warnings(400, 207))
  end)

  it("warns when it is optional and dropped", function()
    local image, warnings = render(ui.row { ui.barcode { EAN, optional = true } }, 100, 100)
    assert.is_nil(support.ink(image))
    assert.matches("barcode is left out", warnings[1])
  end)

  it("refuses data that would scan as something else", function()
    for _, case in ipairs {
      { "the other digits give 1", { "4006381333932" } },
      { "the other digits give 4", { "96385070" } },
      { "the other digits give 2", { "036000291453" } },
      { "give all 13 digits", { "400638133393", kind = "ean13" } },
      { "give all 8 digits", { "9638+074", kind = "ean8" } },
      { "printable ASCII", { "Käse", kind = "code128" } },
      { "cannot hold", { ("x"):rep(3500) } },
      { "from 1 to 4000 bytes", { ("x"):rep(4001) } },
    } do
      helpers.raises("barcode", case[1], render, ui.barcode(case[2]))
    end
    helpers.raises("argument", "leading zeros", ui.barcode, { 4006381333931 })
  end)
end)
