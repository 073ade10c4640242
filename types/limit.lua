---@meta

---@class epaper.private.limit
local limit = {}

---Like pcall, with the error `timeout` after so much processor time. Calls do not nest.
---@param seconds integer
---@param action function
---@param ... any
---@return boolean ok
---@return any ...
function limit.call(seconds, action, ...) end
