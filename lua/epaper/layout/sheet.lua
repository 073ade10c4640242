-- A contact sheet: pictures at their own size, each framed and captioned, in rows.
local errors = require "epaper.base.errors"
local images = require("epaper.private.core").image
local text = require "epaper.base.optional"("text", "draw the captions of a sheet")

local GAP, CAPTION_SIZE, CAPTION_HEIGHT, PAPER, FRAME = 16, 13, 22, 0xDD, 0x66
local MAX_CAPTION_BYTES, ASPECT = 400, 1.5

---A caption never costs the sheet: one that cannot be set is shown in plain ASCII.
---@param caption string
---@return epaper.private.Paragraph
local function shape_caption(caption)
  caption = caption:sub(1, MAX_CAPTION_BYTES)
  local ok, paragraph = pcall(text.shape, caption, 256)
  return ok and paragraph or text.shape(caption:gsub("[\x80-\xFF]+", "?"), 256)
end

---@param entries { image: epaper.Image }[]
---@return integer[][] corners
---@return integer width
---@return integer height
local function arrange(entries)
  local area = 0
  for _, entry in ipairs(entries) do
    area = area + (entry.image.width + GAP) * (entry.image.height + CAPTION_HEIGHT + GAP)
  end
  local row_length = math.sqrt(area * ASPECT)
  local corners, x, y, width, height = {}, GAP, GAP, 0, 0
  for index, entry in ipairs(entries) do
    if x > GAP and x + entry.image.width / 2 > row_length then
      x, y = GAP, height
    end
    corners[index], x = { x, y }, x + entry.image.width + GAP
    width = math.max(width, x)
    height = math.max(height, y + entry.image.height + CAPTION_HEIGHT + GAP)
  end
  return corners, width, height
end

---@param entries { image: epaper.Image, caption: string? }[]
---@return epaper.Image
return function(entries)
  if #entries == 0 then
    errors.raise("argument", "a contact sheet needs at least one picture")
  end
  local corners, width, height = arrange(entries)
  local sheet = images.new(width, height, PAPER)
  for index, entry in ipairs(entries) do
    local image, x, y = entry.image, table.unpack(corners[index])
    sheet:rectangle(x - 1, y - 1, image.width + 2, image.height + 2, { color = FRAME })
    sheet:paste(image, x, y)
    local caption, top = shape_caption(tostring(entry.caption or "")), y + image.height + 6
    caption:paint(CAPTION_SIZE, sheet, 0, x, top, image.width, CAPTION_HEIGHT, 1, "left")
  end
  return sheet
end
