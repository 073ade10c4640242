local helpers = require "spec.support.helpers"
local price = require "epaper.price"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local ink_of, render, trimmed = support.ink_of, support.render, support.trimmed
local FONT = "DejaVu Sans"

local function text(content, options)
  options = options or {}
  options[1], options.font, options.size = content, options.font or FONT, options.size or 20
  return ui.text(options)
end

local function width_of(content, options)
  return (ui.measure(text(content, options), { width = 2000, height = 200 }))
end

local function font_file()
  return helpers.run({ "fc-match", "-f", "%{file}", FONT }).out
end

describe("text", function()
  it("is one bit on a black-and-white panel, and smooth in a grey one's own levels", function()
    assert.same({ 0, 255 }, support.greys(render(text "Smooth")))
    for _, levels in ipairs { 4, 8, 16 } do
      local image = render(text "Smooth waves of grey", 250, 30, levels)
      assert.equal(levels, #support.greys(image))
      assert.equal(image:pixels(), image:dither({ levels = levels }):pixels())
    end
  end)

  it("is kerned", function()
    local big = { size = 100 }
    assert.is_true(width_of("AV", big) < width_of("A", big) + width_of("V", big) - 3)
  end)

  it("composes accents", function()
    assert.equal(trimmed(text "Caf\u{E9}"), trimmed(text "Cafe\u{301}"))
  end)

  it("runs Hebrew from the right, with numbers from the left", function()
    local LEFT_TO_RIGHT_OVERRIDE = "\u{202D}"
    assert.equal(trimmed(text(LEFT_TO_RIGHT_OVERRIDE .. "12 גבא")), trimmed(text "אבג 12"))
    local x, _, width = table.unpack(ink_of(text "אבג"))
    assert.is_true(x + width > 195)
  end)

  it("joins Arabic", function()
    assert.equal(trimmed(text "\u{FE91}\u{FE92}\u{FE90}"), trimmed(text "ببب"))
  end)

  it("wraps where Unicode allows", function()
    local function wrapped(content)
      return trimmed(text(content), width_of "sun-dried 500" + 2)
    end
    assert.equal(wrapped "sun-dried 500\ng", wrapped "sun-dried 500 g")
    assert.equal(wrapped "sun-dried\r\n500 g", wrapped "sun-dried 500\u{A0}g")
    assert.equal(wrapped "very sun-\ndried", wrapped "very sun-dried")
    assert.equal(wrapped "Tomaten-\nsuppentopf", wrapped "Tomaten\u{AD}suppentopf")
  end)

  it("breaks a word only when no size keeps it whole", function()
    local width = width_of("Donaudampfer", { size = 14 })
    local shrunk = trimmed(text("Donaudampfer", { size = { 10, 30 } }), width)
    assert.equal(trimmed(text("Donaudampfer", { size = 14 })), shrunk)
    assert.equal(trimmed(text "Donau-\ndampf"), trimmed(text "Donaudampf", width_of "Donau-"))
  end)

  it("ends in an ellipsis as the last resort, with a warning", function()
    local long, width = text("Organic whole milk", { lines = 1 }), width_of "Organic whole…" + 3
    assert.equal(trimmed(text "Organic whole…"), trimmed(long, width))
    assert.matches('"Organic whole milk" is too long', select(2, render(long, width))[1])
  end)

  it("turns, and is the same text", function()
    for _, rotate in ipairs { 90, 180, 270 } do
      for _, content in ipairs { "Åjf", "Organic whole milk from the hills", ("word "):rep(99) } do
        local options = { size = { 12, 40 }, align = "center", valign = "center" }
        local upright = render(text(content, options), 120, 70):rotate(rotate)
        options.rotate = rotate
        local turned = render(text(content, options), upright.width, upright.height)
        assert.is_true(support.contains(turned, upright:crop(table.unpack(support.ink(upright)))))
      end
    end
  end)

  it("keeps to the label's sides when it is turned", function()
    for _, rotate in ipairs { 90, 180, 270 } do
      local x, y =
        table.unpack(ink_of(text("H", { rotate = rotate, align = "left", valign = "top" })))
      assert.is_true(x < 10 and y < 10)
      x, y =
        table.unpack(ink_of(text("H", { rotate = rotate, align = "right", valign = "bottom" })))
      assert.is_true(x > 170 and y > 70)
      x, y = table.unpack(ink_of(text("H", { rotate = rotate })))
      assert.same({ rotate == 180, rotate == 270 }, { x > 170, y > 70 })
    end
  end)

  it("takes its turned size, and is refused or dropped like any other", function()
    local target = { width = 200, height = 200 }
    local width, height = ui.measure(text "Organic", target)
    assert.same({ height, width }, { ui.measure(text("Organic", { rotate = 270 }), target) })
    local amount = price.new "1234567.89"
    helpers.raises("no_room", "a height of 60", render, text(amount, { rotate = 90 }), 200, 60)
    assert.is_nil(ink_of(ui.row { text(amount, { rotate = 90, optional = true }) }, 200, 60))
    local patch = ui.space { left = 5, top = 50, width = 9, height = 9, background = 0 }
    local covered = ui.overlay { text(amount, { rotate = 90 }), patch }
    helpers.raises("no_room", "covers part", render, covered, 200, 200)
  end)

  it("takes the ellipsis on the last line that has room", function()
    assert.equal(trimmed(text "a\nb…"), trimmed(text "a\nb\nc", 200, 50))
  end)

  it("never shows part of a number", function()
    local cut = text("No 1,234,567.89 x", { lines = 1 })
    assert.equal(trimmed(text "No…"), trimmed(cut, width_of "No 1,234,567."))
  end)

  it("is refused rather than cut when it is a price, or says so", function()
    local unit_price = price.new("1234.5", { locale = "de", per = "kg" })
    helpers.raises("no_room", "€/kg", render, text(unit_price), 100)
    local exact = text("one two three four five", { overflow = "refuse", lines = 2 })
    helpers.raises("no_room", "does not fit", render, exact, 70)
  end)

  it("keeps all its ink inside its box", function()
    for _, content in ipairs { "jÅf", "Ǻgj", "ỆW" } do
      local sample = text(content, { italic = true, size = 40 })
      local width, height = ui.measure(sample, { width = 200, height = 100 })
      local roomy = trimmed(ui.column { padding = 20, sample })
      assert.equal(roomy, trimmed(sample, width, height))
    end
  end)

  it("aligns", function()
    local _, _, width, height = table.unpack(ink_of(text "H"))
    local x, y = table.unpack(ink_of(text("H", { align = "center", valign = "center" })))
    assert.near(100, x + width / 2, 1)
    assert.near(50, y + height / 2, 3) -- its box has room for descenders too
    assert.near(200, ink_of(text("H", { align = "right" }))[1] + width, 2)
  end)

  it("is struck through", function()
    local struck = ("\0"):rep(width_of "i i i")
    assert.is_nil(render(text "i i i"):pixels():find(struck, 1, true))
    assert.truthy(render(text("i i i", { strike = true })):pixels():find(struck, 1, true))
  end)
end)

describe("fonts", function()
  it("are found by family or by file, and inherited", function()
    local by_family = trimmed(text "Quay")
    assert.equal(by_family, trimmed(text("Quay", { font = font_file() })))
    assert.equal(by_family, trimmed(ui.row { font = FONT, ui.text { "Quay", size = 20 } }))
    assert.not_equal(by_family, trimmed(text("Quay", { font = "DejaVu Serif" })))
    assert.not_equal(by_family, trimmed(text("Quay", { bold = true })))
    assert.not_equal(by_family, trimmed(text("Quay", { font = font_file(), bold = true })))
  end)

  it("fall back for what they lack", function()
    assert.truthy(ink_of(text("שלום", { font = "DejaVu Serif" })))
  end)

  it("report a character that none has", function()
    helpers.raises("glyph", "U+10FFFD", render, text "a\u{10FFFD}b")
    local image, warnings = render(ui.row { text("\u{10FFFD}", { optional = true }) })
    assert.is_nil(support.ink(image))
    assert.matches("U+10FFFD", warnings[1], 1, true)
  end)

  it("say what to do about an emoji that none has", function()
    -- It is unassigned, so that no machine has it.
    helpers.raises("glyph", "remove it from the text, or install", render, text "Tea \u{1FAFF}")
  end)

  it("show or refuse a flag, and never abort", function()
    for _, content in ipairs { "Beer 🇩🇪", "🇩🇪🇫🇷 a", "a\u{FFFF}b" } do
      local ok, failure = pcall(render, text(content))
      assert.is_true(ok or failure.code == "glyph")
    end
  end)

  it("that are missing or broken are refused", function()
    local function with(font)
      return render(text("a", { font = font }))
    end
    helpers.raises("font", '"No Such %s" is not installed', with, "No Such %s")
    helpers.raises("not_found", "absent.ttf", with, "absent.ttf")
    helpers.raises("font", "cannot read", with, helpers.folder())
    for _, content in ipairs { "", "not a font", helpers.read(font_file()):sub(1, 5000) } do
      helpers.raises("font", "bad.ttf", with, helpers.write(helpers.path "bad.ttf", content))
    end
  end)

  local function with_only(folder)
    local config = "<fontconfig><dir>%s</dir><cachedir>%s</cachedir></fontconfig>"
    local path = helpers.write(helpers.path "fonts.conf", config:format(folder, helpers.folder()))
    local script = [[
      local item = { name = "Milk", price = "1.29" }
      print(pcall(require("epaper.layout").label, "shelf", item, { width = 200, height = 96 }))]]
    return helpers.lua(script, { env = { FONTCONFIG_FILE = path } }).out
  end

  it("default to whatever is installed", function()
    local folder = helpers.folder()
    local serif = helpers.run({ "fc-match", "-f", "%{file}", "DejaVu Serif" }).out
    helpers.write(folder .. "/only.ttf", helpers.read(serif))
    assert.matches("^true", with_only(folder))
  end)

  it("name the package to install when there are none", function()
    assert.matches("^false.*fonts%-open%-sans", with_only(helpers.folder()))
  end)
end)
