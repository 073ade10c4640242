-- A message, as large as it fits. The item has it as `text`, or else as `name`.
local ui = require "epaper.layout"

---@type epaper.Layout
return function(item)
  return ui.text {
    item.text or item.name,
    size = { 9, "60%" },
    bold = true,
    padding = "5%",
    align = "center",
    valign = "center",
  }
end
