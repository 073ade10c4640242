-- A message, as large as it fits: the item's name, and under it any description.
local ui = require "epaper.layout"

---@type epaper.Layout
return function(item)
  return ui.text {
    item.description and item.name .. "\n" .. item.description or item.name,
    size = { 9, "60%" },
    bold = true,
    padding = "5%",
    align = "center",
    valign = "center",
  }
end
