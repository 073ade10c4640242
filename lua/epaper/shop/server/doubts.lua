-- Whether a new version of a list looks like an accident. docs/commands/serve.md states the rules.

---@class epaper.shop.Version
---@field count integer of its rows
---@field bytes string

local doubts = {}

local SHORTER_SHARE = 1 / 3

---@param bytes string
---@return boolean
local function has_ending(bytes)
  -- A workbook that is cut short cannot be opened at all.
  return bytes:find "^PK" ~= nil or bytes:find("[\r\n]\0?\x1A?$", -3) ~= nil
end

---@param new epaper.shop.Version
---@param old epaper.shop.Version
---@return boolean
local function ends_within_row(new, old)
  if has_ending(new.bytes) then
    return false
  end
  local last = new.bytes:sub(-1024):match ".*([\r\n].*)$" or new.bytes
  local _, ending = old.bytes:find(last, 1, true)
  if ending then
    return not old.bytes:find("^[\r\n]", ending + 1) and ending < #old.bytes
  end
  return new.count < old.count or new.count == old.count and has_ending(old.bytes)
end

---@param new epaper.shop.Version
---@param old epaper.shop.Version
---@return string? doubt which only a person can settle
function doubts.find(new, old)
  local lost = old.count - new.count
  if lost > 1 and lost >= old.count * SHORTER_SHARE or new.count == 0 and lost > 0 then
    return ("is suddenly much shorter, with %d rows in place of %d"):format(new.count, old.count)
  elseif ends_within_row(new, old) then
    return "seems half-written, as its last row has no line break"
  end
  return nil
end

---@param new epaper.shop.Version
---@param old epaper.shop.Version
---@return boolean is_so so it is worth waiting for its writer
function doubts.may_be_unfinished(new, old)
  return new.count < old.count or has_ending(old.bytes) and not has_ending(new.bytes)
end

return doubts
