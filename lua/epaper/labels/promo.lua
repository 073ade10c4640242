-- An offer: white on black, with the former price struck out and the percentage on a badge.
local new_kit = require "epaper.private.layout.kit"
local ui = require "epaper.layout"

-- On a smaller label the badge may have to make way for the prices.
local SMALLEST_SURE_SCALE = 0.35

---@param kit epaper.layout.Kit
---@return epaper.Element|false
local function badge(kit)
  local discount = kit.item.former_price and kit.item.discount
  if not discount or discount == 0 then
    return false
  end
  return ui.text {
    "−" .. discount .. "%",
    size = { kit:px(22, 10), kit:px(34, 12) },
    bold = true,
    lines = 1,
    overflow = "refuse",
    optional = kit.scale < SMALLEST_SURE_SCALE,
    invert = true,
    align = "center",
    padding = { kit:px(5), kit:px(9, 2), kit:px(3), kit:px(9, 2) },
    radius = kit:px(7),
  }
end

---@type epaper.Layout
return function(item, target)
  local kit = new_kit(item, target)
  local offer = ui.column {
    grow = 1,
    invert = true,
    padding = kit.margin,
    gap = kit:px(5),
    kit:name(),
    kit:facts(),
    kit:prices { largest = kit.tall and 200 or 170, badge = badge(kit) },
  }
  return kit:finish(offer, true)
end
