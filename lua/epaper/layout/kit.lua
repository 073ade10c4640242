-- ui.kit: the parts that the built-in layouts share. Lengths are given as they are on 400x300.
local checks = require "epaper.layout.checks"
local errors = require "epaper.base.errors"
local locales = require "epaper.price.locales"
local pages = require "epaper.layout.page"
local plan = require "epaper.layout.plan"
local quantities = require "epaper.price.quantity"
local ui = require "epaper.layout.elements"

local min, max = math.min, math.max

---docs/reference/layout.md says which of the fields are public.
---@class epaper.Kit: epaper.layout.Plan
---@field inks table<string, true>
---@field padding integer[] around the content
---@field package item table
---@field package unit_price? epaper.Price
---@field package has_footer boolean
---@field package quantity_is_set? boolean beside a long name
local Kit = { px = plan.px }
Kit.__index = Kit

local NAME_OPTIONS = { size = "number" }
local DESCRIPTION_OPTIONS = { lines = "number" }
local BADGE_OPTIONS = { size = "number", background = "string or number" }
local PRICES_OPTIONS =
  { size = "number", width = "number", badge = "table or boolean", color = "string or number" }
local LABEL_OPTIONS = { "table", has_ground = "boolean" }

local SMALLEST_TEXT, SMALLEST_BOLD = 10, 13
-- A struck price reads well from this size, in bold, where the stroke is thinner than the digits.
local LEGIBLE_STRUCK = 15
-- On a smaller label the badge may have to make way for the prices.
local SMALLEST_SURE_SCALE = 0.35
local MAX_DETAIL_BYTES = 2000
local USUAL_BADGE, USUAL_PRICE, USUAL_TALL_PRICE = 24, 170, 200

-- Rough figures, for choosing an arrangement; the elements then fit themselves exactly.
local CHARACTER_WIDTH = 0.58 -- of the size
local DIGIT_SHAPE = 0.75 -- width to height
local FORMER_SHARE = 0.9 -- of the width, beyond which it would rival the price
local DEPOSIT_CHARACTERS = 10 -- as wide as its smaller words are
local STRIP_SHAPE = 2 -- width to height, from which a label is long and low
local LOWEST_STACK = 170 -- pixels, for a badge over a former price on such a label
local NAME_SHARE = 0.16 -- of the area
local PRICE_SHARE, PRICE_SHARE_ALONE = 0.4, 0.5 -- of the height, with and without a part below

---@param value any
---@return integer characters
local function length_of(value)
  return value and utf8.len(tostring(value)) or 0
end

---Keeps a number on one line with its unit.
---@param text any
---@return any
local function bind_units(text)
  return type(text) == "string" and text:gsub("(%d) (%a%a?)%f[^%a\x80-\xFF]", "%1\u{A0}%2") or text
end

---@param text any
---@return any text no longer than a label could show
local function abridge(text)
  if type(text) == "string" and #text > MAX_DETAIL_BYTES then
    text = text:sub(1, MAX_DETAIL_BYTES):gsub("[\xC0-\xFF][\x80-\xBF]*$", "") .. "…"
  end
  return bind_units(text)
end

---@param item table
---@return string? quantity as the label's locale writes it, unless the name gives it already
local function quantity_of(item)
  local quantity, name = item.quantity, (" %s "):format(item.name):gsub(",", ".")
  if type(quantity) ~= "string" then
    return quantity
  end
  local is_repeat = name:find(" " .. quantity:gsub(",", ".") .. " ", 1, true)
  local locale = quantity:find "%d[.,]%d" and item.locale and locales.get(item.locale)
  return not is_repeat
      and (locale and quantities.localize(quantity, locale.decimal, locale) or quantity)
    or nil
end

---A shelf edge has a fixed height for a name: one line over the facts, or two beside the quantity.
---@param self epaper.Kit
---@param name any
---@return epaper.Element
local function edge_name(self, name)
  local in_one_line = self.width / (max(#tostring(name), 1) * CHARACTER_WIDTH)
  if in_one_line >= self.edge.long_name + 1 then
    return ui.text { name, bold = true, size = { SMALLEST_TEXT, self.edge.name }, lines = 1 }
  end
  local quantity = self:quantity()
  self.quantity_is_set = true
  local text =
    ui.text { name, bold = true, size = { 11, self.edge.long_name }, lines = 2, grow = 1 }
  return ui.row { gap = self.gap, text, quantity }
end

---@param options? { size?: number } that of a short name
---@return epaper.Element
function Kit:name(options)
  local usual, name = errors.check_typed_options(options, NAME_OPTIONS).size, self.item.name
  if self.edge then
    return edge_name(self, abridge(name))
  end
  local smallest = self:px(18, self.width < 150 and SMALLEST_TEXT or 11)
  -- A long name is set smaller from the start, so that it does not take room from the price.
  local area = self.width * self.height * NAME_SHARE
  local largest = math.floor(math.sqrt(area / (max(length_of(name), 1) * CHARACTER_WIDTH)))
  largest = min(max(largest, smallest), self:px(usual or self.tall and 38 or 33, 15))
  local lines = self.tall and 6 or self.small and 2 or 3
  -- On a wide label, one slightly smaller line is better than two. Bytes allow for wide scripts.
  local in_one_line = self.width / (max(#tostring(name), 1) * CHARACTER_WIDTH)
  if not self.tall and in_one_line >= max(0.7 * largest, 1.35 * smallest) then
    lines = 1
  end
  return ui.text { abridge(name), bold = true, size = { smallest, largest }, lines = lines }
end

---The quantity, brand and origin: as many of them as fit, each whole.
---@return epaper.Element|false
function Kit:facts()
  if self.quantity_is_set then
    return false
  end
  local facts = {}
  facts[#facts + 1] = quantity_of(self.item)
  facts[#facts + 1] = self.item.brand
  facts[#facts + 1] = self.item.origin
  local size, stacked =
    self.edge and self.edge.facts or self:px(self.large and 15 or 17, SMALLEST_TEXT),
    self.tall and self.small
  for index, fact in ipairs(facts) do
    fact = (index == 1 or stacked) and fact or "·\u{2002}" .. fact
    facts[index] = ui.text { fact, size = size, lines = 1, overflow = "refuse", optional = true }
  end
  facts.optional, facts.gap = true, stacked and 2 or size // 2
  return #facts > 0 and (stacked and ui.column or ui.row)(facts)
end

---The quantity on a line of its own, which is left out when there is no room.
---@return epaper.Element|false
function Kit:quantity()
  local quantity, size =
    not self.quantity_is_set and quantity_of(self.item),
    self:px(self.edge and 21 or 19, SMALLEST_TEXT)
  return quantity
      and ui.text { quantity, size = size, bold = true, overflow = "refuse", optional = true }
    or false
end

---A bullet point, which is left out when there is no room.
---@param text string
---@return epaper.Element
function Kit:bullet(text)
  local size = self:px(self.large and 13 or 16, SMALLEST_TEXT)
  return ui.row {
    optional = true,
    gap = size // 2,
    ui.text { "•", size = size, bold = true },
    ui.text { abridge(text), size = size, lines = 3, grow = 1 },
  }
end

---The description, which is left out when there is no room.
---@param options? { lines?: integer }
---@return epaper.Element|false
function Kit:description(options)
  local lines = errors.check_typed_options(options, DESCRIPTION_OPTIONS).lines
  local text = not self.small and self.item.description
  return text
      and ui.text {
        abridge(text),
        size = self:px(self.large and 11 or 13, 11),
        lines = lines,
        padding = { self:px(6), 0, 0, 0 },
        optional = true,
      }
    or false
end

---@param self epaper.Kit
---@return epaper.Element|false
local function unit_price(self)
  local amount, size = self.unit_price, { self:px(13, 9), self:px(21, 11) }
  size = self.edge and { SMALLEST_BOLD, self.edge.unit_price } or size
  local bold = size[2] >= SMALLEST_BOLD
  return amount and ui.text { amount, size = size, bold = bold, lines = 1, overflow = "refuse" }
end

---A deposit is paid on top of the price, so it is never left out.
---@param self epaper.Kit
---@return epaper.Element?
local function deposit(self)
  local amount = self.item.deposit_price
  local words = amount and ("+ %s %s"):format(amount, locales.get(self.item.locale or "en").deposit)
  local size = { self:px(11, SMALLEST_TEXT), self:px(17, 10) }
  return words and ui.text { words, size = size, lines = 1, overflow = "refuse" }
end

---@param self epaper.Kit
---@param width integer
---@return epaper.Element|false
local function former_price(self, width)
  local amount = self.item.former_price
  if not amount then
    return false
  elseif length_of(amount) * CHARACTER_WIDTH * LEGIBLE_STRUCK > width * FORMER_SHARE then
    return ui.price { amount, strike = true, bold = false, size = { SMALLEST_TEXT, SMALLEST_BOLD } }
  end
  local size = { self:px(16, LEGIBLE_STRUCK), self:px(27, LEGIBLE_STRUCK) }
  return ui.price { amount, strike = true, size = size }
end

---The reduction in percent.
---@param options? { size?: number, background?: epaper.Color } by default the inverse of its ground
---@return epaper.Element|false
function Kit:badge(options)
  options = errors.check_typed_options(options, BADGE_OPTIONS)
  local size, background = options.size or USUAL_BADGE, options.background
  local discount = self.item.former_price and self.item.discount
  if not discount or discount == 0 then
    return false
  end
  return ui.text {
    "−" .. discount .. "%",
    size = { self:px(size * 2 / 3, SMALLEST_TEXT), self:px(size, 12) },
    bold = true,
    lines = 1,
    overflow = "refuse",
    optional = self.scale < SMALLEST_SURE_SCALE,
    invert = not background,
    background = background,
    align = "center",
    padding = { self:px(5), self:px(9, 2), self:px(3), self:px(9, 2) },
    radius = self:px(7),
  }
end

---@param self epaper.Kit
---@return epaper.Element
local function barcode(self)
  local turned = self.place == "side"
  return ui.barcode {
    self.item.barcode,
    module = self.module,
    rotate = turned and not self.code.symbology.square and 270,
    [turned and "width" or "height"] = self.thickness,
    digits = self.digits,
    align = "center",
    valign = "center",
  }
end

---@param self epaper.Kit
---@return number ratio roughly the price's width to its height
local function price_shape(self)
  return DIGIT_SHAPE * max(#tostring(self.item.price):gsub("%D", "") - 0.5, 2)
end

---Whether the price gets larger with the lesser prices beside it than above and below it.
---@param self epaper.Kit
---@param width integer
---@param with_unit_price boolean
---@return boolean
local function has_room_beside(self, width, with_unit_price)
  local former, unit = self.item.former_price, with_unit_price and self.unit_price
  local extra = self.item.deposit_price and DEPOSIT_CHARACTERS or 0
  local characters = max(length_of(unit) * 0.8, length_of(former), extra)
  local beside = characters * CHARACTER_WIDTH * self:px(27, 13) + self.gap
  local rows, shape = (unit and 1 or 0) + (former and 1 or 0) + min(extra, 1), price_shape(self)
  local share = (self.has_footer or self.place == "strip") and PRICE_SHARE or PRICE_SHARE_ALONE
  local stacked = min(width / shape, self.height * share - rows * self:px(25, 12))
  return (width - beside) / shape > stacked
end

---@param self epaper.Kit
---@return boolean is_so a low label's price is larger with the barcode beside it than under it
local function suits_corner(self)
  local is_low = self.place == "strip" and self.small and not (self.tall or self.edge)
  local spare = is_low and self.width - self.module * self.code.length
  return spare and spare / price_shape(self) >= self.height / 3 and not self.item.former_price
    or false
end

---The price, with the former price, and the unit price unless the footer has that.
---@param options? { size?: number, width?: integer, badge?: epaper.Element, color?: epaper.Color }
---@return epaper.Element
function Kit:prices(options)
  options = errors.check_typed_options(options, PRICES_OPTIONS)
  local largest = options.size or self.tall and USUAL_TALL_PRICE or USUAL_PRICE
  local width = options.width or self.width
  local former, badge = former_price(self, width), options.badge
  local unit = not self.has_footer and unit_price(self)
  local corner = self.place == "corner" and barcode(self)
  local price = { self.item.price, size = { self:px(24, 10), self:px(largest, 12) } }
  price.color = options.color
  local air = { self:px(self.small and 5 or 8), 0, self.small and 1 or self:px(5), 0 }
  local extra = deposit(self)
  if self.edge then
    -- The same whatever else is on the label, so that a shelf's prices match.
    price.size[2], air = max(math.floor(self.edge.price * largest / USUAL_PRICE), price.size[1]), 0
  end
  local has_lesser = former or unit or extra
  if
    corner
    or has_lesser
      and (self.edge and not options.width or not self.tall and has_room_beside(self, width, unit))
  then
    price.grow, price.align, price.valign = 1, "right", "bottom"
    local is_crowded = self.small and unit or not self.small and self.height < LOWEST_STACK
    if badge and is_crowded and self.width >= STRIP_SHAPE * self.height then
      -- A third line would push out the quantity.
      badge, former = nil, ui.row { gap = self.gap, valign = "center", badge, former }
    end
    local lesser = ui.column {
      gap = self.edge and 2 or self.gap,
      align = "left",
      valign = "bottom",
      badge,
      former,
      extra,
      unit,
      corner,
    }
    return ui.row { grow = 1, gap = self.gap, padding = air, lesser, ui.price(price) }
  end
  return ui.column {
    grow = 1,
    gap = self:px(self.tall and 12 or 7, 2),
    padding = air,
    align = "right",
    valign = self.tall and not self.small and "center" or "bottom",
    former and ui.row { gap = self:px(10, 2), valign = "center", badge, former },
    ui.price(price),
    extra,
    unit,
  }
end

---The unit price and the article's key, beside any barcode.
---@param self epaper.Kit
---@return epaper.Element
local function footer(self)
  local key, code = self.item.key, self.place and self.code
  local shows_key = key ~= self.item.barcode and key ~= self.item.name
  -- The last bar, rather than its quiet zone, lines up with the margin.
  local overhang = code and not code.symbology.digit_after and code.symbology.after * self.module
  return ui.row {
    gap = self.gap,
    padding = { self:px(10), max(self.margin - (overhang or 0), 0), self:px(11), self.margin },
    ui.column {
      grow = 1,
      gap = self:px(5),
      valign = "center",
      unit_price(self),
      shows_key and ui.text {
        key,
        size = self:px(12, SMALLEST_TEXT),
        lines = 1,
        overflow = "refuse",
        optional = true,
      },
    },
    code and barcode(self),
  }
end

---Completes a label with its barcode. One along an edge has the margins for its quiet zones.
---@param options { [1]: epaper.Element, has_ground?: boolean } content that grows, with its padding
---@return epaper.Element
function Kit:label(options)
  local content, dark = errors.check_typed_options(options, LABEL_OPTIONS)[1], options.has_ground
  local margin, gap = self.margin, dark and (self.edge and 2 or self:px(10, 2)) or 0
  if self.place == "strip" then
    return ui.column {
      padding = { 0, 0, self.edge and 2 or self:px(10, 2), 0 },
      gap = gap,
      content,
      barcode(self),
    }
  elseif self.place == "side" then
    local width = self.width + 2 * margin - gap
    return ui.row { gap = gap, ui.column { width = width, content }, barcode(self) }
  end
  return ui.column {
    content,
    self.has_footer and not dark and ui.rule { thickness = self:px(2), padding = { 0, margin } },
    self.has_footer and footer(self),
      -- A barcode that fits nowhere is dropped here, which gives the warning that says so.
    not self.place
      and self.item.barcode
      and ui.barcode {
        self.item.barcode,
        optional = true,
        width = 0,
      },
  }
end

---@param item table
---@param target epaper.AnyTarget
---@param options? { barcode_beside_price?: boolean } allows that, where the price gains by it
---@return epaper.Kit
return function(item, target, options)
  options = errors.check_typed_options(options, { barcode_beside_price = "boolean" })
  if type(item) ~= "table" then
    errors.raise("argument", "ui.kit takes the item and the target, not %s", checks.show(item))
  end
  target = pages.target(target)
  local self = setmetatable(plan.new(target, item.barcode), Kit)
  self.item, self.inks = item, {}
  for _, ink in ipairs(target.inks) do
    self.inks[ink] = true
  end
  -- The price of loose goods is their unit price already.
  self.unit_price = item.unit_price ~= item.price and item.unit_price or nil
  self.has_footer = self.place == "footer" or not (self.place or self.small or not self.unit_price)
  self.place = options.barcode_beside_price and suits_corner(self) and "corner" or self.place
  local is_followed = self.has_footer or self.place == "strip"
  local above, below = self.edge and self.edge.margin or self.margin, self.edge and 3 or self.gap
  self.padding = { above, self.margin, is_followed and below or self.margin, self.margin }
  return self
end
