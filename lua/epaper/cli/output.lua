-- Results go to standard output; notes, warnings and progress to standard error.
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local system = require("epaper.private.core").system

local output = { json = false }

local QUIET_SECONDS, REDRAW_SECONDS, LOG_SECONDS, BAR_WIDTH = 0.5, 0.1, 10, 24
local ERASE_LINE = "\r\27[K"
local bar_is_drawn = false

local function erase_bar()
  if bar_is_drawn then
    io.stderr:write(ERASE_LINE)
    bar_is_drawn = false
  end
end

---Control characters in users' files must not steer the terminal.
---@param text string
---@return string
local function printable(text)
  return (text:gsub("[\0-\8\11-\31\127]", "?"))
end

---@param record table what --json prints
---@param text? string what is printed otherwise
function output.result(record, text)
  local line = output.json and json.encode(record) or text and printable(text)
  if line then
    erase_bar()
    local written, cause = io.stdout:write(line, "\n")
    if written then
      written, cause = io.stdout:flush()
    end
    if not written then
      errors.raise("io", "cannot write the results: %s", cause)
    end
  end
end

---@param text string
function output.note(text)
  erase_bar()
  io.stderr:write("epaper: ", printable(text), "\n")
end

---@param text string
function output.warn(text)
  output.note("warning: " .. text)
end

---@param seconds number
---@return string
local function duration(seconds)
  local whole = math.ceil(seconds)
  return whole < 60 and whole .. " s" or ("%d min %02d s"):format(whole // 60, whole % 60)
end

---Shows nothing for quick work; then a bar on a terminal, or an occasional line in a log.
---@param title string
---@return fun(done: number, total: number?) report without a total, it only counts
function output.progress(title)
  local on_terminal = system.terminal_size(2) ~= nil
  local started = system.now()
  local due = started + (on_terminal and QUIET_SECONDS or LOG_SECONDS)
  return function(done, total)
    local now = system.now()
    if total and done >= total then
      erase_bar()
    elseif now >= due and done > 0 then
      due = now + (on_terminal and REDRAW_SECONDS or LOG_SECONDS)
      local text = ("%s %d"):format(title, math.floor(done))
      if total then
        local filled = math.floor(BAR_WIDTH * done / total)
        local bar = ("#"):rep(filled) .. ("."):rep(BAR_WIDTH - filled)
        local left = duration((now - started) * (total - done) / done)
        text = ("%s [%s] %d%%, %s left"):format(title, bar, math.floor(100 * done / total), left)
      end
      io.stderr:write(on_terminal and ERASE_LINE .. text or text .. "\n")
      bar_is_drawn = on_terminal
    end
  end
end

output.end_progress = erase_bar

return output
