local check_wires = require "epaper.cli.doctor.wires"
local display = require "epaper.cli.display"
local errors = require "epaper.base.errors"
local host = require "epaper.cli.doctor.host"
local identify = require "epaper.cli.doctor.identify"
local links = require "epaper.sync.links"
local output = require "epaper.cli.output"
local system = require("epaper.private.core").system

local USUAL_REPORT = "epaper-report.txt"
local MAX_TRACE_BYTES = 1 << 24

---@param say epaper.doctor.Say
---@param chosen epaper.Display
---@param options table<string, any>
---@return table? facts
---@return string? trace if it is wanted for a report
local function examine(say, chosen, options)
  local scratch = options.report and not options.trace and os.tmpname() or nil
  local ok, result = pcall(function()
    local link <close> =
      display.connect(chosen, { sim = options.sim, trace = options.trace or scratch })
    return check_wires(say, chosen, link)
  end)
  local trace = scratch and system.read_file(scratch, MAX_TRACE_BYTES)
  if scratch then
    os.remove(scratch)
  end
  if ok then
    return result, trace
  elseif not errors.is(result) or result.code == "usage" or result.code == "argument" then
    error(result)
  end
  say("problem", "link", result.message)
  return nil, trace
end

---@param say epaper.doctor.Say
---@param chosen epaper.Display
local function find_inky(say, chosen)
  local ok, result = pcall(identify.find_inky, chosen)
  if not ok then
    say("problem", "eeprom", tostring(result))
  elseif result then
    say("ok", "eeprom", "the EEPROM names an " .. result)
  end
end

---@type epaper.cli.Command
return {
  usage = { "doctor [DISPLAY] [--report [FILE]]" },
  summary = "Find out why a display does not work.",
  operands = { "[FILE]" },
  options = {
    display.options,
    {
      {
        name = "report",
        help = "write a report for the developers (default " .. USUAL_REPORT .. ")",
      },
    },
  },
  run = function(operands, options)
    if operands[1] and not options.report then
      errors.raise("usage", 'unexpected "%s"', operands[1])
    end
    local findings, problems = {}, 0
    local function say(verdict, check, message)
      findings[#findings + 1] = ("%-8s %s"):format(verdict, message)
      problems = problems + (verdict == "problem" and 1 or 0)
      output.result({ verdict = verdict, check = check, message = message }, findings[#findings])
    end

    local chosen = display.with_wires(options)
    if chosen.panel or chosen.board then
      find_inky(say, chosen)
    end
    local is_wired, facts, trace = links.is_wired(chosen), nil, nil
    if not (is_wired or chosen.panel or (options.sim or {}).panel) then
      host.survey(say)
    elseif problems == 0 and (not is_wired or host.check(say, chosen)) then
      facts, trace = examine(say, chosen, options)
    end
    if options.report then
      local path = operands[1] or USUAL_REPORT
      system.replace_file(path, require "epaper.cli.doctor.report"(chosen, findings, facts, trace))
      output.note(("the report is saved as %s; please answer the questions in it"):format(path))
    end
    return problems > 0 and 1 or 0
  end,
}
