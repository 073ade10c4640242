-- Every panel by its name: those that are compiled in, the built-in descriptions, and users' own.
-- docs/descriptions.md defines a description.
local core = require "epaper.private.core"
local errors = require "epaper.base.errors"

local catalog = {}

local VERSION, MOST_SUGGESTIONS = 1, 4
local FILES = {
  "chips",
  "waveshare_ssd",
  "waveshare_ssd_red",
  "waveshare_uc",
  "waveshare_uc_red",
  "waveshare_four_inks",
  "waveshare_color",
  "inky",
  "inky_color",
  "itc",
  "others",
}
-- These say what a description is, rather than how to drive it.
local NOT_INHERITED =
  { like = true, aliases = true, source = true, unlisted = true, version = true }
-- Waveshare asks this for all its glass, and Good Display for colour.
local USUAL_REFRESH_HOURS = 24
local SIZED_BY_CHIP = "it8951"
local EXAMPLE = 'return { name = "my-4.2", like = "waveshare-4.2-v2", dpi = 120 }'

---@type epaper.Description[], table<string, epaper.Description>
local built_in, by_spelling

local function load_built_in()
  local list, index = {}, {}
  for _, file in ipairs(built_in and {} or FILES) do
    for _, description in ipairs(require("epaper.panels.described." .. file)) do
      list[#list + 1], index[description.name] = description, description
      for _, alias in ipairs(description.aliases or {}) do
        index[alias:lower()] = description
      end
    end
  end
  built_in, by_spelling = built_in or list, by_spelling or index
end

---@param name string
local function refuse_name(name)
  local names = {}
  for spelling, description in pairs(by_spelling) do
    names[spelling] = description.name
  end
  names.inky, names[SIZED_BY_CHIP] = "inky", SIZED_BY_CHIP
  for _, compiled in ipairs(core.panel_names()) do
    names[compiled] = compiled
  end
  local nearest = require "epaper.base.nearest"(name, names, MOST_SUGGESTIONS)
  local guess = #nearest > 0 and ("the nearest are %s, and "):format(table.concat(nearest, ", "))
  local problem = 'unknown panel "%s"; %s"epaper panels" lists them all'
  errors.raise("argument", problem, name:sub(1, 60), guess or "")
end

---@param name string
---@return epaper.Description
local function find(name)
  load_built_in()
  return by_spelling[name:lower()] or refuse_name(name)
end

---@param description epaper.Description
---@return table flat with what it inherits
local function flatten(description)
  local flat = description.like and flatten(find(description.like)) or {}
  for key, value in next, description do
    if not NOT_INHERITED[key] then
      flat[key] = value or nil
    end
  end
  return flat
end

---@param description epaper.Description
---@return table
local function complete(description)
  local flat = flatten(description)
  if flat.otherwise ~= nil and type(flat.otherwise) ~= "string" then
    errors.raise("argument", "otherwise must be a panel's name, or false")
  end
  if math.type(flat.refresh_hours or 0) ~= "integer" or (flat.refresh_hours or 0) < 0 then
    errors.raise("argument", "refresh_hours must be a whole number, or 0 for never")
  end
  flat.otherwise = flat.otherwise and flatten(find(flat.otherwise))
  return flat
end

---@param description table
---@return table
local function check_own(description)
  local like, version = description.like, description.version or VERSION
  if version ~= VERSION then
    local problem = "its version is %s, and this epaper reads version %d; upgrade it"
    errors.raise("unsupported", problem, version, VERSION)
  elseif type(description.name) ~= "string" or type(like) ~= "string" then
    errors.raise("argument", "it needs a name, and a panel or chip that it is like: %s", EXAMPLE)
  elseif core.has_panel(catalog.stand_in(like)) then
    errors.raise("argument", "%s has a driver of its own, so no panel can be like it", like)
  elseif description.model ~= nil then
    errors.raise("argument", 'unknown option "model"; the simulator goes by like')
  end
  local flat = complete(description)
  flat.model = find(like).name
  core.panel_info(flat)
  return flat
end

---@param description table
---@param title string
---@return table
local function resolve_own(description, title)
  local ok, result = pcall(check_own, description)
  if not ok and errors.is(result) then
    result.message = ("%s: %s"):format(title, result.message)
  end
  return ok and result or error(result, 0)
end

---@param panel any a name, the path of a description, or a description
---@return any panel as the core takes it
function catalog.resolve(panel)
  if type(panel) == "table" then
    return resolve_own(panel, "the panel's description")
  elseif type(panel) ~= "string" or core.has_panel(panel) then
    return panel
  elseif panel == "inky" then
    panel = require("epaper.panels.inky").name()
  elseif panel == SIZED_BY_CHIP then
    local problem = "%s takes its size from its chip, and here there is none to ask; name the "
      .. "size, as in %s-1872x1404"
    errors.raise("argument", problem, panel, panel)
  elseif panel:lower():find "%.lua$" then
    local read_data = require "epaper.base.data_file"
    return resolve_own(read_data(panel, "a panel's description", EXAMPLE), panel)
  end
  local flat = complete(find(panel))
  if not flat.width then
    local problem = "%s is a chip, which comes on glass of many sizes; choose from "
      .. '"epaper panels %s", or describe a panel that is like it'
    errors.raise("argument", problem, flat.name, flat.name)
  end
  return flat
end

---@param panel any
---@return any panel one that is wired and asked in the same way, and that has a size
function catalog.stand_in(panel)
  return panel == SIZED_BY_CHIP and panel .. "-800x600" or panel
end

---@param panel any
---@param link epaper.Link
---@param options? epaper.OpenOptions
---@return epaper.Panel
function catalog.open(panel, link, options)
  -- A simulator has no pins until it has a controller.
  if panel == SIZED_BY_CHIP and not (link and link.kind == "sim" and not next(link.pins)) then
    local asked <close> = core.open(catalog.stand_in(panel), link, options)
    panel = asked:info().panel
  end
  return core.open(catalog.resolve(panel), link, options)
end

---@param panel epaper.AnyPanel
---@return epaper.PanelInfo
function catalog.info(panel)
  local resolved = catalog.resolve(panel)
  local info, is_described = core.panel_info(resolved), type(resolved) == "table"
  local aliases = is_described and not resolved.model and find(info.name).aliases or {}
  info.family = is_described and resolved.family or info.name:match "^[^-]*"
  local hours = is_described and (resolved.refresh_hours or USUAL_REFRESH_HOURS) or 0
  info.refresh_hours = hours > 0 and hours or nil
  info.aliases = table.move(aliases, 1, #aliases, 1, {})
  return info
end

---@return epaper.PanelInfo[]
function catalog.list()
  load_built_in()
  local list = {}
  for _, name in ipairs(core.panel_names()) do
    list[#list + 1] = catalog.info(name)
  end
  for _, description in ipairs(built_in) do
    list[#list + 1] = not description.unlisted and catalog.info(description.name) or nil
  end
  return list
end

return catalog
