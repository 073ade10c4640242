---@meta epaper.private.editline

local editline = {}

---@class epaper.private.Editor
local Editor = {}

---@return epaper.private.Editor
function editline.open() end

---Like pcall, and Ctrl-C ends the function with an error.
---@param action function
---@param ... any
---@return boolean ok
---@return any ...
function editline.pcall(action, ...) end

---@param prompt string
---@param complete fun(line: string): insertion: string?, listing: string?
---@return string|false|nil line false after Ctrl-C, nil at the end of input
function Editor:read(prompt, complete) end

---@param line string
function Editor:remember(line) end

return editline
