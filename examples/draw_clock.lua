-- Draws the time as a clock face, and saves it as a PNG and as a 4.41" TCM module's EPD file.
local epaper = require "epaper"

local face = epaper.image.new(400, 300)
local x, y = face.width // 2, face.height // 2

---@param turn number the fraction of a full turn, from twelve o'clock
---@param from integer pixels from the centre
---@param to integer
---@param thickness integer
local function spoke(turn, from, to, thickness)
  local dx, dy = math.sin(2 * math.pi * turn), -math.cos(2 * math.pi * turn)
  local x1, y1 = math.floor(x + from * dx + 0.5), math.floor(y + from * dy + 0.5)
  local x2, y2 = math.floor(x + to * dx + 0.5), math.floor(y + to * dy + 0.5)
  face:line(x1, y1, x2, y2, { thickness = thickness })
end

face:rectangle(4, 4, 392, 292, { color = "black", fill = 200, thickness = 2, radius = 24 })
face:circle(x, y, 135, { color = "black", fill = "white", thickness = 5 })
for minute = 0, 59 do
  local is_hour = minute % 5 == 0
  spoke(minute / 60, is_hour and 102 or 116, 124, is_hour and 7 or 1)
end

local now = os.date "*t"
spoke((now.hour + now.min / 60) / 12, -15, 72, 11)
spoke(now.min / 60, -20, 112, 7)

local shown = face:dither { method = "ordered" }
shown:save "clock.png"
shown:save "clock.epd"
