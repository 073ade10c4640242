---@meta

---@class epaper.private.WebRequest
---@field method string
---@field path string
---@field query table<string, string>
---@field headers table<string, string> by their names in lower case
---@field cookies table<string, string>

---@class epaper.private.WebServer
---@field number integer for process.poll
---@field port integer
---@field is_loopback boolean
local WebServer = {}

---Does what can be done without waiting.
---@param answer fun(request: epaper.private.WebRequest): integer, table<string, string>, string
---@return number? seconds within which it must be called again
function WebServer:run(answer) end

function WebServer:close() end

---@class epaper.private.httpd
local httpd = {}

---@param host string
---@param port integer 0 for any that is free
---@return epaper.private.WebServer
function httpd.listen(host, port) end
