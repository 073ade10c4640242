-- What a service tells its owner. Something that lasts is said once.
local errors = require "epaper.base.errors"
local states = require "epaper.shop.state"

---@class epaper.ShopEvent
---@field event "ready"|"note"|"warning"|"labels"|"display"
---@field message? string
---@field page? string
---@field drawn? integer
---@field changed? integer

---@class epaper.shop.Log
---@field version integer rises whenever the problems change
---@field package on_event fun(event: epaper.ShopEvent|epaper.DisplayStatus)
---@field package troubles table<string, string> by subject
---@field package told table<string, string> by display
---@field package warnings table<string, true> the recent ones
---@field package warning_count integer
local Log = {}
Log.__index = Log

local MOST_REMEMBERED = 256

---@param event epaper.ShopEvent
function Log:tell(event)
  self.on_event(event)
end

---@param message string
function Log:note(message)
  self:tell { event = "note", message = message }
end

---@param message string
function Log:warn(message)
  if self.warning_count == MOST_REMEMBERED then
    self.warnings, self.warning_count = {}, 0
  end
  if not self.warnings[message] then
    self.warnings[message], self.warning_count = true, self.warning_count + 1
    self:tell { event = "warning", message = message }
  end
end

---@param subject string
---@param message string which stands until it is settled
function Log:trouble(subject, message)
  if self.troubles[subject] ~= message then
    self.troubles[subject], self.version = message, self.version + 1
    self:tell { event = "warning", message = message }
  end
end

---@param subject string
---@param message? string said if there was trouble
function Log:settle(subject, message)
  if self.troubles[subject] then
    self.troubles[subject], self.version = nil, self.version + 1
    return message and self:note(message)
  end
end

---@return string[]
function Log:problems()
  local list, is_listed = {}, {}
  for _, subject in ipairs(errors.sorted_keys(self.troubles)) do
    local message = self.troubles[subject]
    list[#list + 1], is_listed[message] = not is_listed[message] and message or nil, true
  end
  return list
end

---Tells of a display once it has come to rest, or has failed.
---@param name string
---@param state epaper.shop.State
function Log:display(name, state)
  if state.state == "offline" or not (state.error or state.is_settled) then
    return
  end
  local news = ("%s %s %s %s %s"):format(
    state.picture,
    state.price,
    state.error,
    state.held,
    state.warning
  )
  if self.told[name] ~= news then
    self.told[name] = news
    local event = states.status(name, state)
    event.event = "display"
    self:tell(event)
  end
end

---@param on_event? fun(event: epaper.ShopEvent|epaper.DisplayStatus)
---@return epaper.shop.Log
return function(on_event)
  local self = { on_event = on_event or function() end, troubles = {}, told = {}, version = 0 }
  self.warnings, self.warning_count = {}, 0
  return setmetatable(self, Log)
end
