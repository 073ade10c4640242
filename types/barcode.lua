---@meta

---@alias epaper.BarcodeKind "ean13"|"ean8"|"upca"|"code128"|"qr"|"datamatrix"

---@class epaper.private.barcode
local barcode = {}

---@param kind epaper.BarcodeKind
---@param data string
---@return string modules a character each, row by row: "1" is dark
---@return integer columns
function barcode.encode(kind, data) end

---Paints the dark modules.
---@param image epaper.Image
---@param modules string
---@param columns integer
---@param x integer
---@param y integer
---@param module_width integer
---@param module_height integer
function barcode.paint(image, modules, columns, x, y, module_width, module_height) end

return barcode
