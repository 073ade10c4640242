-- A clock on a PaPiRus that does not flash: each minute is a partial update, and after 30 of those
-- the driver does a full one by itself.
--
--   lua5.4 clock.lua            three minutes, on the simulator
--   lua5.4 clock.lua papirus    for ever, on that board
local epaper = require "epaper"
local ui = require "epaper.layout"

local board = arg[1]
local link = board and epaper.spi { board = board } or epaper.sim()
local panel <close> = epaper.open("cog2-2.7", link, { partial_limit = 30 })

local function face(time)
  return ui.column {
    padding = 12,
    ui.text { os.date("%H:%M", time), bold = true, size = { 40, 90 }, align = "center", grow = 1 },
    ui.text { os.date("%A %d %B", time), size = { 12, 20 }, align = "center" },
  }
end

local offset = os.time() - link:now()
for _ = 1, board and math.maxinteger or 3 do
  local time = board and os.time() or math.floor(offset + link:now())
  panel:show(ui.render(face(time), panel), { partial = true })
  link:sleep(60 - time % 60)
end
link:glass():save "clock.png"
