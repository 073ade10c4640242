-- File names for keys: safe in a shell and on a memory card, and never the same for two keys.
local MAX_BYTES = 100
local FNV_OFFSET, FNV_PRIME = 0x811C9DC5, 0x01000193

---@param key string
---@return string
local function digest(key)
  local hash = FNV_OFFSET
  for at = 1, #key do
    hash = (hash ~ key:byte(at)) * FNV_PRIME & 0xFFFFFFFF
  end
  return ("%08x"):format(hash)
end

---@param key string
---@return string
local function safe(key)
  -- Letters beyond ASCII stay; control characters and general punctuation, dashes too, do not.
  local name = key:gsub("\194[\128-\160]", " "):gsub("\226[\128\129].", " ")
  name = name:gsub("[^%w._\128-\255-]+", "_"):gsub("%.%.+", "_"):gsub("^[.-]", "_")
  return #name > MAX_BYTES and name:sub(1, utf8.offset(name, 0, MAX_BYTES + 1) - 1) or name
end

---@return fun(key: string): string name without an ending
return function()
  local is_taken = {}
  return function(key)
    local name = safe(key)
    -- A FAT file system does not tell capitals from small letters.
    while is_taken[name:lower()] do
      name = name .. "-" .. digest(key)
    end
    is_taken[name:lower()] = true
    return name
  end
end
