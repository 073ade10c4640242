-- epaper agent: a board's displays show what comes through a broker.
local errors = require "epaper.base.errors"
local service = require "epaper.cli.service"

---@type epaper.cli.Command
return {
  usage = { "agent --broker URL [--config FILE] [--shop NAME] [OPTIONS]" },
  summary = "Show on this board's displays what a server or Home Assistant sends through a broker.",
  operands = {},
  options = { service.broker_options, service.board_options },
  run = function(_, options)
    if not options.broker then
      errors.raise("usage", "name the broker, as in --broker mqtt://HOST:1883")
    end
    local settings = service.running_settings(options)
    require("epaper.shop").agent(service.displays(options.config), settings)
  end,
}
