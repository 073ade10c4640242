---@meta epaper.private.core

---@class epaper.private.core
---@field image epaper.image
---@field system epaper.private.system
---@field Error table the metatable of error objects
---@field gpiod_version string
local core = {}

---@return epaper.PanelInfo[]
function core.panels() end

---@param name string
---@return epaper.PanelInfo
function core.panel_info(name) end

---@param name string
---@param link epaper.Link
---@param options? epaper.OpenOptions
---@return epaper.Panel
function core.open(name, link, options) end

---@param device string
---@param sensor? string
---@param ... string each pin's role and name
---@return epaper.Link
function core.spi(device, sensor, ...) end

---@param options epaper.SerialOptions
---@return epaper.Link
function core.serial(options) end

---@param options? epaper.SimOptions
---@return epaper.Link
function core.sim(options) end

---Raises unless the line exists and is free.
---@param pin string
---@return string chip
---@return integer offset
function core.check_line(pin) end

---What each wire does; csrc/driver/examine.h has the words.
---@param panel epaper.Panel
---@return { miso: string?, busy: string?, glass: string?, speed: integer? }
function core.examine(panel) end

---Feeds a capture to a new simulated link.
---@param link epaper.Link
---@param path string
---@param ... any for each wire: its name, what a VCD file may call it, and whether it is required
---@return string story a line for each command: nanoseconds, and words
function core.decode(link, path, ...) end

return core
