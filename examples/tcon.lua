-- A PDi TCon board with no BUSY wire: the driver polls it instead.
-- On a real one: epaper.spi { pins = { on = "GPIO24" } }
local epaper = require "epaper"

local link = epaper.sim { pins = { "on" } }
local panel <close> = epaper.open("tcon-4.41", link)

local picture = epaper.image.new(panel.width, panel.height)
for x = 0, panel.width, 20 do
  picture:line(x, 0, panel.width - x, panel.height)
end
panel:show(picture)

print(("took %.1f s; the board is now %s"):format(link:now(), panel:info().poll))
link:glass():save "tcon.png"
