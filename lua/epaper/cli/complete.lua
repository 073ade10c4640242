-- What may come next on a command line, by the commands' own tables.
local arguments = require "epaper.cli.arguments"
local commands = require "epaper.cli.commands"
local errors = require "epaper.base.errors"

---@param list { name: string }[]
---@return string[]
local function names_in(list)
  local names = {}
  for index, entry in ipairs(list) do
    names[index] = entry.name
  end
  return names
end

---@return string[]
local function layouts()
  return errors.sorted_keys(require("epaper.layout.script").built_in)
end

---By the name of an option or an operand. Each is given the options so far.
---@type table<string, fun(given: table<string, string>): string[]>
local VALUES = {
  panel = function()
    local names = names_in(require("epaper").panels())
    return table.move({ "inky", "it8951" }, 1, 2, #names + 1, names)
  end,
  board = function()
    return require("epaper.panels.boards").names
  end,
  display = function(given)
    local ok, displays = pcall(require("epaper.sync.displays").load, given.config)
    return ok and names_in(displays) or {}
  end,
  layout = layouts,
  LAYOUT = layouts,
  NAME = layouts,
  PICTURE = function()
    return { "test-card" }
  end,
  SHELL = function()
    return { "bash", "zsh", "fish" }
  end,
}

---@param option epaper.cli.Option
---@param given table<string, string>
---@return string[]
local function values_of(option, given)
  return option.choices or VALUES[option.name] and VALUES[option.name](given) or {}
end

---@param words string[] after "epaper", up to the one that is being typed
---@return string[]
local function candidates(words)
  local command, typed = commands.find(words[1]), words[#words] or ""
  if #words < 2 or words[1] == "help" and #words == 2 then
    return typed:find "^%-" and { "--help", "--version" } or commands.NAMES
  elseif not command then
    return {}
  end
  local known, flags, given, operands, pending = {}, {}, {}, 0, nil
  for _, option in ipairs(arguments.options_of(command)) do
    known["--" .. option.name], flags[#flags + 1] = option, "--" .. option.name
  end
  for index = 2, #words - 1 do
    local word = words[index]
    -- Bash makes a word of the sign in --panel=NAME.
    if pending and word ~= "=" then
      given[pending.name], pending = word, nil
    elseif known[word] then
      pending = arguments.value_name(known[word]) and known[word]
    elseif not (pending or word:find "^%-%-") then
      operands = operands + 1
    end
  end
  if pending then
    return values_of(pending, given)
  elseif typed:find "^%-" then
    return flags
  end
  local values = VALUES[(command.operands[operands + 1] or ""):match "%u[%u_]*"]
  return values and values(given) or {}
end

---@param words string[]
---@return string[] completions the shell offers file names if there are none
return function(words)
  local typed, found = words[#words] or "", {}
  for _, candidate in ipairs(candidates(words)) do
    found[#found + 1] = candidate:sub(1, #typed) == typed and candidate or nil
  end
  return found
end
