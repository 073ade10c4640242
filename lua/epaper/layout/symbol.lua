-- Barcode symbols: their kinds, their proportions and their painting. Lengths are in modules.
local optional = require "epaper.base.optional"

local symbol = {}

---@class epaper.layout.Symbology
---@field title string
---@field before integer the quiet zone on the left
---@field after integer
---@field square? boolean it has quiet zones above and below as well
---@field digit_after? boolean a digit stands in the quiet zone on the right
---@field guards? string the bars that reach down between the digits of a retail code
---@field groups? integer[][] for each group of digits: first, last, and the module at its centre

---@param columns integer
---@param ends string the guard at the left, which the right one mirrors
---@return string
local function guards(columns, ends)
  local blank = ("0"):rep((columns - 5) // 2 - #ends)
  return ends .. blank .. "01010" .. blank .. ends:reverse()
end

-- The quiet zones are those of the GS1 General Specifications.
---@type table<epaper.BarcodeKind, epaper.layout.Symbology>
local SYMBOLOGIES = {
  ean13 = {
    title = "EAN-13",
    before = 11,
    after = 7,
    guards = guards(95, "101"),
    groups = { { 1, 1, -6 }, { 2, 7, 24 }, { 8, 13, 71 } },
  },
  ean8 = {
    title = "EAN-8",
    before = 7,
    after = 7,
    guards = guards(67, "101"),
    groups = { { 1, 4, 17 }, { 5, 8, 50 } },
  },
  upca = {
    title = "UPC-A",
    before = 9,
    after = 9,
    digit_after = true,
    guards = guards(95, "101"),
    groups = { { 1, 1, -5 }, { 2, 6, 24 }, { 7, 11, 71 }, { 12, 12, 100 } },
  },
  code128 = { title = "Code 128", before = 10, after = 10 },
  qr = { title = "QR", before = 4, after = 4, square = true },
  datamatrix = { title = "Data Matrix", before = 2, after = 2, square = true },
}

local RETAIL_BY_LENGTH = { [8] = "ean8", [12] = "upca", [13] = "ean13" }
local LONGEST_CODE128 = 24

---@param data string
---@return epaper.BarcodeKind
local function infer(data)
  if not data:find "%D" and RETAIL_BY_LENGTH[#data] then
    return RETAIL_BY_LENGTH[#data]
  end
  local suits_bars = #data <= LONGEST_CODE128 and not data:find "[^ -~]" and not data:find "://"
  return suits_bars and "code128" or "qr"
end

---@class epaper.layout.Symbol
---@field data string
---@field symbology epaper.layout.Symbology
---@field modules string
---@field columns integer
---@field length integer with the quiet zones

---@param data string
---@param kind? epaper.BarcodeKind
---@return epaper.layout.Symbol
function symbol.encode(data, kind)
  kind = kind or infer(data)
  local symbology = SYMBOLOGIES[kind]
  local modules, columns = optional("barcode", "draw barcodes").encode(kind, data)
  local length = symbology.before + columns + symbology.after
  return {
    data = data,
    symbology = symbology,
    modules = modules,
    columns = columns,
    length = length,
  }
end

local MM_PER_INCH = 25.4
-- GS1's module widths for scanning at a till, in millimetres: narrowest, usual and widest.
local BAR_WIDTHS, SQUARE_WIDTHS = { 0.264, 0.33, 0.66 }, { 0.396, 0.625, 0.99 }

---The module widths that GS1 gives, in pixels; none if the dpi is unknown.
---@param self epaper.layout.Symbol
---@param dpi? number
---@return integer? narrowest
---@return integer? widest
---@return integer? usual
function symbol.allowed_modules(self, dpi)
  if dpi then
    local narrowest, usual, widest =
      table.unpack(self.symbology.square and SQUARE_WIDTHS or BAR_WIDTHS)
    local per_mm = dpi / MM_PER_INCH
    return math.ceil(narrowest * per_mm),
      math.floor(widest * per_mm),
      math.floor(usual * per_mm + 0.5)
  end
end

---@param self epaper.layout.Symbol
---@param module integer
---@param dpi? number
---@return string? warning if the modules are narrower than GS1 allows
function symbol.warning(self, module, dpi)
  if dpi and module < symbol.allowed_modules(self, dpi) then
    local warning = "the %s barcode's modules are %.2f mm wide, and GS1 asks for %.3f mm at a "
      .. "till; try it with your scanners"
    local narrowest = (self.symbology.square and SQUARE_WIDTHS or BAR_WIDTHS)[1]
    return warning:format(self.symbology.title, module * MM_PER_INCH / dpi, narrowest)
  end
end

local DIGIT_SIZE, DIGIT_BAND, GUARD_DESCENT = 10, 9, 5

---@param module integer
---@return integer pixels that the digits take below the bars
function symbol.digit_band(module)
  return DIGIT_BAND * module + 1
end

---Paints the bars or squares, with the top left of the first one at x and y.
---@param self epaper.layout.Symbol
---@param image epaper.Image
---@param x integer
---@param y integer
---@param module integer
---@param height integer of the bars
function symbol.paint(self, image, x, y, module, height)
  height = self.symbology.square and module or height
  require("epaper.private.barcode").paint(image, self.modules, self.columns, x, y, module, height)
end

---Paints the digits in a band whose top left is under the first bar.
---@param self epaper.layout.Symbol
---@param image epaper.Image
---@param x integer
---@param y integer
---@param module integer
---@param levels integer
function symbol.paint_digits(self, image, x, y, module, levels)
  local symbology, band = self.symbology, symbol.digit_band(module)
  if symbology.guards then
    local bars = require "epaper.private.barcode"
    bars.paint(image, symbology.guards, self.columns, x, y, module, GUARD_DESCENT * module)
  end
  local text = optional("text", "draw text")
  for _, group in ipairs(symbology.groups or { { 1, -1, self.columns // 2 } }) do
    local digits = text.shape(self.data:sub(group[1], group[2]), levels)
    local size = DIGIT_SIZE * module
    local width, above, below = digits:ink(size)
    while size > 1 and (above + below >= band or width > self.columns * module) do
      size = size - 1
      width, above, below = digits:ink(size)
    end
    local baseline = y + band - math.max(below, symbology.groups and module // 2 or 0)
    digits:stamp(size, image, 0, x + group[3] * module - width // 2, baseline)
  end
end

return symbol
