-- What the built-in layouts share: proportions for any panel, and the parts of a label.
local symbol = require "epaper.private.layout.symbol"
local ui = require "epaper.layout"

local min, max = math.min, math.max

---The parts for one item on one panel. Lengths are given as they are on 400x300, and scaled.
---@class epaper.layout.Kit
---@field item table
---@field scale number
---@field width integer of the content: without margins, or a barcode at the side
---@field height integer
---@field margin integer
---@field gap integer
---@field small boolean there is room for little more than name, prices and barcode
---@field large boolean there is room for running text
---@field tall boolean
---@field place? "footer"|"strip"|"side" where the barcode goes
---@field module integer
---@field code epaper.layout.Symbol
local Kit = {}
Kit.__index = Kit

local REFERENCE_SIZE, SMALL_SCALE, LARGE_SCALE = math.sqrt(400 * 300), 0.7, 1.5
local MAX_TEXT_SIZE, MAX_DETAIL_BYTES = 2000, 2000
local NARROWEST_MM, WIDEST_MM, MM_PER_INCH = 0.264, 0.66, 25.4
local SMALLEST_TEXT, SMALLEST_BOLD = 10, 12

-- Rough figures, for choosing an arrangement; the elements then fit themselves exactly.
local CHARACTER_WIDTH = 0.58 -- of the size
local NAME_SHARE = 0.155 -- of the area
local DIGIT_SHAPE = 0.75 -- width to height
local PRICE_SHARE = 0.4 -- of the height

---@param length number
---@param least? integer
---@return integer
function Kit:px(length, least)
  return min(max(math.floor(length * self.scale + 0.5), least or 1), MAX_TEXT_SIZE)
end

---Finds the barcode the place where its modules are widest, up to what suits the label.
---@param self epaper.layout.Kit
---@param target epaper.Target
local function place_barcode(self, target)
  local code, per_mm = self.code, target.dpi and target.dpi / MM_PER_INCH
  local wanted = self:px(1.3, max(2, per_mm and math.ceil(NARROWEST_MM * per_mm) or 0))
  wanted = min(wanted, per_mm and max(2, math.floor(WIDEST_MM * per_mm)) or wanted)
  if code.symbology.square then
    self.module = max(2, min(2 * wanted, min(self.width, self.height) // 3 // code.length))
    local fits = self.module * code.length <= (self.tall and self.height or self.width) // 2
      and self.module * code.length <= min(self.width, self.height)
    self.place = fits and (self.tall and "strip" or self.small and "side" or "footer") or nil
    self.thickness = self.module * code.length
    return
  end
  local across, down = min(wanted, target.width // code.length), target.height // code.length
  self.module = across >= min(2, max(down, 1)) and across or min(wanted, down)
  self.thickness = self.small and self:px(36, 12) or self:px(24) + 16 * self.module
  if self.module > across then
    self.place = "side"
  elseif self.module > 0 then
    local leaves_room = self.width - self.module * code.length >= self:px(120)
    self.place = leaves_room and not self.small and "footer" or "strip"
  end
end

---@param item table
---@param target epaper.Target
---@return epaper.layout.Kit
local function new(item, target)
  local width, height = target.width, target.height
  local scale = min(math.sqrt(width * height), 1.5 * min(width, height)) / REFERENCE_SIZE
  local self = setmetatable({ item = item, scale = scale, small = scale < SMALL_SCALE }, Kit)
  self.margin, self.gap = self:px(self.small and 11 or 14, 2), self:px(7, 2)
  self.width, self.height = width - 2 * self.margin, height - 2 * self.margin
  self.tall, self.large = height > width, scale >= LARGE_SCALE
  if type(item.barcode) == "string" and item.barcode ~= "" then
    self.code = symbol.encode(item.barcode)
    place_barcode(self, target)
  end
  if self.place == "side" then
    self.width = self.width - self.thickness - self.margin
  end
  return self
end

---Keeps a number on one line with its unit.
---@param text any
---@return any
local function bind_units(text)
  return type(text) == "string" and text:gsub("(%d) (%a%a?)%f[^%a\x80-\xFF]", "%1\u{A0}%2") or text
end

---@return epaper.Element
function Kit:name()
  local name = self.item.name
  local length = type(name) == "string" and (utf8.len(name) or #name) or 1
  -- A long name is set smaller from the start, so that it does not take room from the price.
  local area = self.width * self.height * NAME_SHARE
  local smallest = self:px(self.tall and 17 or 18, SMALLEST_TEXT)
  local largest = math.floor(math.sqrt(area / (max(length, 1) * CHARACTER_WIDTH)))
  largest = min(max(largest, smallest), self:px(34, 15))
  local lines = self.tall and 6 or self.small and 2 or 3
  return ui.text { bind_units(name), bold = true, size = { smallest, largest }, lines = lines }
end

---@return string? quantity unless the name gives it already
function Kit:quantity()
  local quantity, name = self.item.quantity, self.item.name
  local at = quantity and type(name) == "string" and (" " .. name):find(" " .. quantity, 1, true)
  return not at and quantity or nil
end

---The quantity, brand and origin: as many of them as fit, each whole.
---@return epaper.Element
function Kit:facts()
  local facts = {}
  facts[#facts + 1] = self:quantity()
  facts[#facts + 1] = self.item.brand
  facts[#facts + 1] = self.item.origin
  local size, stacked = self:px(17, SMALLEST_TEXT), self.tall and self.small
  for index, fact in ipairs(facts) do
    fact = (index == 1 or stacked) and fact or "·  " .. fact
    facts[index] = ui.text { fact, size = size, lines = 1, overflow = "refuse", optional = true }
  end
  facts.optional, facts.gap = true, stacked and 1 or size // 2
  return (stacked and ui.column or ui.row)(facts)
end

---@param text any
---@return any text no longer than a label could show
local function abridge(text)
  if type(text) == "string" and #text > MAX_DETAIL_BYTES then
    text = text:sub(1, MAX_DETAIL_BYTES):gsub("[\xC0-\xFF][\x80-\xBF]*$", "") .. "…"
  end
  return bind_units(text)
end

---A bullet point, which is left out when there is no room.
---@param text string
---@param size number
---@return epaper.Element
function Kit:bullet(text, size)
  size = self:px(size, SMALLEST_TEXT)
  return ui.row {
    optional = true,
    gap = size // 2,
    ui.text { "•", size = size, bold = true },
    ui.text { abridge(text), size = size, lines = 3, grow = 1 },
  }
end

---Running text, which is left out when there is no room.
---@param text? string
---@param size number
---@param lines integer
---@return epaper.Element
function Kit:prose(text, size, lines)
  size = self:px(size, SMALLEST_TEXT)
  return ui.text { abridge(text), size = size, lines = lines, optional = true }
end

---@return epaper.Element|false
function Kit:unit_price()
  local unit_price, size = self.item.unit_price, { self:px(13, 9), self:px(21, 11) }
  local bold = size[2] > SMALLEST_BOLD
  return unit_price
      and ui.text { unit_price, size = size, bold = bold, lines = 1, overflow = "refuse" }
    or false
end

---@return epaper.Element|false
function Kit:former_price()
  local former, size = self.item.former_price, { self:px(16, 11), self:px(27, 13) }
  return former and ui.price { former, strike = true, bold = false, size = size } or false
end

---@param value any
---@return integer
local function length_of(value)
  return value and utf8.len(tostring(value)) or 0
end

---Whether the price gets larger with the lesser prices beside it than above and below it.
---@param self epaper.layout.Kit
---@param width integer
---@param unit_price any
---@return boolean
local function has_room_beside(self, width, unit_price)
  local item = self.item
  local characters = max(length_of(unit_price) * 0.8, length_of(item.former_price))
  local beside = characters * CHARACTER_WIDTH * self:px(27, 13) + self.gap
  local digits = #tostring(item.price):gsub("%D", "")
  local height = self.height * PRICE_SHARE
  local rows = (unit_price and 1 or 0) + (item.former_price and 1 or 0)
  local shape = DIGIT_SHAPE * max(digits - 0.5, 2)
  local stacked = min(width / shape, height - rows * self:px(25, 12))
  return (width - beside) / shape > stacked
end

---The price, with the former price, and the unit price unless the footer has that.
---@param badge? epaper.Element|false goes with the former price
---@param width? integer if the block has less than the content's
---@return epaper.Element
function Kit:prices(badge, width)
  local former, price = self:former_price(), self.item.price
  local unit_price = self.place ~= "footer" and self:unit_price()
  local size = { self:px(24, 12), self:px(self.tall and 220 or 175, 12) }
  local air = { self.small and 1 or self:px(4), 0 }
  if not (former or unit_price) then
    return ui.price { price, size = size, grow = 1, padding = air, align = "right" }
  end
  local unit = unit_price and self.item.unit_price
  if not self.tall and has_room_beside(self, width or self.width, unit) then
    return ui.row {
      grow = 1,
      gap = self.gap,
      padding = air,
      ui.column { gap = self.gap, align = "left", valign = "bottom", badge, former, unit_price },
      ui.price { price, size = size, grow = 1, align = "right", valign = "bottom" },
    }
  end
  return ui.column {
    grow = 1,
    gap = self.tall and 2 * self.gap or self.gap,
    padding = air,
    align = "right",
    valign = self.small and "bottom" or "middle",
    former and ui.row { gap = self.gap, valign = "middle", badge, former },
    ui.price { price, size = size },
    unit_price,
  }
end

---@return epaper.Element
function Kit:barcode()
  local turned, square = self.place == "side", self.code.symbology.square
  return ui.barcode {
    self.item.barcode,
    module = self.module,
    rotate = turned and not square and 270 or nil,
    [turned and "width" or "height"] = self.thickness,
    digits = not self.small and not turned,
    align = "center",
    valign = "middle",
  }
end

---The unit price and the article's key, beside the barcode.
---@param self epaper.layout.Kit
---@param top integer
---@return epaper.Element
local function footer(self, top)
  local key = self.item.key
  local shows_key = key ~= self.item.barcode and key ~= self.item.name
  return ui.row {
    gap = self.gap,
    padding = { top, self.margin, self:px(10), self.margin },
    ui.column {
      grow = 1,
      gap = self:px(4),
      valign = "middle",
      self:unit_price(),
      shows_key and self:prose(key, 12, 1),
    },
    self:barcode(),
  }
end

---Completes a label with its barcode. One along an edge has the margins for its quiet zones.
---@param content epaper.Element with its own margins; it must grow
---@param dark? boolean the content has a black ground
---@return epaper.Element
function Kit:finish(content, dark)
  local margin, inner = self.margin, dark and self:px(10, 2) or 0
  if self.place == "footer" then
    local rule = not dark and ui.rule { thickness = self:px(2), padding = { 0, margin } }
    return ui.column { content, rule, footer(self, self:px(10)) }
  elseif self.place == "strip" then
    local padding = { 0, 0, self:px(10, 2), 0 }
    return ui.column { padding = padding, gap = inner, content, self:barcode() }
  elseif self.place == "side" then
    return ui.row { padding = { 0, margin, 0, 0 }, gap = inner, content, self:barcode() }
  elseif self.code then
    -- It fits nowhere, and being dropped gives the warning that says so.
    return ui.column { content, ui.barcode { self.item.barcode, optional = true, width = 0 } }
  end
  return content
end

return new
