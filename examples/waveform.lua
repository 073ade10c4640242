-- A COG waveform of one's own: the usual four stages, then one more pass against ghosting.
-- On a real one: epaper.spi { board = "repaper" }
local epaper = require "epaper"

local link = epaper.sim()
local panel <close> = epaper.open("cog-2.0", link)

local old = epaper.image.new(panel.width, panel.height):circle(60, 48, 40, { fill = "black" })
local new = old:flip "horizontal"
panel:show(old)

panel:stage { picture = old, black = "white", white = "black" }
panel:stage { picture = old, white = "white" }
panel:stage { picture = new, white = "black" }
panel:stage { picture = new, black = "black", white = "white" }
panel:stage { picture = new, black = "white", white = "black" }
panel:stage { picture = new, black = "black", white = "white" }
panel:power_off()

print(#link:violations() .. " violations")
link:glass():save "waveform.png"
