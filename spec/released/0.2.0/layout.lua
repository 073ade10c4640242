-- The everyday label: the name, a large price, the unit price and the barcode. As in a supermarket,
-- colour is kept for offers: the price is red, and lies on yellow.
local ui = require "epaper.layout"

---@type epaper.Layout
return function(item, target)
  local kit = ui.kit(item, target, { barcode_beside_price = true })
  local color = item.former_price and kit.inks.red and "red"
  local ground = item.former_price and kit.inks.yellow and "yellow"
  local content = ui.column {
    grow = 1,
    background = ground,
    padding = kit.padding,
    gap = kit.line_gap,
    kit:name(),
    kit:facts(),
    kit.large and kit.tall and kit:description { lines = 4 },
    kit:prices { color = color, badge = not kit.small and kit:badge { background = color } },
  }
  return kit:label { content, has_ground = ground ~= nil }
end
