-- Free drawing within a layout: a chart of a fridge's temperature. Writes fridge.png.
local ui = require "epaper.layout"

local READINGS = { 3.1, 3.4, 3.2, 4.0, 5.6, 4.7, 3.8, 3.3, 3.0, 3.2, 3.6, 3.4 }
local HIGHEST, DOT = 7, 3

---@param image epaper.Image as large as the room that the canvas got
local function chart(image)
  local last_x, last_y
  for index, degrees in ipairs(READINGS) do
    local x = DOT + (index - 1) * (image.width - 1 - 2 * DOT) // (#READINGS - 1)
    local y = math.floor(image.height * (1 - degrees / HIGHEST))
    image:line(last_x or x, last_y or y, x, y, { thickness = 2 })
    image:circle(x, y, DOT, { fill = "black" })
    last_x, last_y = x, y
  end
end

local tree = ui.column {
  padding = 10,
  gap = 6,
  ui.row {
    valign = "bottom",
    ui.text { "Dairy fridge", size = 18, grow = 1 },
    ui.text { ("%.1f °C"):format(READINGS[#READINGS]), size = 28, bold = true },
  },
  ui.canvas { chart, grow = 1, border = 1, padding = 6 },
}

ui.render(tree, { width = 264, height = 176 }):save "fridge.png"
