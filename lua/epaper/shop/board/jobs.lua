-- What a bus's worker process does. A display is open only for a job, so that other commands can
-- use it in between.
local epaper = require "epaper"
local errors = require "epaper.base.errors"
local links = require "epaper.sync.links"
local memo = require "epaper.base.memo"
local pages = require "epaper.layout.page"
local pictures = require "epaper.shop.board.pictures"

local jobs = {}

-- These have to be asked what they are.
local DETECTED = { inky = true, it8951 = true }

local infos = memo(epaper.panel_info)

local function ignore() end

---@param display epaper.Display
---@return table reply
function jobs.describe(display)
  if display.tag or DETECTED[display.panel] then
    local panel, opened = links.open(display, ignore)
    local _ <close> = opened
    local hours = not display.tag and infos[panel.name].refresh_hours or nil
    return { panel = panel.name, target = pages.target(panel), refresh_hours = hours }
  end
  local info, turn = infos[display.panel], tonumber(links.open_options(display).rotate)
  local target = pages.turned(info, turn)
  return { panel = info.name, target = target, refresh_hours = info.refresh_hours }
end

---@param failure any
---@param fields table
---@return table reply
local function failed(failure, fields)
  if not errors.is(failure) then
    error(failure, 0)
  end
  fields.error, fields.code = failure.message, failure.code
  return fields
end

---@param display epaper.Display
---@param image epaper.Image
---@return boolean
local function is_showing(display, image)
  local panel, opened = links.open(display, ignore)
  local _ <close> = opened
  return panel:is_showing(image)
end

---@param display epaper.Display
---@param image epaper.Image
---@param job table
---@param reply table which learns whether the glass is as it was, should this fail
local function put(display, image, job, reply)
  local ok, panel, opened = pcall(links.open, display, function(message)
    reply.warning = reply.warning or message
  end)
  if not ok then
    reply.is_intact = panel.code ~= "in_use"
    error(panel, 0)
  end
  local _ <close> = opened
  if job.kind == "look" then
    reply.is_intact = true
    local is_sent = display.tag and panel:state() == "sent"
    reply.result = is_sent and "sent" or panel:is_showing(image) and "shown" or "other"
    return
  end
  ok, reply.refreshed = pcall(panel.show, panel, image, { force = job.force })
  if not ok then
    local failure = reply.refreshed
    reply.refreshed = nil
    reply.is_intact = display.tag and failure.code == "in_use"
      or not display.tag and panel:picture() ~= nil
    error(failure, 0)
  end
  reply.result = display.tag and panel:state() ~= "shown" and "sent" or "shown"
end

---@param display epaper.Display
---@param job table
---@param bytes string
---@return table reply
function jobs.show(display, job, bytes)
  local reply = {}
  local ok, image =
    pcall(job.is_message and pictures.of_message or pictures.decode, bytes, job.target)
  if not ok then
    return failed(image, { is_refused = true, is_intact = true })
  end
  local _ <close> = image
  local was_put, failure = pcall(put, display, image, job, reply)
  if not was_put then
    return failed(failure, reply)
  elseif job.kind == "show" and not display.tag then
    -- Without a record, looking again later would only ever find the picture unknown.
    local was_asked, is_there =
      pcall(links.is_wired(display) and is_showing or ignore, display, image)
    reply.is_forgotten = not (was_asked and is_there)
  end
  return reply
end

jobs.look = jobs.show

return jobs
