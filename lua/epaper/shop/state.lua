-- A display's state as its agent tells it, and what others may make of that.
-- docs/reference/mqtt.md defines it.
local json = require "epaper.base.json"
local labels = require "epaper.shop.label"

---@class epaper.shop.Shown: epaper.shop.Facts
---@field since integer

---@class epaper.shop.State
---@field version integer
---@field state "shown"|"pending"|"failed"|"offline"
---@field item? string
---@field name? string
---@field price? string only while it is known to be on the glass
---@field error? string
---@field held? string
---@field warning? string
---@field note? string
---@field label? string the id of the last that it took
---@field picture? string the digest of what is on the glass
---@field is_settled? boolean nothing is under way, so the glass stays as it is until `changes_at`
---@field changes_at? integer
---@field shown? epaper.shop.Shown the last that it confirmed
---@field earlier? epaper.shop.Shown[] the steps of the same label before that
---@field panel? string
---@field target? epaper.Target
---@field own_item? string
---@field own_layout? string
---@field simulated? boolean
---@field refreshes? integer since its agent started
---@field agent? string
---@field session? integer
---@field revision? integer

---@class epaper.DisplayStatus
---@field display string
---@field state "shown"|"pending"|"failed"|"offline"
---@field item? string
---@field name? string
---@field price? string
---@field price_text? string
---@field since? integer
---@field error? string
---@field held? string
---@field warning? string
---@field note? string
---@field simulated? boolean

local states = { VERSION = 1 }

states.UNANNOUNCED =
  { version = states.VERSION, state = "offline", note = "no agent has announced it" }

local MAX_BYTES = 65536
local RANKS = { failed = 1, offline = 2, pending = 3, shown = 4 }

local SHOWN = setmetatable({ since = labels.is_time }, { __index = labels.FACTS })
states.SHOWN = SHOWN

local INKS, INK_COLORS = {}, {}
for ink in ("black white red yellow blue green orange"):gmatch "%a+" do
  INKS[#INKS + 1], INK_COLORS[ink] = "string", "string"
end

local TYPES = {
  version = "integer",
  state = "string",
  item = "string",
  name = "string",
  price = labels.FACTS.price,
  error = "string",
  held = "string",
  warning = "string",
  note = "string",
  label = "string",
  picture = "string",
  is_settled = "boolean",
  changes_at = labels.is_time,
  shown = SHOWN,
  earlier = { SHOWN, SHOWN, SHOWN, SHOWN },
  panel = "string",
  target = {
    width = "integer",
    height = "integer",
    levels = "integer",
    dpi = "integer",
    inks = INKS,
    ink_colors = INK_COLORS,
  },
  own_item = "string",
  own_layout = "string",
  simulated = "boolean",
  agent = "string",
  session = "integer",
  revision = "integer",
}

---@param text string
---@return epaper.shop.State? state nil if it is none that this release reads
function states.read(text)
  local state = #text <= MAX_BYTES and json.pick(json.decode(text), TYPES) or {}
  return state.version == states.VERSION and RANKS[state.state] and state or nil
end

---@param state epaper.shop.State
---@return epaper.shop.State
function states.copy(state)
  local copy = {}
  for key, value in next, state do
    copy[key] = value
  end
  return copy
end

---For a display that cannot be asked. Its price stands only if nothing can have changed it.
---@param state epaper.shop.State the last that is known
---@param is_last boolean no later one can have been missed
---@return epaper.shop.State
function states.offline(state, is_last)
  local offline = states.copy(state)
  offline.state, offline.is_settled = "offline", is_last and state.is_settled
  if not offline.is_settled or (state.changes_at or math.huge) <= os.time() then
    offline.price, offline.picture = nil, nil
  end
  return offline
end

---An offer may have ended since a display went offline.
---@param state epaper.shop.State
---@return epaper.shop.State
function states.current(state)
  local is_outdated = state.state == "offline" and (state.changes_at or math.huge) <= os.time()
  return is_outdated and states.offline(state, false) or state
end

---@param name string
---@param state epaper.shop.State
---@return epaper.DisplayStatus
function states.status(name, state)
  local shown = state.picture and state.shown or {}
  return {
    display = name,
    state = state.state,
    item = state.item,
    name = state.name,
    price = state.price,
    price_text = state.price and shown.text,
    since = shown.since,
    error = state.error,
    held = state.held,
    warning = state.warning,
    note = state.note,
    simulated = state.simulated,
  }
end

---@param status epaper.DisplayStatus
---@return number
local function rank(status)
  return RANKS[status.state] - ((status.held or status.warning) and 0.5 or 0)
end

---What needs someone's attention comes first.
---@param list epaper.DisplayStatus[]
function states.sort(list)
  table.sort(list, function(a, b)
    return rank(a) < rank(b) or rank(a) == rank(b) and a.display < b.display
  end)
end

return states
