local epaper = require "epaper"
local output = require "epaper.private.cli.output"

local ROW = "%-15s %-10s %6s %4s  %-17s %s"

---@param panel epaper.PanelInfo
---@return string
local function wiring_of(panel)
  local words = table.move(panel.pins, 1, #panel.pins, 1, {})
  for _, role in ipairs(panel.optional_pins) do
    words[#words + 1] = "[" .. role .. "]"
  end
  return panel.transport == "serial" and "(serial)" or table.concat(words, " ")
end

---@type epaper.cli.Command
return {
  usage = { "panels" },
  summary = "List the panels, with their sizes and pins.",
  operands = {},
  options = {},
  run = function()
    if not output.json then
      output.result({}, ROW:format("NAME", "SIZE", "LEVELS", "DPI", "CONTROLLER", "PINS"))
    end
    for _, panel in ipairs(epaper.panels()) do
      local size = panel.width .. "x" .. panel.height
      local row =
        ROW:format(panel.name, size, panel.levels, panel.dpi, panel.controller, wiring_of(panel))
      output.result(panel, row)
    end
    if not output.json then
      output.result({}, "\nusb-WxH is any other size on the EPD Driver Board, up to 2200x1650.")
    end
  end,
}
