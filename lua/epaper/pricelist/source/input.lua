-- A file or a pipe as UTF-8 text that can be read several times, a piece at a time.
local encoding = require "epaper.pricelist.source.encoding"
local errors = require "epaper.base.errors"
local limits = require "epaper.pricelist.limits"

---@class epaper.pricelist.Input
---@field name string for messages
---@field encoding string
---@field is_assumed boolean the encoding is only the likeliest
---@field is_workbook boolean
---@field file? file* none when `head` is all there is
---@field package head string the first bytes
---@field package start integer where the text begins, after a byte-order mark
local Input = {}
Input.__index = Input

local CHUNK_BYTES = 65536
local CODES_BY_ERRNO = { [2] = "not_found", [13] = "permission" }

---@param action string
---@param result any what a function of the io library returned
---@param cause? string
---@param errno? integer
---@return any result nil at the end of a file
local function check(action, result, cause, errno)
  if cause then
    errors.raise(CODES_BY_ERRNO[errno] or "io", "cannot %s: %s", action, cause:match "[^ :][^:]*$")
  end
  return result
end

---@param size integer
function Input:check_size(size)
  if size > limits.FILE_BYTES then
    errors.raise("limit", "%s is over the limit of %d MiB", self.name, limits.FILE_BYTES >> 20)
  end
end

---A pipe can be read only once, so a long one is copied to a file without a name.
---@param pipe file*|{ read: fun(): string? }
function Input:spool(pipe)
  local action = "keep a temporary copy of " .. self.name
  self.file = check(action, io.tmpfile())
  local chunk, size = self.head, 0
  while chunk do
    size = size + #chunk
    self:check_size(size)
    check(action, self.file:write(chunk))
    chunk = check("read " .. self.name, pipe:read(CHUNK_BYTES))
  end
  check(action, self.file:flush())
end

---Each iterator keeps its own place, so that several can run at once.
---@return fun(): string?
function Input:bytes()
  local offset = self.start
  return function()
    local chunk
    if offset < #self.head then
      chunk = self.head:sub(offset + 1)
    elseif self.file then
      check("read " .. self.name, self.file:seek("set", offset))
      chunk = check("read " .. self.name, self.file:read(CHUNK_BYTES))
    end
    offset = offset + #(chunk or "")
    self:check_size(offset)
    return chunk
  end
end

---@return fun(): string? text in UTF-8
function Input:text()
  local bytes = self:bytes()
  if self.encoding:upper():find "^UTF%-?8$" then
    return bytes
  end
  local decoder, rest = require("epaper.private.charset").decoder(self.encoding), ""
  local has_ended = false
  return function()
    if has_ended then
      return nil
    end
    local chunk = bytes()
    local ok, text, left = pcall(decoder.decode, decoder, chunk and rest .. chunk or "")
    if not ok and text.code ~= "format" then
      error(text, 0)
    elseif not ok or (not chunk and rest ~= "") then
      local cause = ok and "it ends within a character" or text.message
      local cure = "name its encoding with --encoding"
      errors.raise("format", "%s is not %s: %s; %s", self.name, self.encoding, cause, cure)
    elseif not chunk then
      has_ended = true
      decoder:close()
    end
    rest = left
    return text
  end
end

---Puts text in the place of the file, which is closed once that is written.
---@param chunks fun(): string?
function Input:replace(chunks)
  local _ <close> = self.file
  self.head, self.start, self.encoding = "", 0, "UTF-8"
  self:spool {
    read = function()
      return chunks()
    end,
  }
end

function Input:close()
  if io.type(self.file) == "file" then
    self.file:close()
  end
end

---@param path string
---@param named_encoding? string
function Input:open(path, named_encoding)
  local action = "read " .. self.name
  local opened = path ~= "-" and check(action, io.open(path, "rb")) or nil
  self.file = opened
  local source = opened or io.stdin
  self.head = check(action, source:read(CHUNK_BYTES)) or ""
  self.is_workbook = self.head:find "^PK\3\4" ~= nil
  local declared, mark_length = "UTF-8", 0
  if not self.is_workbook then
    declared, mark_length = encoding.declared(self.head, self.name)
  end
  self.start = mark_length

  local size = opened and opened:seek "end"
  if size and size >= #self.head then
    self:check_size(size)
  else
    local _ <close> = opened
    self.file = nil
    if #self.head == CHUNK_BYTES or self.is_workbook then
      self:spool(source)
    end
  end
  local known = mark_length > 0 and declared or named_encoding or declared
  self.encoding = known or encoding.detect(self:bytes(), self.name)
  self.is_assumed = not known and self.encoding ~= "UTF-8"
end

---The input holds nothing until it is opened, so that its owner can close it after any failure.
---@param path string "-" for standard input
---@param name? string
---@return epaper.pricelist.Input
return function(path, name)
  return setmetatable({ name = name or path == "-" and "standard input" or path }, Input)
end
