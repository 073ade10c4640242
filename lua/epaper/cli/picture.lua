-- The picture options of the command line, and loading the picture that they apply to.
local errors = require "epaper.base.errors"
local image = require("epaper.private.core").image

local picture = {}

---@type epaper.cli.Option[]
picture.options = {
  {
    name = "fit",
    choices = { "contain", "cover", "stretch", "none" },
    help = "how a picture of another size fills the panel (default contain)",
  },
  {
    name = "rotate",
    choices = { "0", "90", "180", "270" },
    help = "turn the picture clockwise",
  },
  { name = "mirror", help = "swap left and right, as for a display seen in a mirror" },
  {
    name = "dither",
    choices = { "floyd-steinberg", "atkinson", "ordered", "none" },
    help = "how greys and colours are rendered (default floyd-steinberg)",
  },
  {
    name = "background",
    choices = { "white", "black" },
    help = "of the margins, and under transparency (default white)",
  },
  { name = "gamma", value = "NUMBER", help = "above 1 lightens, below 1 darkens (0.1 to 10)" },
  { name = "contrast", value = "NUMBER", help = "above 1 hardens, below 1 softens (0.1 to 10)" },
  { name = "invert", help = "swap black and white" },
}

---@param options table<string, any>
---@param name string
---@return number?
local function number_option(options, name)
  local text = options[name]
  return text
    and (
      tonumber(text)
      or errors.raise("usage", '--%s takes a number such as 1.5, not "%s"', name, text)
    )
end

---@param options table<string, any> as parsed
---@return epaper.PictureOptions settings for image:prepare or panel:show
function picture.settings(options)
  return {
    fit = options.fit,
    rotate = number_option(options, "rotate"),
    mirror = options.mirror,
    dither = options.dither,
    background = options.background,
    gamma = number_option(options, "gamma"),
    contrast = number_option(options, "contrast"),
    invert = options.invert,
  }
end

---A large JPEG comes out no larger than the settings need to fill `width` by `height`.
---@param path string "-" is standard input
---@param width? integer
---@param height? integer
---@param options table<string, any> as parsed
---@param color? boolean
---@return epaper.Image
function picture.load(path, width, height, options, color)
  local destination = picture.settings(options) --[[@as epaper.PrepareOptions]]
  destination.width, destination.height = width, height
  return image.load(path == "-" and io.stdin or path, { shrink_for = destination, color = color })
end

return picture
