---@meta

---@class epaper.private.Database
local Database = {}

---@param sql string one statement
---@param ... string|integer|boolean|{ [1]: string }|nil its parameters; the table holds a blob
---@return table<string, string|integer>[] rows
function Database:run(sql, ...) end

function Database:close() end

---@class epaper.private.sqlite
local sqlite = {}

---@param path string
---@return epaper.private.Database
function sqlite.open(path) end
