-- The constructors of the elements, by their public names.
local graphics = require "epaper.layout.graphics"
local stack = require "epaper.layout.stack"

return {
  row = stack.row,
  column = stack.column,
  overlay = require "epaper.layout.overlay",
  text = require "epaper.layout.text",
  price = require "epaper.layout.price",
  barcode = require "epaper.layout.barcode",
  image = graphics.image,
  canvas = graphics.canvas,
  rule = graphics.rule,
  space = graphics.space,
}
