---@meta

---@class epaper.private.charset
local charset = {}

---@class epaper.Decoder
local Decoder = {}

---@param encoding string a name that iconv knows
---@return epaper.Decoder
function charset.decoder(encoding) end

---@param input string the next bytes; none mark the end
---@return string text in UTF-8
---@return string rest the start of an unfinished character, to put before the next bytes
function Decoder:decode(input) end

function Decoder:close() end

return charset
