---@meta

---@class epaper.private.json
local json = {}

---@param text string an object or an array
---@return table? value without its nulls
---@return string? problem
function json.decode(text) end
