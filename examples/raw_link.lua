-- Talks to a controller with no driver in between: here, it asks a TCM for its name.
-- On a real one: epaper.spi { pins = { enable = "GPIO17", busy = "GPIO25" } }
local epaper = require "epaper"

local link <close> = epaper.sim { panel = "tcm-p441" }
link:configure { mode = 3, speed = 500000, lead_us = 6, lag_us = 11 }

local function frame(bytes)
  local answer = link:transfer(bytes)
  link:sleep(50e-6)
  link:wait("busy", 1)
  link:sleep(2e-6)
  return answer
end

link:write("enable", 0)
link:sleep(0.21)
frame "\x30\x01\x01\x00"
print(frame(("\0"):rep(64)):match "^[^\0]*")
link:write("enable", 1)
