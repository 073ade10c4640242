---@meta

---@class epaper.private.callsite
local callsite = {}

---Makes a function of one argument that passes on its caller's file and line too.
---@generic T, R
---@param receiver fun(argument: T, file: string?, line: integer?): R
---@return fun(argument: T): R
function callsite.wrap(receiver) end

return callsite
