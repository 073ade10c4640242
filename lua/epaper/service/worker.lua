-- A process that does one job at a time for a service, so that a job which hangs or crashes holds
-- up nothing else. It starts when there is work, and ends when there has been none for a while.
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local process = require "epaper.private.process"

---A job and its reply are each a table of plain data, and a string of any bytes.
---@alias epaper.service.Handler fun(job: table, bytes: string): table, string?
---@alias epaper.service.Receiver fun(reply: table, bytes: string) a failure has `error` and `code`

---@class epaper.service.Worker: epaper.service.Part
---@field on_reply? epaper.service.Receiver while it is busy
---@field package handle epaper.service.Handler
---@field package channel? epaper.private.Descriptor
---@field package pid? integer
---@field package deadline number of the job, or of the rest after it
---@field package outgoing? string
---@field package written integer
---@field package read fun(): table?, string?, boolean?
---@field package ending table<integer, number> by process: when it is to be killed
local Worker = {}
Worker.__index = Worker

local HEAD = "<I4I4"
local IDLE_SECONDS, REAP_SECONDS = 5, 0.05
-- A panel's power-off waits for a refresh, which takes up to a minute in colour.
local GRACE_SECONDS = 90

---@param fields table
---@param bytes? string
---@return string
local function frame(fields, bytes)
  local text = json.encode(fields)
  return HEAD:pack(#text, #(bytes or "")) .. text .. (bytes or "")
end

---@param channel epaper.private.Descriptor
---@return fun(): table?, string?, boolean? read gives a frame once it is whole; third, the end
local function frame_reader(channel)
  local pieces, count, needed = {}, 0, nil
  return function()
    local piece = channel:read()
    if not piece then
      return nil, nil, true
    end
    pieces[#pieces + 1], count = piece, count + #piece
    if not needed and count >= HEAD:packsize() then
      local text_length, bytes_length = HEAD:unpack(table.concat(pieces))
      needed = HEAD:packsize() + text_length + bytes_length
    end
    if count == needed then
      local whole = table.concat(pieces)
      local text_length, _, at = HEAD:unpack(whole)
      pieces, count, needed = {}, 0, nil
      return json.decode(whole:sub(at, at + text_length - 1)), whole:sub(at + text_length)
    end
  end
end

---The child's whole life.
---@param channel epaper.private.Descriptor
---@param handle epaper.service.Handler
local function work(channel, handle)
  local read = frame_reader(channel)
  repeat
    local job, bytes, has_ended = read()
    if job then
      local ok, reply, reply_bytes = pcall(handle, job, bytes)
      if not ok then
        reply = { error = tostring(reply), code = errors.is(reply) and reply.code or "internal" }
      end
      local outgoing, written = frame(reply, reply_bytes), 0
      while written and written < #outgoing do
        written = channel:write(outgoing, written)
      end
    end
  until has_ended
end

function Worker:start()
  local channel, pid = process.fork()
  if pid == 0 then
    process.exit((pcall(work, channel, self.handle)))
  end
  self.channel, self.pid, self.read = channel, pid, frame_reader(channel)
end

---Lets the process go. One that is at work powers its panel down first.
function Worker:dismiss()
  if self.channel then
    self.channel:close()
    process.kill(self.pid)
    self.ending[self.pid] = process.now() + GRACE_SECONDS
  end
  self.channel, self.pid, self.outgoing = nil, nil, nil
end

---The job goes out in the next round, so that the other parts can first record what it changes.
---@param job table
---@param bytes? string
---@param seconds number
---@param on_reply epaper.service.Receiver
function Worker:give(job, bytes, seconds, on_reply)
  self.outgoing, self.written = frame(job, bytes), 0
  self.on_reply, self.deadline = on_reply, process.now() + seconds
end

---@param reply table
---@param bytes? string
function Worker:finish(reply, bytes)
  local on_reply = self.on_reply
  self.on_reply, self.outgoing, self.deadline = nil, nil, process.now() + IDLE_SECONDS
  if on_reply then
    on_reply(reply, bytes or "")
  end
end

function Worker:send()
  if not self.channel then
    local ok, failure = pcall(self.start, self)
    if not ok then
      return self:finish { error = tostring(failure), code = failure.code }
    end
  end
  self.written = self.channel:write(self.outgoing, self.written) or #self.outgoing
  self.outgoing = self.written < #self.outgoing and self.outgoing or nil
end

function Worker:step(ready)
  local now = process.now()
  for pid, deadline in pairs(self.ending) do
    if process.has_ended(pid) then
      self.ending[pid] = nil
    elseif now >= deadline then
      process.kill(pid, true)
    end
  end
  if self.outgoing then
    self:send()
  elseif self.channel and ready[self.channel.number] then
    local reply, bytes, has_ended = self.read()
    if has_ended then
      self:dismiss()
      reply = { error = "its worker process was killed, or has crashed", code = "interrupted" }
    end
    return reply and self:finish(reply, bytes)
  end
  if self.channel and now >= self.deadline then
    self:dismiss()
    self:finish { error = "its worker process is stuck, and is started anew", code = "timeout" }
  end
end

function Worker:wait(descriptors)
  if self.channel then
    descriptors[self.channel.number] = self.outgoing ~= nil
  elseif self.outgoing then
    return 0
  end
  return next(self.ending) and REAP_SECONDS or self.channel and self.deadline - process.now() or nil
end

---@return boolean
function Worker:has_process()
  return self.channel ~= nil or next(self.ending) ~= nil
end

Worker.__close = Worker.dismiss

---@param handle epaper.service.Handler which runs in a copy of this process
---@return epaper.service.Worker
return function(handle)
  return setmetatable({ handle = handle, ending = {}, deadline = 0, written = 0 }, Worker)
end
