-- Drives e-paper controllers from Linux. The manual is in docs/.
local core = require "epaper.private.core"

---@class epaper
local epaper = {
  version = "0.1.0",
  image = core.image,
  open = core.open,
  panels = core.panels,
  panel_info = core.panel_info,
  serial = core.serial,
  sim = core.sim,
}

---@param options epaper.SpiOptions
---@return epaper.Link
function epaper.spi(options)
  return require("epaper.private.wiring").open(options)
end

-- These load on first use, and can be required by their names too.
local LATER = { layout = true, price = true, pricelist = true }

return setmetatable(epaper, {
  __index = function(_, key)
    return LATER[key] and require("epaper." .. key) or nil
  end,
})
