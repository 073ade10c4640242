local helpers = require "spec.support.helpers"
if helpers.lacks "text barcode" then
  return
end

local barcode = require "epaper.private.barcode"
local epaper = require "epaper"
local price = require "epaper.price"
local support = require "spec.layout.support"
local text = require "epaper.private.text"
local ui = require "epaper.layout"

local function pick(list)
  return list[math.random(#list)]
end

describe("limits", function()
  it("refuse a tree that is too deep or too large, as it is built", function()
    local function nest(depth, copies)
      local tree = ui.rule {}
      for _ = 2, depth do
        tree = ui.column { tree, copies == 2 and tree }
      end
      return tree
    end
    assert.truthy(support.ink_of(nest(64, 1)))
    helpers.raises("limit", "more than 64 deep", nest, 65, 1)
    helpers.raises("limit", "at most 10000 elements", nest, 60, 2)
    helpers.raises("limit", "at most 10000 elements", ui.row, { [math.maxinteger] = ui.rule {} })
  end)

  it("refuse text that is too long or too large", function()
    assert.truthy(support.ink_of(ui.text { ("word "):rep(4000) }))
    helpers.raises("limit", "limit of 20000", support.render, ui.text { ("x"):rep(20001) })
    helpers.raises("argument", "2000 pixels", support.render, ui.text { "x", size = 2001 })
  end)

  it("refuse a target that is none", function()
    local tree = ui.rule {}
    helpers.raises("argument", "height must be", ui.render, tree, { width = 9 })
    helpers.raises("argument", "levels", ui.render, tree, { width = 9, height = 9, levels = 3 })
    helpers.raises("argument", '"dip"', ui.render, tree, { width = 9, height = 9, dip = 100 })
    helpers.raises("limit", "megapixels", ui.render, tree, { width = 60000, height = 60000 })
  end)
end)

describe("wrong arguments", function()
  local closed = epaper.image.new(1, 1)
  closed:close()
  -- stylua: ignore
  local ODD = {
    0, -1, 1, 2000, 1 << 24, -(1 << 24), 1 << 31, math.mininteger, 0.5, 0 / 0, math.huge, "", "\0",
    "\xF0\x9F", "50%", "1e9mm", "65500mm", true, false, {}, { 1, 2, 3 }, print, io.stdout, closed,
  }

  local function expect_success_or_error_object(action, ...)
    local ok, failure = pcall(action, ...)
    assert(ok or type(failure) == "table" and failure.code ~= "script", tostring(failure))
  end

  it("to the C modules are refused with error objects", function()
    local paragraph, image = text.shape("Añ אב 12", 16), epaper.image.new(30, 30)
    for _, call in ipairs {
      { text.shape, "a", 2, "", "en", true, true },
      { paragraph.fit, paragraph, 20, 10, 30, 30, 2 },
      { paragraph.paint, paragraph, 20, image, 0, 0, 0, 30, 30, 2, "right", true },
      { paragraph.ink, paragraph, 20 },
      { paragraph.stamp, paragraph, 20, image, 0, 5, 5 },
      { barcode.encode, "qr", "a" },
      { barcode.paint, image, "1011", 2, 0, 0, 2, 2 },
    } do
      call[1](table.unpack(call, 2))
      for position = 2, #call do
        for index = 0, #ODD do
          local changed = table.move(call, 1, #call, 1, {})
          changed[position] = ODD[index]
          expect_success_or_error_object(table.unpack(changed, 1, #call))
        end
      end
    end
  end)

  it("to any element are too", function()
    local contents = { text = "a b", price = "1.00", barcode = "A", row = ui.rule {}, rule = false }
    contents.overlay, contents.image = contents.row, epaper.image.new(3, 3)
    local keys = "width height grow padding border radius color font size gap lines module dither"
    for kind, content in pairs(contents) do
      for _, value in ipairs(ODD) do
        expect_success_or_error_object(function()
          support.render(ui[kind] { value })
        end)
        for key in keys:gmatch "%a+" do
          expect_success_or_error_object(function()
            support.render(ui[kind] { content or nil, [key] = value })
          end)
        end
      end
    end
  end)
end)

describe("any tree", function()
  local LEAVES = {
    text = { "Åjf", "Wide world of 12345.67 things", "שלום abc", "Donaudampfschifffahrt" },
    price = { "1.99", price.new("12345.6", { locale = "sv" }) },
    barcode = { "96385074", "AB", "http://a.b" },
    image = { epaper.image.new(30, 20, 100) },
  }
  local OPTIONS = {
    width = { 30, 120, "40%" },
    height = { 25, 60, "50%" },
    grow = { 1, 2.5 },
    optional = { true },
    align = { "left", "center", "right" },
    valign = { "top", "center", "bottom" },
    padding = { 3 },
    invert = { true },
  }
  local OPTION_NAMES = require("epaper.base.errors").sorted_keys(OPTIONS)

  local function random_tree(depth)
    local kind = depth > 0 and pick { "row", "column", "overlay" }
      or pick { "text", "price", "barcode", "image" }
    local given = { LEAVES[kind] and pick(LEAVES[kind]) }
    for index = 1, depth > 0 and math.random(3) or 0 do
      given[index] = random_tree(math.random(0, depth - 1))
    end
    for _, name in ipairs(OPTION_NAMES) do
      given[name] = math.random(5) == 1 and pick(OPTIONS[name]) or nil
    end
    given.rotate = kind == "text" and pick { 0, 0, 90, 180, 270 } or nil
    return ui[kind](given)
  end

  it("stays inside its room, or is refused for lack of it", function()
    local drawn = 0
    for seed = 1, 400 do
      math.randomseed(seed)
      local width, height = math.random(60, 300), math.random(60, 200)
      local tree = ui.column { padding = 12, random_tree(3) }
      local ok, result = pcall(support.render, tree, width + 24, height + 24)
      if ok then
        result:rectangle(12, 12, width, height, { fill = "white" })
        assert.is_nil(result:pixels():find("\0", 1, true), "seed " .. seed)
        drawn = drawn + 1
      else
        assert.equal("no_room", result.code, result.message)
      end
    end
    assert.is_true(drawn > 200)
  end)
end)

describe("memory", function()
  it("is safe with an eager collector and finalizers that set text", function()
    local result = helpers.lua [[
      local ui = require "epaper.layout"
      local item = { name = "Whole milk", price = "1.29", barcode = "4006381333931" }
      local target = { width = 400, height = 300 }
      local late = setmetatable({}, { __gc = function()
        print(select(2, pcall(ui.label, "shelf", item, target)).code)
      end })
      local expected = ui.label("shelf", item, target):pixels()
      local meddling = true
      local function meddle()
        setmetatable({}, { __gc = function()
          require("epaper.private.text").shape(("other "):rep(math.random(50)), 2)
          return meddling and meddle()
        end })
      end
      meddle()
      collectgarbage("incremental", 1, 1000)
      for _ = 1, 5 do
        assert(ui.label("shelf", item, target):pixels() == expected)
      end
      meddling = false
      collectgarbage()
    ]]
    assert.same({ 0, "closed\n", "" }, { result.status, result.out, result.err })
  end)

  it("for glyphs is bounded, and emptying the cache changes no picture", function()
    local result = helpers.lua [[
      local image, text = require("epaper").image, require "epaper.private.text"
      local function stamp(size)
        local surface <close> = image.new(300, 100)
        text.shape("0123456789ABCDEFGHIJ", 2):stamp(size, surface, 0, 0, 90)
        return surface:pixels()
      end
      local function kibibytes_after(first, last)
        for size = first, last do
          stamp(size)
        end
        collectgarbage()
        return tonumber(io.open("/proc/self/status"):read("a"):match "VmHWM:%s*(%d+)")
      end
      local expected, before = stamp(30), kibibytes_after(1, 200)
      print(kibibytes_after(201, 420) - before, stamp(30) == expected)
    ]]
    local growth, same = result.out:match "(%d+)\t(%a+)"
    assert.equal("true", same, result.err)
    -- Kept, these glyphs would take over 10 MB. The sanitizer holds on to freed memory.
    assert.is_true(helpers.sanitized or tonumber(growth) < 3000, growth)
  end)
end)
