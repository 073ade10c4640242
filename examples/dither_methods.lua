-- Writes dither_methods.png: one picture in each method, at 2 levels and at 4.
-- Give it a photograph's path, or it makes up a shaded ball.
local epaper = require "epaper"

local WIDTH, HEIGHT = 240, 180

---@return epaper.Image
local function shaded_ball()
  local ball = epaper.image.new(WIDTH, HEIGHT, 215)
  for radius = 80, 1, -1 do
    local shift = (80 - radius) // 3
    ball:circle(WIDTH // 2 - shift, HEIGHT // 2 - shift, radius, { fill = 255 - 3 * radius })
  end
  return ball
end

local picture = arg[1] and epaper.image.load(arg[1]) or shaded_ball()
local sheet = epaper.image.new(4 * WIDTH, 2 * HEIGHT)
for row, levels in ipairs { 2, 4 } do
  for column, method in ipairs { "floyd-steinberg", "atkinson", "ordered", "none" } do
    local tile = picture:prepare {
      width = WIDTH,
      height = HEIGHT,
      fit = "cover",
      levels = levels,
      dither = method,
    }
    sheet:paste(tile, (column - 1) * WIDTH, (row - 1) * HEIGHT)
  end
end
sheet:save "dither_methods.png"
