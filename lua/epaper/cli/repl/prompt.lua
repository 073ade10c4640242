-- Where the REPL's lines come from: a terminal with editing and history, or a pipe.
local system = require("epaper.private.core").system

local HISTORY_LINES, MAX_HISTORY_BYTES = 1000, 1 << 22

---@class epaper.repl.Prompt
---@field read fun(prompt: string): string|false|nil false after Ctrl-C, nil at the end
---@field pcall fun(action: function, ...: any): boolean, ...
---@field is_interactive boolean

---History is a convenience, so a folder that cannot be written costs only that.
---@param editor epaper.private.Editor
---@return fun(line: string) remember
local function keep_history(editor)
  local folder, lines = system.state_folder(), {}
  local path = folder .. "/history"
  local found, text = pcall(system.read_file, path, MAX_HISTORY_BYTES)
  for line in (found and text or ""):gmatch "[^\0\n]+" do
    lines[#lines + 1] = line
    editor:remember(line)
  end
  return function(line)
    lines[#lines + 1] = line
    editor:remember(line)
    pcall(system.make_folder, folder)
    pcall(
      system.replace_file,
      path,
      table.concat(lines, "\n", math.max(#lines - HISTORY_LINES, 0) + 1) .. "\n"
    )
  end
end

---@param is_interactive boolean
---@return epaper.repl.Prompt
local function plain_prompt(is_interactive)
  local function read(prompt)
    io.stdout:write(is_interactive and prompt or ""):flush()
    local line = io.stdin:read()
    return line and line:gsub("^\u{FEFF}", "") .. ""
  end
  return { read = read, pcall = pcall, is_interactive = is_interactive }
end

---@param environment table for completion
---@return epaper.repl.Prompt
return function(environment)
  if not (system.terminal_size(0) and system.terminal_size(1)) then
    return plain_prompt(false)
  end
  local has_editor, editline = pcall(require "epaper.base.optional", "editline", "edit lines")
  if not has_editor then
    require("epaper.cli.output").note(tostring(editline))
    return plain_prompt(true)
  end
  local complete = require "epaper.cli.repl.complete"
  local editor = editline.open()
  local remember = keep_history(editor)
  local function read(prompt)
    local line = editor:read(prompt, function(start)
      return complete(environment, start)
    end)
    if line and line:find "%S" then
      remember(line)
    end
    return line
  end
  return { read = read, pcall = editline.pcall, is_interactive = true }
end
