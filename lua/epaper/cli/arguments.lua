-- Parses a command's words by its description, and writes its help from the same.
local errors = require "epaper.base.errors"

---@class epaper.cli.Option
---@field name string as typed, without the dashes
---@field value? string the value's name in the help; a switch has none
---@field choices? string[]
---@field many? boolean may be repeated; gives a list
---@field pairs? boolean takes KEY=VALUE and may be repeated; gives a table
---@field help string

---@class epaper.cli.Command
---@field usage string[] each form of the call, after "epaper "
---@field summary string
---@field operands string[] "NAME", "[NAME]" when optional, "NAME..." for several
---@field options epaper.cli.Option[][] in groups, so that commands can share some
---@field has_no_results? boolean so its help does not offer --json
---@field run fun(operands: string[], options: table<string, any>): integer? the exit status

local arguments = {}

local COMMON = {
  { name = "json", help = "print results as JSON, one object a line" },
  { name = "help", help = "show this help" },
}

---@param command epaper.cli.Command
---@return epaper.cli.Option[]
function arguments.options_of(command)
  local all = {}
  for _, group in ipairs(command.options) do
    table.move(group, 1, #group, #all + 1, all)
  end
  return table.move(COMMON, 1, #COMMON, #all + 1, all)
end

---@param option epaper.cli.Option
---@return string?
function arguments.value_name(option)
  return option.choices and table.concat(option.choices, "|") or option.value
end

---@param option epaper.cli.Option
---@param value string
local function check_choice(option, value)
  for _, choice in ipairs(option.choices or { value }) do
    if choice == value then
      return
    end
  end
  errors.raise("usage", '--%s takes %s, not "%s"', option.name, arguments.value_name(option), value)
end

---@param values table<string, any>
---@param option epaper.cli.Option
---@param value string|true
local function store(values, option, value)
  local key = option.name:gsub("-", "_")
  if option.pairs then
    local left, right = tostring(value):match "^([^=]+)=(.*)$"
    if not left then
      errors.raise("usage", '--%s takes %s, not "%s"', option.name, option.value, value)
    end
    values[key] = values[key] or {}
    values[key][left] = right
  elseif option.many then
    values[key] = values[key] or {}
    table.insert(values[key], value)
  else
    values[key] = value
  end
end

---@param names string[]
---@param operands string[]
local function check_operands(names, operands)
  local missing = names[#operands + 1]
  if missing and not missing:find "^%[" then
    errors.raise("usage", "%s is missing", (missing:gsub("%.%.%.$", "")))
  elseif #operands > #names and not (names[#names] or ""):find("...", 1, true) then
    errors.raise("usage", 'unexpected "%s"', operands[#names + 1])
  end
end

---@param command epaper.cli.Command
---@param words string[]
---@return string[] operands
---@return table<string, any> options by name, with underscores for dashes
function arguments.parse(command, words)
  local known = {}
  for _, option in ipairs(arguments.options_of(command)) do
    known["--" .. option.name] = option
  end
  known["-h"] = known["--help"]

  local operands, values, at = {}, {}, 1
  while words[at] and words[at] ~= "--" do
    local flag, attached = words[at]:match "^(%-%-[^=]+)=(.*)$"
    flag = flag or words[at]:match "^%-.+"
    local option = known[flag]
    if not flag then
      operands[#operands + 1] = words[at]
    elseif not option then
      errors.raise("usage", "unknown option %s", flag)
    elseif arguments.value_name(option) then
      at = attached and at or at + 1
      local value = attached or words[at]
      if not value or (not attached and known[value]) then
        errors.raise("usage", "%s needs a value: %s", flag, arguments.value_name(option))
      end
      check_choice(option, value)
      store(values, option, value)
    elseif attached then
      errors.raise("usage", "%s takes no value", flag)
    else
      store(values, option, true)
    end
    at = at + 1
  end
  table.move(words, at + 1, #words, #operands + 1, operands)
  if not values.help then
    check_operands(command.operands, operands)
  end
  return operands, values
end

---@param command epaper.cli.Command
---@return string
function arguments.help(command)
  local lines = { "Usage: epaper " .. table.concat(command.usage, "\n       epaper "), "" }
  lines[#lines + 1] = command.summary .. "\n"
  for _, option in ipairs(arguments.options_of(command)) do
    local call = ("  --%s %s"):format(option.name, arguments.value_name(option) or "")
    local gap = #call < 25 and (" "):rep(26 - #call) or "\n" .. (" "):rep(26)
    local is_offered = not (command.has_no_results and option.name == "json")
    lines[#lines + 1] = is_offered and call .. gap .. option.help or nil
  end
  return table.concat(lines, "\n")
end

return arguments
