-- Keeps what a display is to show in a file, so that an offer ends on time even after a restart
-- without the network. docs/commands/agent.md defines the file.
local changes = require "epaper.private.changes"
local errors = require "epaper.base.errors"
local file_name = require "epaper.base.file_name"
local json = require "epaper.base.json"
local labels = require "epaper.shop.label"
local states = require "epaper.shop.state"
local system = require("epaper.private.core").system

local store = {}

local HEAD, BODY, MAX_BYTES = "epaper-display 1\n", ">s4s4s4", 32 << 20
local TYPES = {
  step = "integer",
  refreshed_at = "integer",
  is_message = "boolean",
  shown = states.SHOWN,
  earlier = { states.SHOWN, states.SHOWN, states.SHOWN, states.SHOWN },
  seen = { picture = "string", message = "string" },
}

---@param folder string
---@param slot epaper.shop.Slot
---@return string
local function path_of(folder, slot)
  return ("%s/%s.display"):format(folder, file_name(slot.display.name))
end

---@param folder string
---@param slot epaper.shop.Slot
function store.save(folder, slot)
  local fields = json.encode {
    step = slot.step,
    refreshed_at = slot.refreshed_at,
    is_message = slot.guest and slot.guest.is_message,
    shown = slot.shown,
    earlier = slot.earlier,
    seen = slot.seen,
  }
  local body = BODY:pack(fields, (slot.label or {}).bytes or "", (slot.guest or {}).bytes or "")
  system.make_folder(folder)
  system.replace_file(path_of(folder, slot), HEAD .. body .. changes.digest(body), true)
end

---Whether the glass still has the picture is for the display's own record to say.
---@param folder string
---@param slot epaper.shop.Slot a new one
function store.load(folder, slot)
  local path = path_of(folder, slot)
  if not system.file_kind(path) then
    return
  end
  local file = system.read_file(path, MAX_BYTES)
  local body = file:sub(#HEAD + 1, -#changes.digest "" - 1)
  if file ~= HEAD .. body .. changes.digest(body) then
    errors.raise("format", "%s is damaged, or from a later release", path)
  end
  local text, label, guest = BODY:unpack(body)
  local fields = assert(json.pick(json.decode(text), TYPES))
  if guest ~= "" then
    slot:take_guest(fields.is_message and "message" or "picture", guest)
  end
  slot.label, slot.step, slot.seen = labels.read(label), fields.step, fields.seen
  slot.shown, slot.earlier, slot.refreshed_at = fields.shown, fields.earlier, fields.refreshed_at
  slot.is_unsaved = false
end

return store
