-- A batch of 400x300 labels, each with its own text, to packed bytes.
local price = require "epaper.price"
local system = require("epaper.private.core").system
local ui = require "epaper.layout"

local COUNT, RUNS = 1000, 7
local PANEL = { width = 400, height = 300, levels = 2, dpi = 113 }
local KINDS = { "Organic", "Smoked", "Fresh", "Classic", "Roasted", "Wild", "Sweet" }
local GOODS = { "Whole Milk", "Almonds", "Salmon", "Coffee", "Tomatoes", "Rye Bread", "Honey" }

local function ean13(number)
  local digits, sum = ("400%09d"):format(number * 7919), 0
  for at = 1, 12 do
    sum = sum + tonumber(digits:sub(at, at)) * (at % 2 == 0 and 3 or 1)
  end
  return digits .. -sum % 10
end

local items, rows = {}, {}
for number = 1, COUNT do
  local cents, grams = 49 + number * 37 % 2500, 100 + number
  local amount = price.new(("%d.%02d"):format(cents // 100, cents % 100), { locale = "de" })
  local item = {
    name = ("%s %s %d g"):format(KINDS[number % 7 + 1], GOODS[number // 7 % 7 + 1], grams),
    price = amount,
    unit_price = amount:unit_price(grams .. " g"),
    barcode = ean13(number),
  }
  items[number] = item
  rows[number] = ("%s\t%s\t%s\t%s\n"):format(item.name, amount, item.unit_price, item.barcode)
end

local function plain(item)
  return ui.column {
    padding = 8,
    gap = 4,
    ui.text { item.name, bold = true, size = { 14, 40 }, lines = 2 },
    ui.price { item.price, grow = 1, align = "right" },
    ui.row { ui.text { item.unit_price, grow = 1 }, ui.barcode { item.barcode } },
  }
end

local function time_ours(layout)
  local start = os.clock()
  for _, item in ipairs(items) do
    local image <close> = ui.label(layout, item, PANEL)
    assert(#image:encode "epd" > PANEL.width * PANEL.height // 8)
  end
  return (os.clock() - start) / COUNT
end

local list = os.tmpname()
system.replace_file(list, table.concat(rows))

local function time_pillow()
  local peer <close> = assert(io.popen("/usr/bin/python3 spec/bench/label_pillow.py < " .. list))
  return (assert(peer:read "n", "the Pillow script failed"))
end

-- The runs take turns, so that a busy spell of the machine slows all alike.
local best = { plain = math.huge, shelf = math.huge, pillow = math.huge }
for _ = 1, RUNS do
  best.plain = math.min(best.plain, time_ours(plain))
  best.shelf = math.min(best.shelf, time_ours "shelf")
  best.pillow = math.min(best.pillow, time_pillow())
end
os.remove(list)

local function report(work, seconds)
  local row = "| %s | %.3f ms | %.3f ms | %.1f |"
  print(row:format(work, seconds * 1e3, best.pillow * 1e3, best.pillow / seconds))
end

report("One 400x300 label (name, price, unit price, EAN-13) to packed bytes", best.plain)
report("The same with the built-in `shelf` layout", best.shelf)
