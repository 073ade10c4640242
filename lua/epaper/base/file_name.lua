-- A user's name for something, as one level of a path or of an MQTT topic.

---@param character string
---@return string
local function escape(character)
  return ("%%%02X"):format(character:byte())
end

---@param name string
---@return string level which differs for any other name
return function(name)
  return (name:gsub("[%c/+#%%]", escape):gsub("^%.", escape))
end
