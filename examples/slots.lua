-- Keeps two pictures in a TCM2's memory, and switches between them without sending them again.
-- On a real one: epaper.spi { pins = { enable = "GPIO17", busy = "GPIO25" } }
local epaper = require "epaper"

local link = epaper.sim()
local panel <close> = epaper.open("tcm2-p441", link)

local disc = epaper.image.new(panel.width, panel.height):circle(200, 150, 120, { fill = "black" })
panel:write_slot { slot = 1, picture = disc }
panel:write_slot { slot = 2, picture = disc:invert() }

panel:show_slot { slot = 1 }
panel:show_slot { slot = 2, transition = "flashless" }
link:glass():save "slots.png"
