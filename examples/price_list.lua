-- Labels from a table in a script. A path such as "prices.csv" works in place of the table.
local pricelist = require "epaper.pricelist"
local ui = require "epaper.layout"

local PANEL = { width = 400, height = 300, dpi = 113 }

local list <close> = pricelist.open({
  { sku = "tea", name = "Earl Grey", quantity = "125 g", price = "3.20", was = "3.95" },
  { sku = "figs", name = "Fresh Figs", price = "8.90/kg", origin = "Greece" },
  { sku = "jam", name = "Damson Jam", quantity = "340 g", price = 2.75, ean = "2041735102507" },
}, { locale = "en-GB", currency = "GBP", per = "100 g" })

for row in list:rows() do
  local item = row.item
  if item then
    ui.label("shelf", item, PANEL):save(item.key .. ".png")
    print(("%s.png: %s, %s (%s)"):format(item.key, item.name, item.price, item.unit_price))
  else
    -- The jam's barcode has a wrong check digit.
    print("no label: " .. row.error.message)
  end
end
