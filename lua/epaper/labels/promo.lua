-- An offer: white on black, with the former price struck out and the percentage on a badge.
local new_kit = require "epaper.private.layout.kit"
local ui = require "epaper.layout"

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
    kit:prices { largest = kit.tall and 200 or 170, badge = kit:badge(34) },
  }
  return kit:finish(offer, true)
end
