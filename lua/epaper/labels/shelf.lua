-- The everyday label: the name, a large price, the unit price and the barcode.
local new_kit = require "epaper.private.layout.kit"
local ui = require "epaper.layout"

---@type epaper.Layout
return function(item, target)
  local kit = new_kit(item, target)
  return kit:finish(ui.column {
    grow = 1,
    padding = { kit.margin, kit.margin, kit.place and kit.gap or kit.margin, kit.margin },
    gap = kit:px(5),
    kit:name(),
    kit:facts(),
    kit.large and kit.tall and kit:prose(item.description, 14, 4),
    kit:prices(),
  })
end
