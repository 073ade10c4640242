local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local BUILT_IN = { "shelf", "promo", "spec" }

local function full_item(changes)
  local fields = {
    key = "20981",
    name = "Bio-Hähnchenbrustfilet aus Freilandhaltung, mariniert mit Kräutern",
    price = "12.99",
    former_price = "16.49",
    quantity = "400 g",
    locale = "de",
    barcode = "4006381333931",
    brand = "Gut Sonnenhof",
    origin = "Deutschland",
    bullets = { "Ohne Gentechnik", "Unter Schutzatmosphäre verpackt" },
    description = "Zart und saftig.",
  }
  for key, value in pairs(changes or {}) do
    fields[key] = value or nil
  end
  return support.item(fields)
end

-- One panel of each size and inks, among those that are large enough for a whole label.
local panels, sizes = {}, {}
for _, panel in ipairs(epaper.panels()) do
  local size = panel.width .. "x" .. panel.height .. table.concat(panel.inks)
  local is_new = not sizes[size] and math.min(panel.width, panel.height) >= 96
  panels[#panels + 1], sizes[size] = is_new and panel or nil, true
end

local function each_target(action)
  for _, panel in ipairs(panels) do
    action(panel)
    action {
      width = panel.height,
      height = panel.width,
      levels = panel.levels,
      dpi = panel.dpi,
      inks = panel.inks,
    }
  end
end

describe("the built-in layouts", function()
  it("show a deposit, on a small label too", function()
    for _, target in ipairs { { width = 250, height = 122 }, { width = 400, height = 300 } } do
      for _, layout in ipairs(BUILT_IN) do
        local seen = {}
        for _, deposit in ipairs { "0.25", "0.15" } do
          local item = full_item()
          item.deposit_price = epaper.price.new(deposit, { locale = item.locale })
          seen[#seen + 1] = support.label(layout, item, target):pixels()
        end
        assert.is_true(seen[1] ~= seen[2], layout)
      end
    end
  end)

  for _, info in ipairs(panels) do
    local is_shelf_edge = info.width == 122 or info.width == 128 and info.height == 296
    it(
      "have barcodes that zbar reads off the glass of "
        .. info.name
        .. (is_shelf_edge and "" or " #slow"),
      function()
        local glasses, expected = {}, {}
        for _, rotate in ipairs { 0, 90 } do
          local link = epaper.sim {}
          local panel <close> =
            epaper.open(info.name, link, { rotate = rotate, on_warning = function() end })
          for _, layout in ipairs(BUILT_IN) do
            panel:show((support.label(layout, full_item(), panel)))
            glasses[#glasses + 1], expected[#glasses + 1] = link:glass(), "EAN-13:4006381333931"
          end
        end
        assert.same(expected, support.scan(glasses))
      end
    )
  end

  it("show the name and every price on every panel", function()
    local changes = { { name = "Kiwi" }, { price = "12.98" }, { former_price = "16.48" } }
    local items = { full_item() }
    for index, change in ipairs(changes) do
      items[index + 1] = full_item(change)
      items[index + 1].unit_price = items[1].unit_price
    end
    items[#items + 1] = full_item()
    items[#items].unit_price = full_item({ quantity = "401 g" }).unit_price
    each_target(function(target)
      for _, layout in ipairs(BUILT_IN) do
        local first = support.label(layout, items[1], target):pixels()
        for index = 2, #items do
          assert(
            support.label(layout, items[index], target):pixels() ~= first,
            layout .. " " .. index
          )
        end
      end
    end)
  end)

  -- Whether the label changes with one field, which leaves the unit price as it is.
  local function shows(layout, target, field, value)
    local item = full_item { name = "Cloudy Lemonade", quantity = "6 x 330 ml" }
    local before = support.label(layout, item, target):pixels()
    item[field] = value
    return support.label(layout, item, target):pixels() ~= before
  end

  it("show the pack size on every panel, even beside bullet points", function()
    each_target(function(target)
      for _, layout in ipairs(BUILT_IN) do
        local where = ("%s on %dx%d"):format(layout, target.width, target.height)
        assert(shows(layout, target, "quantity", "8 x 330 ml"), where)
      end
    end)
  end)

  it("show the percentage on a shelf label that is not small", function()
    for _, name in ipairs { "tcon-3.0", "tcm-p441", "tcm-p74" } do
      assert.is_true(shows("shelf", name, "discount", 22))
    end
    assert.is_false(shows("shelf", "cog-1.44", "discount", 22))
  end)

  it("set a former price in bold at 15 pixels on the smallest panels", function()
    local item = full_item()
    for _, layout in ipairs(BUILT_IN) do
      local former = support.render(ui.price { item.former_price, strike = true, size = 15 })
      former = former:crop(table.unpack(support.ink(former)))
      for _, name in ipairs { "cog-1.44", "cog-2.0" } do
        local label = support.label(layout, item, name)
        assert(support.contains(layout == "promo" and label:invert() or label, former), layout)
      end
    end
  end)

  it("take the barest item, large prices and endless text on every panel", function()
    local endless = ("word "):rep(9000)
    local items = {
      { name = "Tea", price = "1.00" },
      full_item { price = "1299", former_price = "1599", quantity = false, locale = "en-US" },
      full_item { price = "128000", former_price = false, locale = "ja", barcode = false },
      full_item { name = endless, description = endless, bullets = { endless }, brand = endless },
    }
    each_target(function(target)
      for _, layout in ipairs(BUILT_IN) do
        for _, item in ipairs(items) do
          local image <close> = support.label(layout, item, target)
          assert.same({ target.width, target.height }, { image.width, image.height })
        end
      end
    end)
  end)

  it("carry other kinds of barcode", function()
    local expected, images = {}, {}
    for _, line in ipairs { "UPC-A:036000291452", "CODE-128:A-99", "QR-Code:https://a.org" } do
      for _, size in ipairs { { 200, 96 }, { 128, 232 }, { 400, 300 } } do
        local item = full_item { barcode = line:match ":(.*)" }
        images[#images + 1] = support.label("promo", item, { width = size[1], height = size[2] })
        expected[#images] = line
      end
    end
    assert.same(expected, support.scan(images))
  end)

  it("leave out a barcode that fits nowhere, with a warning", function()
    local item = { name = "Tea", price = "1.00", barcode = "A-VERY-LONG-ARTICLE-CODE" }
    local _, warnings = support.label("shelf", item, { width = 128, height = 96 })
    assert.same({ "the barcode is left out, because there is no room for it" }, warnings)
  end)

  it("refuse a price that cannot be whole", function()
    local item, target =
      full_item { price = "999999999999.99", quantity = false }, { width = 96, height = 128 }
    helpers.raises("no_room", "999.999.999.999,99", ui.label, "shelf", item, target)
  end)

  it("take a panel by name", function()
    local image = support.label("shelf", full_item(), "tcm-p74")
    assert.same({ 480, 800 }, { image.width, image.height })
  end)
end)

describe("the guide's layout", function()
  it("works on every panel, with or without the details", function()
    local source = helpers.read("docs/layouts.md"):match "```lua\n(.-)```"
    local layout = ui.load(helpers.write(helpers.path "guide.lua", source))
    local images, expected = {}, {}
    each_target(function(target)
      assert.truthy(support.label(layout, full_item { quantity = false, barcode = false }, target))
      images[#images + 1] = support.label(layout, full_item(), target)
      expected[#images] = "EAN-13:4006381333931"
    end)
    assert.same(expected, support.scan(images))
  end)
end)
