-- A picture on a MpicoSys TCM, whole and then step by step.
-- On a real one: epaper.spi { pins = { enable = "GPIO17", busy = "GPIO25" } }
local epaper = require "epaper"

local link = epaper.sim { temperature = 18 }
local panel <close> = epaper.open("tcm-p74", link, { rotate = 90 })
print(panel:info().device, panel:temperature())

local picture = epaper.image.new(panel.width, panel.height)
for step = 0, 7 do
  picture:circle(400, 240, 230 - 28 * step, { fill = 32 * step })
end
panel:show(picture)

panel:power_on()
panel:upload(picture, { dither = "ordered" })
panel:refresh()
panel:power_off()

link:glass():save "show_picture.png"
