-- The HTTP interface of an OpenEPaperLink access point. docs/radio-tags.md names the sources.
local errors = require "epaper.base.errors"
local json = require "epaper.base.json"
local memo = require "epaper.base.memo"
local optional = require "epaper.base.optional"
local process = require "epaper.private.process"

---@class epaper.tags.Entry a tag in the access point's database, under that one's names
---@field mac string
---@field alias? string
---@field hwType integer
---@field hash? string of the picture that the tag has
---@field pending integer
---@field updatecount integer
---@field nextupdate? integer 0 until an upload has been converted
---@field lastseen? integer
---@field batteryMv? integer
---@field temperature? integer
---@field RSSI? integer
---@field rotate? integer quarter turns
---@field invert? integer
---@field modecfgjson? string names the file of the last upload

---@class epaper.tags.Model
---@field name string
---@field width integer
---@field height integer
---@field inks string[]
---@field colors table<string, string> what each ink must be in the JPEG

---@class epaper.tags.AccessPoint
---@field url string
---@field package models table<integer, epaper.tags.Model>
---@field package free_at number when it can take the next upload
local AccessPoint = {}
AccessPoint.__index = AccessPoint

local OK, NOT_FOUND, PAUSED = 200, 404, 409
local READ_SECONDS, UPLOAD_SECONDS, UPLOAD_GAP, TRIES = 10, 30, 1, 3
local MAX_BYTES, MAX_SIDE = 16 << 20, 4096
-- The firmware reads a position into 8 bits.
local LAST_POSITION = 255
local INKS = { "black", "white", "red", "yellow", "blue", "green", "orange" }

local ENTRY = {
  mac = "string",
  alias = "string",
  hash = "string",
  modecfgjson = "string",
  hwType = "integer",
  pending = "integer",
  updatecount = "integer",
  nextupdate = "integer",
  lastseen = "integer",
  batteryMv = "integer",
  temperature = "integer",
  RSSI = "integer",
  rotate = "integer",
  invert = "integer",
}

local RGB = { "integer", "integer", "integer" }
local MODEL = { name = "string", width = "integer", height = "integer", colortable = {} }
for _, ink in ipairs(INKS) do
  MODEL.colortable[ink] = RGB
end

---@param path string
---@param form? string[][]
---@return integer status
---@return string body
function AccessPoint:request(path, form)
  local status, body = optional("http", "reach an access point").request {
    url = self.url .. path,
    name = "the access point " .. self.url,
    seconds = form and UPLOAD_SECONDS or READ_SECONDS,
    max_bytes = MAX_BYTES,
    is_nearby = true,
    form = form,
  }
  return status, body
end

---@param path string
---@param status integer
function AccessPoint:refuse_answer(path, status)
  local format = "%s does not answer %s as an OpenEPaperLink access point does (status %d); "
    .. "check the address"
  errors.raise("controller", format, self.url, path, status)
end

---@param path string
---@return epaper.tags.Entry[] entries
---@return integer? next_position
function AccessPoint:read_entries(path)
  local status, body = self:request(path)
  local answer = status == OK and json.decode(body) or {}
  local listed, entries = answer.tags or answer[1] and answer, {}
  if type(listed) ~= "table" then
    self:refuse_answer(path, status)
  end
  for index, raw in ipairs(listed) do
    -- A backup has each tag in a list of its own.
    local entry = json.pick(type(raw) == "table" and raw[1] or raw, ENTRY)
    if not (entry and entry.mac and entry.hwType) then
      self:refuse_answer(path, status)
    end
    entry.pending, entry.updatecount = entry.pending or 0, entry.updatecount or 0
    entries[index] = entry
  end
  return entries, math.tointeger(answer.continu)
end

---@param mac string
---@return epaper.tags.Entry
function AccessPoint:entry(mac)
  local format = '%s knows no tag %s; "epaper tags %s" lists those that it has heard'
  return self:read_entries("/get_db?mac=" .. mac)[1]
    or error(errors.new("not_found", format, self.url, mac, self.url))
end

---@return epaper.tags.Entry[]
function AccessPoint:entries()
  local all, position = {}, 0
  repeat
    local page, following = self:read_entries("/get_db?pos=" .. position)
    table.move(page, 1, #page, #all + 1, all)
    if following and (following > LAST_POSITION or following <= position) then
      -- This writes the access point's flash, so it is the last resort.
      return (self:read_entries "/backup_db")
    end
    position = following
  until not position
  return all
end

---@param kind integer a tag's hwType
---@return epaper.tags.Model
function AccessPoint:read_model(kind)
  local path = ("/tagtypes/%02X.json"):format(kind)
  local status, body = self:request(path)
  if status == NOT_FOUND then
    local format = "%s lacks %s, so the tag's size is unknown; update the tag types on its web page"
    errors.raise("not_found", format, self.url, path)
  end
  local found = status == OK and json.pick(json.decode(body), MODEL)
    or self:refuse_answer(path, status)
  local model = { name = found.name or path, width = found.width or 0, height = found.height or 0 }
  model.inks, model.colors = {}, {}
  for _, ink in ipairs(INKS) do
    local color = (found.colortable or {})[ink]
    if color and color[1] and color[2] and color[3] then
      model.inks[#model.inks + 1] = ink
      model.colors[ink] = ("#%02x%02x%02x"):format(color[1] & 255, color[2] & 255, color[3] & 255)
    end
  end
  local has_size = math.min(model.width, model.height) > 0
    and math.max(model.width, model.height) <= MAX_SIDE
  if not (has_size and model.colors.black and model.colors.white) then
    errors.raise("unsupported", "a tag of the type %s shows no pictures", model.name)
  end
  return model
end

---@param kind integer
---@return epaper.tags.Model
function AccessPoint:model(kind)
  self.models[kind] = self.models[kind] or self:read_model(kind)
  return self.models[kind]
end

---Its status proves nothing, so read the tag's entry afterwards.
---@param form string[][] with `mac` first, and the file last
function AccessPoint:upload(form)
  local status, body
  for try = 1, TRIES do
    process.poll({}, math.max(self.free_at - process.now(), 0))
    status, body = self:request("/imgupload", form)
    self.free_at = process.now() + UPLOAD_GAP * try
    if status ~= PAUSED then
      break
    end
  end
  if status == PAUSED then
    errors.raise("in_use", "the access point %s is paused or starting; try again later", self.url)
  elseif status ~= OK then
    local format = "the access point %s refuses the picture with status %d: %s"
    errors.raise("controller", format, self.url, status, body:match("^[ -~]*"):sub(1, 100))
  end
end

-- One object for each, so that uploads keep their distance.
local by_url = memo(function(url)
  return setmetatable({ url = url, models = {}, free_at = 0 }, AccessPoint)
end)

---@param address any such as "http://192.168.1.50", or only the host
---@return epaper.tags.AccessPoint
return function(address)
  local url = type(address) == "string" and address:gsub("/+$", "") or ""
  url = url:find "^%a+://" and url or "http://" .. url
  if not url:lower():find "^https?://[^%s%c/?#@][^%s%c?#@]*$" then
    errors.raise("argument", 'an access point is such as "http://192.168.1.50", not "%s"', address)
  end
  return by_url[url]
end
