---@meta

---@class epaper.private.changes
local changes = {}

---@param path string
---@return string stamp another one once the file is written, replaced or removed
function changes.stamp(path) end

---@param path string
---@return boolean is_so false also where the kernel will not tell
function changes.is_being_written(path) end

---@param bytes string
---@return string digest 16 hexadecimal digits
function changes.digest(bytes) end

---@param bytes string
---@return integer
function changes.crc32(bytes) end
