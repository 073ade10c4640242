-- epaper status: which display shows which price.
local output = require "epaper.cli.output"
local print_table = require "epaper.cli.table"
local service = require "epaper.cli.service"

---@param status epaper.DisplayStatus
---@return (string|false)[]
local function cells_of(status)
  local remarks = service.remarks(status)
  remarks[#remarks + 1] = status.note
  remarks[#remarks + 1] = status.simulated and "simulated" or nil
  return {
    status.display,
    status.item or false,
    status.price_text or false,
    status.state,
    status.since and os.date("%Y-%m-%d %H:%M", status.since) or false,
    table.concat(remarks, "; "),
  }
end

---@type epaper.cli.Command
return {
  usage = { "status [--broker URL] [--shop NAME]" },
  summary = "List a shop's displays with the prices that they have confirmed, failures first.",
  operands = {},
  options = { service.broker_options },
  run = function(_, options)
    local displays, problems = require("epaper.shop").status(service.settings(options))
    print_table({ "DISPLAY", "ITEM", "PRICE", "STATE", "SINCE", "" }, displays, cells_of)
    if not displays[1] then
      output.note "no display has been announced; check --shop, and that the agents run"
    end
    for _, problem in ipairs(problems) do
      output.warn(problem)
    end
  end,
}
