-- A product's particulars: the name on a black band, bullet points, the price and the barcode.
local new_kit = require "epaper.private.layout.kit"
local ui = require "epaper.layout"

local MAX_BULLETS = 20
-- How much of a wide label the particulars take.
local PARTICULARS_SHARE = 0.54

---@param kit epaper.layout.Kit
---@return string[]
local function points_of(kit)
  local item, points = kit.item, {}
  table.move(item.bullets or {}, 1, MAX_BULLETS, 1, points)
  if #points == 0 then
    points[#points + 1] = kit:quantity()
    points[#points + 1] = item.brand
    points[#points + 1] = item.origin
  end
  return points
end

---Adds as many of the bullet points and the description as there is room for.
---@param kit epaper.layout.Kit
---@param column table the makings of a ui.column
---@return table column
local function add_particulars(kit, column)
  for _, point in ipairs(points_of(kit)) do
    column[#column + 1] = kit:bullet(point, kit.large and not kit.tall and 14 or 16)
  end
  column[#column + 1] = not kit.small and kit:prose(kit.item.description, 12, 6)
  return column
end

---@type epaper.Layout
return function(item, target)
  local kit = new_kit(item, target)
  local margin, gap = kit.margin, kit:px(6)
  local padding = { kit:px(11, 2), margin, kit.place and kit.gap or margin, margin }
  local has_particulars = item.description or #points_of(kit) > 0
  local body
  if has_particulars and not kit.tall and kit.width >= 180 then
    local width = math.floor(kit.width * PARTICULARS_SHARE)
    local particulars = ui.column(add_particulars(kit, { width = width, gap = gap }))
    local prices = kit:prices(false, kit.width - width - kit.gap)
    body = ui.row { grow = 1, padding = padding, gap = kit.gap, particulars, prices }
  else
    local column = add_particulars(kit, { grow = 1, padding = padding, gap = gap })
    column[#column + 1] = kit:prices()
    body = ui.column(column)
  end
  local heading = ui.column {
    invert = true,
    padding = { kit:px(12, 2), margin, kit:px(10, 2), margin },
    gap = kit:px(4),
    kit:name(),
    not kit.small and item.bullets and item.bullets[1] and kit:facts(),
  }
  return kit:finish(ui.column { grow = 1, heading, body })
end
