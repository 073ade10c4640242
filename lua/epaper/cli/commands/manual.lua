-- epaper manual: the manual page, made from the commands' own tables.
local arguments = require "epaper.cli.arguments"
local commands = require "epaper.cli.commands"
local output = require "epaper.cli.output"

local OPENING = [[
.TH EPAPER 1 "" "epaper %s" "User Commands"
.SH NAME
epaper \- drive e\-paper displays, and keep a shop's shelf labels right
.SH SYNOPSIS
.B epaper
.I COMMAND
.RI [ OPTIONS ]
.SH DESCRIPTION
.B epaper
shows pictures and labels on e\-paper panels that are wired to a Linux board, and on radio tags.
DISPLAY below stands for the options that name one, such as
.BR "\-\-panel waveshare\-2.13\-v4 \-\-board waveshare" .
A panel without wiring is simulated.
Every command takes
.BR \-\-help ,
and those with results take
.B \-\-json
to print one object a line.
.SH COMMANDS]]

local CLOSING = [[
.SH EXIT STATUS
0 if the work is done, 1 if it failed, and 2 for a wrong call.
.SH ENVIRONMENT
.TP
.B EPAPER_STATE_DIR
Where the pictures on the displays and the history are kept.
The default is ~/.local/state/epaper.
.TP
.BR EPAPER_BROKER_PASSWORD ", " EPAPER_TOKEN
The password for the broker, and the token for the server's page.
.TP
.B EPAPER_GRAPHICS
How a terminal shows a simulated panel: kitty, sixel or blocks.
.SH FILES
.TP
.I ~/.config/epaper/displays.lua
The displays that have names.
.SH SEE ALSO
The whole manual, with two tutorials, is in the folder docs, which
.B luarocks doc epaper
finds.]]

---@param text string
---@return string
local function escape(text)
  return (text:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub('"', "\\(dq"):gsub("^[.']", "\\&%0"))
end

---@param name string
---@param lines string[]
local function describe(name, lines)
  local command = assert(commands.find(name))
  lines[#lines + 1] = ".SS " .. name .. "\n.nf"
  for _, usage in ipairs(command.usage) do
    lines[#lines + 1] = ".B epaper " .. escape(usage)
  end
  lines[#lines + 1] = ".fi\n.PP\n" .. escape(command.summary)
  for _, group in ipairs(command.options) do
    for _, option in ipairs(group) do
      local value = arguments.value_name(option)
      local call = ("\\fB%s\\fR%s"):format(
        escape("--" .. option.name),
        value and " \\fI" .. escape(value) .. "\\fR" or ""
      )
      lines[#lines + 1] = (".TP\n%s\n%s"):format(call, escape(option.help))
    end
  end
end

---@type epaper.cli.Command
return {
  usage = { "manual | man -l -" },
  summary = "Print the manual page, for man to format.",
  operands = {},
  options = {},
  has_no_results = true,
  run = function()
    local lines = { OPENING:format(require("epaper").version) }
    for _, name in ipairs(commands.NAMES) do
      describe(name, lines)
    end
    output.result({}, table.concat(lines, "\n") .. "\n" .. CLOSING)
  end,
}
