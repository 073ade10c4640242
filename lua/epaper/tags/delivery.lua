-- Whether a tag shows the picture that it was sent. The access point never says so outright, so
-- this follows its counters, and keeps what it has seen in a file. docs/radio-tags.md defines that.
local json = require "epaper.base.json"
local system = require("epaper.private.core").system

---@class epaper.tags.Delivery
---@field version integer
---@field picture string a digest
---@field upload string the entry's modecfgjson after the upload
---@field settings string the tag's own rotate and invert
---@field count integer the entry's updatecount before the upload
---@field ahead integer transfers that may reach the tag before ours
---@field old_hash? string the entry's hash before the upload
---@field may_be_dropped? boolean the tag probably had this picture already
---@field was_queued? boolean
---@field hash? string the entry's hash once the picture was shown

local delivery = {}

local VERSION, MAX_BYTES = 1, 1 << 16
local TYPES = {
  version = "integer",
  picture = "string",
  upload = "string",
  settings = "string",
  count = "integer",
  ahead = "integer",
  old_hash = "string",
  may_be_dropped = "boolean",
  was_queued = "boolean",
  hash = "string",
}

---@param mac string
---@return string
local function path_of(mac)
  return ("%s/tag-%s.json"):format(system.state_folder(), ("0"):rep(16 - #mac) .. mac)
end

---@param entry epaper.tags.Entry
---@return string
local function settings_of(entry)
  return ("%d %d"):format(entry.rotate or 0, entry.invert or 0)
end

---@param mac string
---@return epaper.tags.Delivery? sent nil also for a file that is damaged, or of a later release
function delivery.load(mac)
  local ok, text = pcall(system.read_file, path_of(mac), MAX_BYTES)
  local sent = ok and json.pick(json.decode(text), TYPES) or {}
  return sent.version == VERSION and sent.count and sent.ahead and sent or nil
end

---An old file cannot turn into a lie, since it names an upload that is no longer the last.
---@param mac string
---@param sent epaper.tags.Delivery
function delivery.save(mac, sent)
  system.make_folder(system.state_folder())
  system.replace_file(path_of(mac), json.encode(sent) .. "\n")
end

---@param picture string a digest
---@param before epaper.tags.Entry
---@param after epaper.tags.Entry
---@param earlier? epaper.tags.Delivery
---@return epaper.tags.Delivery
function delivery.begin(picture, before, after, earlier)
  local was_about_to_convert = before.nextupdate == 0 and after.nextupdate ~= 0
  local is_repeat = earlier
    and earlier.picture == picture
    and earlier.settings == settings_of(after)
  local is_there = is_repeat and earlier.hash == after.hash and before.pending == 0
  local is_absent = is_repeat and earlier.was_queued and earlier.old_hash == before.hash
  local has_picture = (before.hash or ""):find "[^0]" ~= nil
  return {
    version = VERSION,
    picture = picture,
    upload = after.modecfgjson,
    settings = settings_of(after),
    count = before.updatecount,
    ahead = before.pending + (was_about_to_convert and 1 or 0),
    old_hash = before.hash,
    -- A picture that vanishes once may be lost in a restart. Twice, it is dropped as equal.
    may_be_dropped = is_repeat and has_picture and not is_absent or nil,
    hash = is_there and before.nextupdate ~= 0 and earlier.hash or nil,
  }
end

---Notes in `sent` what the entry tells.
---@param sent epaper.tags.Delivery
---@param entry epaper.tags.Entry
---@return "shown"|"sent"|"unknown"
function delivery.follow(sent, entry)
  if entry.modecfgjson ~= sent.upload or settings_of(entry) ~= sent.settings then
    return "unknown"
  elseif sent.hash then
    return sent.hash == entry.hash and "shown" or "unknown"
  elseif entry.pending > 0 then
    sent.was_queued = true
    return "sent"
  end
  local fetched = entry.updatecount - sent.count
  if fetched <= sent.ahead and entry.nextupdate == 0 then
    return "sent"
  end
  local is_untouched = sent.ahead == 0 and entry.hash == sent.old_hash and not sent.was_queued
  if fetched > sent.ahead or is_untouched and sent.may_be_dropped then
    sent.hash = entry.hash or ""
    return "shown"
  end
  return "unknown"
end

return delivery
