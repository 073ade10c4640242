-- A name badge or a door sign: a large name, and the description on a band below it.
local ui = require "epaper.layout"

---@type epaper.Layout
return function(item)
  return ui.column {
    ui.text {
      item.name,
      grow = 1,
      size = { 12, "32%" },
      lines = 3,
      bold = true,
      padding = "5%",
      align = "center",
      valign = "center",
    },
    ui.text {
      item.description,
      size = { 10, "12%" },
      lines = 3,
      bold = true,
      background = "accent",
      padding = { "3%", "5%" },
      align = "center",
    },
  }
end
