-- epaper layout: a built-in layout's source, to start one's own from.
local output = require "epaper.cli.output"

---@type epaper.cli.Command
return {
  usage = { "layout NAME > mine.lua", "layout" },
  summary = "Print a built-in layout to start your own from, or list them.",
  operands = { "[NAME]" },
  options = {},
  run = function(operands)
    local ui = require "epaper.layout"
    if operands[1] then
      local source = ui.source(operands[1])
      return output.result({ name = operands[1], source = source }, source:sub(1, -2))
    end
    local built_in = require("epaper.layout.script").built_in
    for _, name in ipairs(require("epaper.base.errors").sorted_keys(built_in)) do
      local summary = ui.source(name):gsub("\n%-%-", ""):match "^%-%- ([^.]*%.)"
      output.result({ name = name, summary = summary }, ("%-8s %s"):format(name, summary))
    end
  end,
}
