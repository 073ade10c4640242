-- The loop of a service. Each round lets every part do what it can without waiting, and then sleeps
-- until a part has more to do.
local process = require "epaper.private.process"

---`wait` adds descriptors as process.poll takes them, and gives the seconds that it can wait.
---@class epaper.service.Part
---@field step fun(self: any, ready: table<integer, true>)
---@field wait? fun(self: any, descriptors: table<integer, boolean>): number?

---@class epaper.service.Loop
---@field package signals epaper.private.Descriptor
---@field package watchdog? number seconds between signs of life to systemd
---@field package fed_at number
local Loop = {}
Loop.__index = Loop

local LONGEST_WAIT = 60

---@param parts epaper.service.Part[]
---@param is_done? fun(): boolean
---@param seconds? number
---@return boolean was_stopped by a signal, rather than by being done or out of time
function Loop:run(parts, is_done, seconds)
  local deadline, ready = process.now() + (seconds or math.huge), {}
  while not ready[self.signals.number] do
    for _, part in ipairs(parts) do
      part:step(ready)
    end
    local now, descriptors = process.now(), { [self.signals.number] = false }
    if now >= deadline or is_done and is_done() then
      return false
    elseif self.watchdog and now >= self.fed_at + self.watchdog then
      self.fed_at = now
      process.notify "WATCHDOG=1"
    end
    local wait = math.min(deadline - now, self.watchdog or LONGEST_WAIT, LONGEST_WAIT)
    for _, part in ipairs(parts) do
      wait = math.min(wait, part.wait and part:wait(descriptors) or wait)
    end
    ready = process.poll(descriptors, math.max(wait, 0))
  end
  self.signals:read()
  return true
end

---Runs until a signal asks the service to end.
---@param parts epaper.service.Part[]
function Loop:serve(parts)
  process.notify "READY=1"
  self:run(parts)
  process.notify "STOPPING=1"
end

function Loop:__close()
  self.signals:close()
end

---@return epaper.service.Loop loop which holds SIGINT, SIGTERM and SIGHUP back until it is closed
return function()
  local microseconds = tonumber(os.getenv "WATCHDOG_USEC" or "")
  return setmetatable({
    signals = process.stop_signals(),
    watchdog = microseconds and microseconds > 0 and microseconds / 1e6 / 4 or nil,
    fed_at = 0,
  }, Loop)
end
