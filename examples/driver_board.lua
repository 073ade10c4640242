-- Greys on the EPD Driver Board, whose framing the driver finds by itself.
-- On a real one: epaper.serial { device = "/dev/ttyACM0" }, and the vcom that is on the panel.
local epaper = require "epaper"

local link = epaper.sim { panel = "usb-800x600", crc = "modbus", byte_order = "big" }
local panel <close> = epaper.open("usb-800x600", link, {
  on_progress = function(line, lines)
    if line % 200 == 0 then
      print(("line %d of %d, after %.0f s"):format(line, lines, link:now()))
    end
  end,
})
print("the board's CRC is " .. panel:info().crc)

local picture = epaper.image.new(panel.width, panel.height)
for x = 0, panel.width - 1 do
  picture:line(x, 0, x, panel.height, { color = 255 * x // panel.width })
end
panel:show(picture)
link:glass():save "driver_board.png"
