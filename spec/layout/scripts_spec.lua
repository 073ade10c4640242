local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local support = require "spec.layout.support"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local sheet = require "epaper.layout.sheet"

local TARGET = { width = 200, height = 100 }
local HEAD = 'local ui = require "epaper.layout"\nreturn function(item, target)\n'

local function script(body)
  return helpers.write(helpers.path "my %s layout.lua", HEAD .. body .. "\nend\n")
end

local function fails(code, message, body)
  local failure = helpers.raises(code, message, ui.label, script(body), {}, TARGET)
  assert.equal(1, select(2, failure.message:gsub("layout%.lua:", "")), failure.message)
end

describe("a layout script", function()
  it("gets the item and the target", function()
    local path =
      script 'return ui.text { item.name .. " " .. target.width .. "/" .. target.levels }'
    local expected = ui.render(ui.text { "Tea 200/2" }, TARGET)
    assert.equal(expected:pixels(), ui.label(path, { name = "Tea" }, TARGET):pixels())
  end)

  it("has its mistakes named with the element and the line", function()
    fails("argument", 'layout.lua:3: ui.row: unknown option "gapp"', "return ui.row { gapp = 1 }")
    fails("argument", "layout.lua:4: ui.text: size must be", '\nreturn ui.text { size = "big" }')
    fails("argument", 'ui.row: entry 1 is "a", not an element', 'return ui.row { "a" }')
    fails("argument", "write ui.text { ... }", 'return ui.text "a"')
    fails("argument", "swap the two", 'return ui.text { "a", size = { 20, 10 } }')
  end)

  it("has what fails while drawing named likewise", function()
    local function within(child)
      return "return ui.column {\nui.rule {},\n" .. child .. ",\nui.rule {} }"
    end
    fails("barcode", "layout.lua:5: ui.barcode: the check", within 'ui.barcode { "12345678" }')
    fails("no_room", "layout.lua:5: ui.price:", within 'ui.price { "1000.00", size = 90 }')
    fails("not_found", "layout.lua:5: ui.image:", within 'ui.image { "absent.png" }')
    fails("argument", "layout.lua:5: ui.text: the text is not UTF-8", within 'ui.text { "\x80" }')
    fails("script", "layout.lua:6: boom", within 'ui.canvas { function()\nerror "boom" end }')
    fails("argument", "layout.lua:6: ", within "ui.canvas { function(image)\nimage:fill {} end }")
  end)

  it("has its own errors turned into error objects", function()
    fails("script", "layout.lua:3: attempt to index", "return item.missing.field")
    fails("script", "layout.lua:3: plain", 'error("plain", 0)')
    fails("script", "layout.lua:3: table", "error {}")
    fails("script", "layout.lua:2: the layout returned nil", "")
    fails("script", "stack overflow", "local function f() return 1 + f() end f()")
  end)

  it("finds pictures beside itself", function()
    local folder = helpers.folder()
    epaper.image.new(4, 2, "black"):save(folder .. "/logo.png")
    local path = helpers.write(folder .. "/a.lua", HEAD .. 'return ui.image { "logo.png" } end')
    assert.same({ 0 }, support.greys(support.label(path, {}, TARGET)))
  end)
end)

describe("require in a layout", function()
  local function layout_with(files, body)
    local folder = helpers.folder()
    helpers.run { "mkdir", folder .. "/parts" }
    for name, content in pairs(files) do
      helpers.write(folder .. "/" .. name, content)
    end
    return ui.load(helpers.write(folder .. "/a.lua", HEAD .. body .. "\nend"))
  end

  it("finds modules beside the file, each layout its own, and runs them once", function()
    local path = package.path
    for _, word in ipairs { "one", "two" } do
      local layout = layout_with({
        ["helper.lua"] = '\u{FEFF}return { require "parts.word", (require "parts") }',
        ["parts/word.lua"] = ("return %q"):format(word),
        ["parts/init.lua"] = "return ...",
      }, 'return require "helper"')
      assert.same({ word, "parts" }, layout())
      assert.equal(layout(), layout())
    end
    assert.same({ path }, { package.path, package.loaded.helper })
  end)

  it("says what is wrong with a module", function()
    local function fails_with(code, message, source)
      local layout = layout_with({ ["helper.lua"] = source }, 'require "helper"')
      for _ = 1, 2 do
        helpers.raises(code, message, ui.label, layout, {}, TARGET)
      end
    end
    fails_with("not_found", 'a.lua:3: there is no module "helper" beside', nil)
    fails_with("script", "helper.lua is not valid Lua", "}")
    fails_with("script", "helper.lua:2: boom", '\nerror "boom"')
    fails_with("script", "requires itself", 'require "helper"')
  end)
end)

describe("ui.load", function()
  local source = HEAD .. 'return ui.text { "Käse 𝔸 €" } end\n'

  local function utf16(format, text)
    return text:gsub(utf8.charpattern, function(character)
      local code = utf8.codepoint(character)
      if code < 0x10000 then
        return format:pack(code)
      end
      return format:pack(0xD7C0 + (code >> 10)) .. format:pack(0xDC00 + code % 0x400)
    end)
  end

  it("reads files as editors save them", function()
    local expected = ui.render(ui.text { "Käse 𝔸 €" }, TARGET):pixels()
    for _, content in ipairs {
      "\u{FEFF}" .. source:gsub("\n", "\r\n"),
      "#!/usr/bin/env lua\n" .. source,
      (source:gsub("\n", "\r")),
      (utf16("<I2", "\u{FEFF}" .. source)),
      (utf16(">I2", "\u{FEFF}" .. source)),
      (utf16("<I2", source)),
    } do
      local layout = ui.load(helpers.write(helpers.path "saved.lua", content))
      assert.equal(expected, ui.label(layout, {}, TARGET):pixels())
    end
  end)

  it("says what is wrong with anything else", function()
    local function load(content)
      return ui.load(helpers.write(helpers.path "bad.lua", content))
    end
    helpers.raises("not_found", "promo, shelf, spec", ui.load, "shelve")
    helpers.raises("not_found", "there is no layout", ui.load, helpers.folder())
    helpers.raises("script", "bad.lua:2:", load, "return function()\n}")
    helpers.raises("script", "returns nil; end it with", load, "")
    helpers.raises("script", "binary chunk", load, string.dump(load))
    helpers.raises("limit", "bad.lua", load, (" "):rep(2 << 20))
  end)
end)

describe("a contact sheet", function()
  it("holds each picture unchanged, whatever its caption", function()
    local label = ui.render(ui.text { "Tea", invert = true }, TARGET)
    local image = sheet { { image = label, caption = "\xFF\u{10FFFD}" }, { image = label } }
    local row, found = label:crop(0, 5, 200, 1):pixels(), 0
    for _ in image:pixels():gmatch(row) do
      found = found + 1
    end
    assert.equal(2 * select(2, label:pixels():gsub(row, "")), found)
  end)
end)
