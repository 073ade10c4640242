---@meta

---@class epaper.private.thai
local thai = {}

---@param text string in TIS-620, which has one byte a character
---@return table<integer, true> places of the characters after which a line may break
function thai.breaks(text) end
