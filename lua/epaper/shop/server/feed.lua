-- Follows the versions of a list, and takes only those that look whole. It works on a copy of the
-- last good one, which also serves after a restart.
local changes = require "epaper.private.changes"
local doubts = require "epaper.shop.server.doubts"
local errors = require "epaper.base.errors"
local limits = require "epaper.pricelist.limits"
local system = require("epaper.private.core").system

---@class epaper.shop.Content what a version says
---@field count integer
---@field close? fun(self: any)
---@field doubt? fun(self: any, old: epaper.shop.Content): string?

---@class epaper.shop.Candidate: epaper.shop.Version
---@field content epaper.shop.Content
---@field doubt? string

---@class epaper.shop.Feed: epaper.service.Part
---@field content? epaper.shop.Content of the last good version
---@field is_judged boolean the origin has been heard, for better or worse
---@field on_change fun()
---@field package subject "list"|"assignments"
---@field package origin epaper.shop.Origin
---@field package read fun(path: string, name: string): epaper.shop.Content
---@field package copy string
---@field package good? epaper.shop.Version
---@field package candidate? epaper.shop.Candidate
---@field package ledger epaper.shop.Ledger
---@field package log epaper.shop.Log
local Feed = {}
Feed.__index = Feed

---@param content? epaper.shop.Content
local function close(content)
  if content and content.close then
    content:close()
  end
end

function Feed:drop_candidate()
  close((self.candidate or {}).content)
  self.candidate = nil
  self.ledger:set("held", "list " .. self.subject, nil)
end

---@param failure epaper.Error
function Feed:refuse(failure)
  if not (self.content or self.origin.is_remote) then
    error(failure, 0)
  end
  self:drop_candidate()
  self.is_judged = true
  self.log:trouble(self.subject, failure.message .. "; until then, nothing changes")
end

function Feed:accept()
  local candidate = assert(self.candidate)
  self.candidate = nil
  self:drop_candidate()
  close(self.content)
  self.content, self.good, self.is_judged = candidate.content, candidate, true
  os.rename(self.copy .. ".new", self.copy)
  self.ledger:set("origin", self.subject, self.origin.identity)
  self.log:settle(self.subject, self.origin.name .. " is in use again")
  self.on_change()
end

---@param bytes string
---@return epaper.shop.Content
function Feed:read_version(bytes)
  local path = self.copy .. ".new"
  local was_copied, failure = pcall(system.replace_file, path, bytes, true)
  if not was_copied then
    -- A full disk must not keep a price off the shelf, nor an outdated copy stay.
    os.remove(path)
    os.remove(self.copy)
    path = not self.origin.is_remote and self.origin.name or error(failure, 0)
  end
  return self.read(path, self.origin.name)
end

---@param bytes string
function Feed:consider(bytes)
  if self.candidate and self.candidate.bytes == bytes then
    return
  end
  self:drop_candidate()
  if self.good and self.good.bytes == bytes then
    self.is_judged = true
    return self.log:settle(self.subject, self.origin.name .. " is in use again")
  end
  local ok, content = pcall(self.read_version, self, bytes)
  if not ok then
    return self:refuse(errors.is(content) and content or errors.new("internal", "%s", content))
  end
  local new, old = { bytes = bytes, count = content.count, content = content }, self.good
  self.candidate = new
  new.doubt = old and (doubts.find(new, old) or content.doubt and content:doubt(self.content))
  if new.doubt then
    local format = '%s %s, so nothing changes; if it is right, run "epaper confirm --list"'
    self.is_judged = true
    self.log:trouble(self.subject, format:format(self.origin.name, new.doubt))
    self.ledger:set("held", "list " .. self.subject, changes.digest(bytes))
  elseif not (old and doubts.may_be_unfinished(new, old)) then
    self:accept()
  end
end

---@param confirmed table<string, string>
function Feed:confirm(confirmed)
  local digest = confirmed["list " .. self.subject]
  if digest and self.candidate and digest == changes.digest(self.candidate.bytes) then
    self:accept()
  end
end

function Feed:step(ready)
  self.origin:step(ready)
  if self.candidate and not self.candidate.doubt and self.origin:is_finished() then
    self:accept()
  end
end

function Feed:wait(descriptors)
  return self.origin:wait(descriptors)
end

function Feed:__close()
  self.origin:__close()
  close(self.content)
  close((self.candidate or {}).content)
end

function Feed:restore()
  local bytes = system.read_file(self.copy, limits.FILE_BYTES)
  self.content = self.read(self.copy, self.origin.name)
  self.good = { bytes = bytes, count = self.content.count }
end

---@param subject "list"|"assignments"
---@param origin epaper.shop.Origin
---@param read fun(path: string, name: string): epaper.shop.Content
---@param context epaper.shop.Context
---@return epaper.shop.Feed
return function(subject, origin, read, context)
  local self = setmetatable({
    subject = subject,
    origin = origin,
    read = read,
    copy = context.names.folder .. "/last-" .. subject,
    is_judged = false,
    on_change = function() end,
    ledger = context.ledger,
    log = context.log,
  }, Feed)
  function origin.on_version(bytes)
    self:consider(bytes)
  end
  function origin.on_failure(failure)
    self:refuse(failure)
  end
  if self.ledger:all("origin")[subject] == origin.identity then
    pcall(self.restore, self)
  end
  return self
end
