-- A product's particulars: the name on a band, bullet points, the price and the barcode.
-- The band is black, or the panel's accent for an offer.
local ui = require "epaper.layout"

local MAX_BULLETS = 20
-- From this width a wide label has its particulars beside the price, and they take this share.
local NARROWEST_SPLIT, PARTICULARS_SHARE = 180, 0.55
-- A lower one would leave the price too small between a former price and a unit price.
local LOWEST_REDUCED_SPLIT = 140
local LOWEST_WITH_FACTS = 190

---@param kit epaper.Kit
---@param item epaper.Item
---@param particulars table
---@return epaper.Element
local function body(kit, item, particulars)
  local padding = { kit:px(kit.small and 4 or 12, 2), kit.margin, kit.padding[3], kit.margin }
  local color = item.former_price and kit.inks.red and "red"
  local size = kit.small and not kit.tall and 150 or #particulars > 0 and 130 or 170
  local is_too_low = item.former_price and item.unit_price and kit.height < LOWEST_REDUCED_SPLIT
  particulars.gap = kit:px(6)
  if #particulars > 0 and not kit.tall and not is_too_low and kit.width >= NARROWEST_SPLIT then
    particulars.width = math.floor(kit.width * PARTICULARS_SHARE)
    local width = kit.width - particulars.width - kit.gap
    local prices = kit:prices { size = size, width = width, color = color }
    return ui.row { grow = 1, padding = padding, gap = kit.gap, ui.column(particulars), prices }
  end
  particulars.grow, particulars.padding = 1, padding
  table.insert(particulars, kit:prices { size = size, color = color })
  return ui.column(particulars)
end

---@type epaper.Layout
return function(item, target)
  local kit, particulars = ui.kit(item, target), {}
  local name = kit:name { size = kit.large and 28 or nil }
  for index = 1, math.min(#(item.bullets or {}), MAX_BULLETS) do
    particulars[index] = kit:bullet(item.bullets[index])
  end
  particulars[#particulars + 1] = kit:description { lines = 6 } or nil
  -- A small label has no room for both facts and particulars, so the quantity leads the latter.
  local is_crowded = (kit.small or kit.height < LOWEST_WITH_FACTS) and #particulars > 0
  local quantity = is_crowded and kit:quantity()
  if quantity then
    table.insert(particulars, 1, quantity)
  end
  local above, below = kit:px(kit.small and 6 or 13, 2), kit:px(kit.small and 4 or 10, 2)
  local heading = ui.column {
    background = item.former_price and "accent" or "black",
    padding = { above, kit.margin, below, kit.margin },
    gap = kit.small and kit.line_gap or kit:px(4),
    name,
    not is_crowded and kit:facts(),
  }
  return kit:label { ui.column { grow = 1, heading, body(kit, item, particulars) } }
end
