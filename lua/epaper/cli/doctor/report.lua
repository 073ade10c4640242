-- The report with which an owner can confirm a driver on real hardware.
local core = require "epaper.private.core"
local epaper = require "epaper"
local host = require "epaper.cli.doctor.host"
local json = require "epaper.base.json"

local QUESTIONS = [[
Please add:

1. The part numbers on the glass, its flat cable and the board:
2. The room's temperature:
3. Run "epaper show test-card" with the same options and "--trace card.txt". Attach card.txt,
   gzipped, and a photograph of the glass.
4. Is the F at the top left, upright, and black on white?
5. Is the wedge's edge straight, and are the comb's lines evenly spaced?
6. Show another picture. Is any of the test card left, and is the border white?
]]

---@param chosen epaper.Display
---@param findings string[]
---@param facts? table
---@param trace? string
---@return string
return function(chosen, findings, facts, trace)
  local system = (host.read "/etc/os-release" or ""):match 'PRETTY_NAME="?([^"\n]*)'
  return table.concat({
    ("epaper %s, %s, libgpiod %s"):format(epaper.version, _VERSION, core.gpiod_version),
    "computer:   " .. (host.read "/proc/device-tree/model" or "unknown"),
    ("system:     %s, %s"):format(system or "unknown", core.system.kernel()),
    "display:    " .. json.encode(chosen),
    "controller: " .. json.encode(facts),
    "",
    table.concat(findings, "\n"),
    "",
    QUESTIONS,
    trace and "The wires during these checks:\n\n" .. trace .. "\n" or "",
  }, "\n")
end
