-- Loads a user's Lua file, however the editor saved it.
local from_utf16 = require "epaper.base.utf16"
local system = require("epaper.private.core").system

local MAX_BYTES = 1 << 20

---@param bytes string a file's
---@return string source
local function decode(bytes)
  bytes = from_utf16(bytes) or bytes
  -- A "#!" line goes but its end stays, so that the others keep their numbers.
  return (bytes:gsub("^\u{FEFF}", ""):gsub("^#[^\r\n]*", ""):gsub("\x1A$", ""))
end

---Like loadfile for text, but raises if the file cannot be read.
---@param path string
---@param environment? table
---@return function? chunk
---@return string? problem
return function(path, environment)
  local text = decode(system.read_file(path, MAX_BYTES))
  local chunk, problem = load(text, "@" .. path, "t", environment or _G)
  if problem and problem:find "near '<\\%d%d%d>'$" then
    return nil, problem .. ", such as a curly quote, a no-break space or an accent outside quotes"
  end
  return chunk, problem
end
