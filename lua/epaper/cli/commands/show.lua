local display = require "epaper.cli.display"
local note_history = require "epaper.cli.history"
local output = require "epaper.cli.output"
local picture = require "epaper.cli.picture"
local system = require("epaper.private.core").system
local test_card = require "epaper.panels.testcard"

local TEST_CARD = "test-card"

---@param path string
---@param chosen epaper.Display
---@param options table<string, any>
local function show(path, chosen, options)
  local settings = picture.settings(options) --[[@as epaper.ShowOptions]]
  local session <close> = display.open(chosen, options)
  local panel = session.panel
  local is_card = path == TEST_CARD and system.file_kind(path) ~= "file"
  local width, height = panel.width, panel.height
  if (settings.rotate or 0) % 180 ~= 0 then
    width, height = height, width
  end
  local image = is_card and test_card(width, height, panel.levels, panel.inks)
    or picture.load(path, panel.width, panel.height, options, #panel.inks > 2)
  if width ~= height and image.width == height and image.height == width then
    output.warn(path .. " is shrunk, though it would fit exactly if turned; see --rotate")
  end
  settings.force, settings.partial = options.force or is_card, options.partial
  settings.fast = options.fast

  local clock = session.link or system
  local started = clock:now()
  local refreshed = panel:show(image, settings)
  local seconds = clock:now() - started
  session:finish()
  local name, state = chosen.name or chosen.tag or panel.name, display.delivery(chosen, session)
  if refreshed then
    note_history(chosen)
  end
  local took = ("%.1f s%s"):format(seconds, session.simulated and ", simulated" or "")
  local text = state == "pending" and display.PENDING:format(name, path)
    or refreshed and ("%s shows %s (%s)"):format(name, path, took)
    or ("%s already shows %s; --force refreshes it anyway"):format(name, path)
  output.result({
    display = chosen.name,
    panel = panel.name,
    picture = path,
    refreshed = refreshed and state ~= "pending",
    state = state,
    simulated = session.simulated,
    seconds = seconds,
  }, text)
end

---@type epaper.cli.Command
return {
  usage = {
    "show PICTURE DISPLAY [PICTURE OPTIONS] [--force] [--partial] [--fast]",
    "show test-card DISPLAY",
  },
  summary = "Put a picture, or the test card, on a display.",
  operands = { "PICTURE" },
  options = {
    display.options,
    display.tag_options,
    picture.options,
    {
      { name = "force", help = "refresh even if the picture is on the glass already" },
      { name = "partial", help = "update only what changed, without flashing where possible" },
      { name = "fast", help = "use the quicker waveform, where the panel has one" },
    },
  },
  run = function(operands, options)
    return display.each(options, function(chosen)
      show(operands[1], chosen, options)
    end)
  end,
}
