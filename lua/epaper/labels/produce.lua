-- Loose fruit and vegetables: the price by weight, the origin, and the number for the scales.
local ui = require "epaper.layout"

-- A longer key is an article code, which no customer types.
local LONGEST_SCALE_NUMBER = 5

---@type epaper.Layout
return function(item, target)
  local kit = ui.kit({ -- without the barcode, since the scales print one
    price = item.price,
    unit_price = item.unit_price,
    former_price = item.former_price,
    deposit_price = item.deposit_price,
    locale = item.locale,
  }, target)
  local number = tostring(item.key):find "^%d+$"
    and #tostring(item.key) <= LONGEST_SCALE_NUMBER
    and item.key
  local small, large = kit:px(14, 10), kit:px(kit.small and 27 or 23, 11)
  local content = ui.column {
    grow = 1,
    padding = kit.padding,
    gap = kit.line_gap,
    ui.row {
      gap = kit.gap,
      valign = "top",
      ui.text {
        item.name,
        grow = 1,
        bold = true,
        size = { kit:px(18, 11), kit:px(38, 15) },
        lines = 2,
      },
      ui.text {
        number,
        bold = true,
        size = large,
        invert = true,
        padding = kit:px(6),
        radius = kit:px(6),
      },
    },
    -- The law asks for the origin, so it is never left out.
    ui.text { item.origin, bold = true, size = { small, large }, lines = 2, overflow = "refuse" },
    ui.text { item.quantity, size = small, optional = true },
    kit:prices { size = 210, color = item.former_price and kit.inks.red and "red" },
  }
  return kit:label { content }
end
