-- epaper sync: every configured display gets the label of its item.
local displays = require "epaper.sync.displays"
local errors = require "epaper.base.errors"
local labels = require "epaper.cli.label.labels"
local lists = require "epaper.cli.label.list"
local output = require "epaper.cli.output"

local FAILED = 1

---@type epaper.cli.Option[]
local OPTIONS = {
  {
    name = "config",
    value = "FILE",
    help = "the displays (default ~/.config/epaper/displays.lua)",
  },
  { name = "display", value = "NAME", many = true, help = "only this display" },
  { name = "dry-run", help = "say which displays would be refreshed, and refresh none" },
  { name = "sheet", value = "FILE", help = "write a contact sheet of the displays' labels" },
  {
    name = "trace",
    value = "FILE",
    help = "record the wires; with several displays, each adds its name to FILE",
  },
}

---@param config string
---@param names? string[]
---@return epaper.Display[]
local function displays_with_items(config, names)
  local chosen, with_items = names and {} or displays.load(config), {}
  for index, name in ipairs(names or {}) do
    chosen[index] = displays.find(name, config)
  end
  for _, display in ipairs(chosen) do
    if display.item then
      with_items[#with_items + 1] = display
    else
      output.note(display.name .. " has no item, and is left as it is")
    end
  end
  if #with_items == 0 and names then
    errors.raise("config", 'add item = "KEY" to %s in %s', table.concat(names, " and "), config)
  elseif #with_items == 0 then
    errors.raise("config", '%s gives no display an item; add item = "KEY" to each', config)
  end
  return with_items
end

---@param operands string[]
---@param options table<string, any>
---@return integer? status
local function run(operands, options)
  local config = options.config or displays.usual_path()
  local chosen = displays_with_items(config, options.display and labels.distinct(options.display))
  local layout = require("epaper.layout").load(operands[1])
  local list <close> = lists.open(operands[2], options)
  local update = require "epaper.cli.label.update"
  local counts = update(layout, list, chosen, options, output.progress "displays")
  local verb = options.dry_run and "to refresh" or "refreshed"
  if not output.json then
    local summary = "%d %s, %s%d unchanged, %d failed"
    local sent = counts.sent > 0 and counts.sent .. " sent and not yet shown, " or ""
    output.result({}, summary:format(counts.refreshed, verb, sent, counts.unchanged, counts.failed))
  end
  return counts.failed > 0 and FAILED or nil
end

---@type epaper.cli.Command
return {
  usage = { "sync LAYOUT LIST [--dry-run] [OPTIONS]" },
  summary = "Give every configured display its label, refreshing only those that change.",
  operands = { "LAYOUT", "LIST" },
  options = { OPTIONS, labels.refresh_options, lists.options },
  run = run,
}
