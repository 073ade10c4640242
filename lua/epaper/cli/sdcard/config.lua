-- Reads, checks and writes the EPD Driver Board's config.ini.
--
-- Nothing tells how forgiving the board's own reader is. So this one understands what editors and
-- people make of the file, notes each departure from the sample's form, and writes only that form.
local settings = require "epaper.cli.sdcard.settings"

---@class epaper.sdcard.Line
---@field text string
---@field key? string of the setting on this line
---@field comment? string that follows its value
---@field broken? boolean neither a comment nor KEY=VALUE

---@class epaper.sdcard.Config
---@field values table<string, string> the valid ones, by key
---@field faults string[] the board cannot use the file
---@field doubts string[] the board might not
---@field spoilt table<string, true> the keys that have a bad value, or two values
---@field lines epaper.sdcard.Line[]
---@field newline string

local config = { MAX_BYTES = 65536 }

local HEADING = "## Config File v0.1\n## Information file for EPD-Display\n"
local UTF8_MARK = "\u{FEFF}"

---@param bytes string
---@return string text
---@return string? encoding unless it is plain
local function decode(bytes)
  local text = require "epaper.base.utf16"(bytes)
  if text then
    return text, "UTF-16"
  elseif bytes:sub(1, #UTF8_MARK) == UTF8_MARK then
    return bytes:sub(#UTF8_MARK + 1), "UTF-8 with a byte-order mark"
  end
  return bytes, nil
end

---@param text string
---@return string
local function trim(text)
  local from = text:find "%S"
  return from and text:match(".*%S", from) or ""
end

---@param read epaper.sdcard.Config
---@param line epaper.sdcard.Line
---@param text string the value as written
---@return string? fault
local function store(read, line, text)
  local key, setting = line.key, settings.by_key[line.key]
  local value, earlier = setting.read(text), read.values[key]
  if value and value == (earlier or value) then
    read.values[key] = not read.spoilt[key] and value or nil
    return nil
  end
  read.values[key], read.spoilt[key] = nil, true
  return value and ("%s is %s here and %s further up"):format(key, value, earlier)
    or ('%s must be %s, not "%s"'):format(key, setting.expects, text:sub(1, 40))
end

---@param read epaper.sdcard.Config
---@param line epaper.sdcard.Line
---@return string? fault
---@return string? doubt
local function read_line(read, line)
  local content = trim(line.text)
  if content == "" or content:find "^#" then
    return nil, nil
  end
  local name, text, comment = content:match "^([%w_]+)%s*=([^#;]*)(.*)$"
  if not name then
    line.broken = true
    return "this is neither KEY=VALUE nor a comment that begins with #", nil
  elseif not settings.by_key[name:upper()] then
    return nil, name:sub(1, 40) .. " is not a setting in the board's specification"
  end
  line.key, line.comment = name:upper(), comment ~= "" and comment:sub(2) or nil
  local fault = store(read, line, trim(text))
  local plain = read.values[line.key] and line.key .. "=" .. read.values[line.key]
  return fault,
    plain and plain ~= line.text and ('the board may need exactly "%s"'):format(plain) or nil
end

---@param bytes string
---@return epaper.sdcard.Config
function config.parse(bytes)
  local text, encoding = decode(bytes)
  local newline = text:match "\r\n" or "\n"
  local read = { values = {}, faults = {}, doubts = {}, spoilt = {}, lines = {}, newline = newline }
  if encoding then
    table.insert(
      read.doubts,
      ("it is saved as %s, and the board may need plain ASCII"):format(encoding)
    )
  end
  if text:find "\r[^\n]" then
    table.insert(read.doubts, "a line ends in a carriage return alone, which the board may miss")
  end
  for content in text:gsub("\r\n?", "\n"):gmatch "([^\n]*)\n?" do
    table.insert(read.lines, { text = content })
    local fault, doubt = read_line(read, read.lines[#read.lines])
    if fault or doubt then
      table.insert(
        fault and read.faults or read.doubts,
        ("line %d: %s"):format(#read.lines, fault or doubt)
      )
    end
  end
  for _, setting in ipairs(settings.all) do
    if not read.values[setting.key] and not read.spoilt[setting.key] then
      table.insert(read.faults, setting.key .. " is missing")
    end
  end
  return read
end

---Comments and unknown settings of an old file stay, and its broken lines become comments.
---@param values table<string, string> for every key
---@param old? epaper.sdcard.Config
---@return string
function config.format(values, old)
  old = old or config.parse(HEADING)
  local lines, written = {}, {}
  for _, line in ipairs(old.lines) do
    if line.comment then
      lines[#lines + 1] = "#" .. line.comment
    end
    if not line.key then
      lines[#lines + 1] = (line.broken and "#" or "") .. line.text
    elseif not written[line.key] then
      lines[#lines + 1], written[line.key] = line.key .. "=" .. values[line.key], true
    end
  end
  for _, setting in ipairs(settings.all) do
    if not written[setting.key] then
      lines[#lines + 1] = setting.key .. "=" .. values[setting.key]
    end
  end
  -- A zero byte near the start would make the file look like UTF-16.
  return (table.concat(lines, old.newline):gsub("\0", "")) .. old.newline
end

return config
