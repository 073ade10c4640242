-- Drives e-paper controllers from Linux. The manual is in docs/.
local core = require "epaper.private.core"

---@class epaper
local epaper = {
  version = "0.1.0",
  image = core.image,
}

return epaper
