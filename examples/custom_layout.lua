-- A layout of one's own: a market label with the origin on a black tab. Writes market.png.
local price = require "epaper.price"
local ui = require "epaper.layout"

---@type epaper.Layout
local function market(item)
  local tab = ui.text {
    item.origin,
    size = { 10, "7%" },
    lines = 1,
    bold = true,
    invert = true,
    padding = { "1.5%", "4%" },
    radius = "5%",
    optional = true,
  }
  return ui.column {
    padding = "5%",
    gap = "3%",
    border = "1%",
    radius = "6%",
    align = "center",
    ui.text { item.name, bold = true, size = { 12, "13%" }, lines = 2 },
    tab,
    ui.price { item.price, grow = 1 },
    ui.text { item.unit_price, size = { 9, "7%" } },
    ui.barcode { item.barcode, digits = false, height = "10%" },
  }
end

local amount = price.new("4.90", { locale = "fr" })
local item = {
  name = "Kiwis verts",
  origin = "Nouvelle-Zélande",
  price = amount,
  unit_price = amount:unit_price "2 kg",
  barcode = "2001234567893",
}

ui.label(market, item, { width = 400, height = 300, dpi = 113 }):save "market.png"
