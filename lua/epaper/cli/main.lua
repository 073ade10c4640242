-- The epaper command: picks a subcommand and turns its failures into messages and exit statuses.
local arguments = require "epaper.cli.arguments"
local commands = require "epaper.cli.commands"
local errors = require "epaper.base.errors"
local output = require "epaper.cli.output"

local DONE, FAILED, WRONG_CALL = 0, 1, 2

local COMMANDS, find_command = commands.NAMES, commands.find

---@return string
local function overview()
  local lines = { "Usage: epaper COMMAND [OPTIONS]", "" }
  for _, name in ipairs(COMMANDS) do
    lines[#lines + 1] = ("  %-10s %s"):format(name, assert(find_command(name)).summary)
  end
  lines[#lines + 1] = '\n"epaper COMMAND --help" tells more.'
  return table.concat(lines, "\n")
end

---@param words string[]
---@return integer status
local function dispatch(words)
  local name = words[1]
  if name == "help" and words[2] then
    return dispatch { words[2], "--help" }
  elseif name == "help" or name == "--help" or name == "-h" then
    print(overview())
    return DONE
  elseif name == "--version" then
    print("epaper " .. require("epaper").version)
    return DONE
  elseif not name then
    io.stderr:write(overview(), "\n")
    return WRONG_CALL
  end
  local command = find_command(name)
    or errors.raise("usage", 'unknown command "%s"; try %s', name, table.concat(COMMANDS, ", "))
  local operands, options = arguments.parse(command, table.move(words, 2, #words, 1, {}))
  if options.help then
    print(arguments.help(command))
    return DONE
  end
  output.json = options.json or false
  return command.run(operands, options) or DONE
end

---Only our own bugs deserve a traceback.
---@param failure any
---@return epaper.Error
local function as_error(failure)
  if errors.is(failure) then
    return failure
  end
  return errors.new("internal", "internal error: %s", debug.traceback(tostring(failure), 2))
end

---@param words string[]
---@return integer status
return function(words)
  local ok, result = xpcall(dispatch, as_error, words)
  if ok then
    return result
  end
  -- Lua calls no handler when it runs out of memory.
  local failure = errors.is(result) and result or errors.new("memory", "%s", result)
  pcall(output.result, { error = failure.message, code = failure.code })
  output.note(failure.message)
  if failure.code == "usage" and find_command(words[1]) then
    output.note(('see "epaper %s --help"'):format(words[1]))
  end
  return (failure.code == "usage" or failure.code == "argument") and WRONG_CALL or FAILED
end
