-- Tells a service which files a layout reads, so that it can watch them.
local files = {
  ---@type fun(path: string)?
  on_read = nil,
}

---Call it before reading.
---@param path string
---@return string path
function files.note(path)
  if files.on_read then
    files.on_read(path)
  end
  return path
end

return files
