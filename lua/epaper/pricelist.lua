-- Price lists, from files, standard input and Lua tables. See docs/reference/pricelist.md.
local assign = require "epaper.pricelist.mapping.assign"
local currencies = require "epaper.price.currencies"
local decide = require "epaper.pricelist.mapping"
local errors = require "epaper.base.errors"
local from_file = require "epaper.pricelist.source.file"
local from_table = require "epaper.pricelist.source.table"
local locales = require "epaper.price.locales"
local new_input = require "epaper.pricelist.source.input"
local pick = require "epaper.pricelist.rows.pick"
local quantity = require "epaper.price.quantity"
local rows = require "epaper.pricelist.rows"
local saved = require "epaper.pricelist.mapping.saved"

---@class epaper.PriceListOptions
---@field locale? string how labels write prices; otherwise as the list does
---@field currency? string a code, a sign or "none"
---@field decimal? "."|"," the list's decimal mark
---@field per? string|string[] what unit prices are for, such as "100 g"
---@field columns? table<string, string|integer|(string|integer)[]> the heading or number, by field
---@field encoding? string
---@field separator? string
---@field worksheet? string|integer the name or number of a workbook's sheet
---@field prices? boolean false for a list that has none, such as one of names
---@field name? string what messages call a file, if not by its path
---@field mapping? string the path of a saved mapping, which the other options amend

---@class epaper.PriceList
---@field name string
---@field count integer its rows, with those that are blank or no article
---@field warnings string[] about the list as a whole
---@field package decided? epaper.pricelist.Mapping none once it is closed
---@field package priceless? function gives its rows instead, if it has no prices
---@field package options epaper.PriceListOptions
---@field package input? epaper.pricelist.Input
local List = {}
local metatable = { __index = List, __name = "epaper.PriceList" }

local pricelist = {}

local OPTION_TYPES = {
  locale = "string",
  currency = "string",
  decimal = "string",
  per = "string or table",
  columns = "table",
  encoding = "string",
  separator = "string",
  worksheet = "string or number",
  mapping = "string",
  name = "string",
  prices = "boolean",
}

---@param options any
---@return epaper.PriceListOptions
local function check_options(options)
  options = errors.check_typed_options(options, OPTION_TYPES)
  if options.decimal and not options.decimal:find "^[.,]$" then
    errors.raise("argument", 'the decimal mark is "." or ",", not "%s"', options.decimal)
  elseif options.separator and not options.separator:find "^[\t!#-/:-@[-`{-~]$" then
    errors.raise("argument", 'the separator is a tab or one sign, not "%s"', options.separator)
  end
  return options
end

---@param per? string|string[]
---@return table<string, epaper.price.Quantity> bases by kind of unit
local function read_bases(per)
  local bases = {}
  for _, written in ipairs(type(per) == "table" and per or { per }) do
    local base = type(written) == "string" and quantity.parse(written)
    if not base then
      errors.raise("argument", 'a unit price is per such as "100 g", not per "%s"', written)
    elseif bases[base.unit.group] then
      errors.raise("argument", '"%s" is a second base for one kind of unit', written)
    end
    bases[base.unit.group] = base
  end
  return bases
end

---@param columns? table
---@return epaper.pricelist.Choices
local function read_choices(columns)
  local choices = {}
  for field, choice in pairs(columns or {}) do
    if not assign.FIELDS[field] then
      local names = {}
      for _, name in ipairs(errors.sorted_keys(assign.FIELDS)) do
        names[#names + 1] = assign.FIELDS[name] and name or nil
      end
      local format = 'unknown field "%s" for a column; the fields are %s'
      errors.raise("argument", format, field, table.concat(names, ", "))
    end
    choices[field] = type(choice) == "table" and choice or choice == "" and {} or { choice }
    for _, heading in ipairs(choices[field]) do
      if type(heading) ~= "string" and math.type(heading) ~= "integer" then
        errors.raise("argument", "the column for %s must be a heading or a number", field)
      end
    end
  end
  return choices
end

---@param list epaper.PriceList
---@param origin string|table[]
---@param options epaper.PriceListOptions
local function prepare(list, origin, options)
  local expected
  if options.mapping then
    options, expected = saved.read(options)
  end
  local settings = {
    choices = read_choices(check_options(options).columns),
    decimal = options.decimal,
    locale = options.locale and locales.get(options.locale),
    currency = options.currency and currencies.get(options.currency),
    bases = read_bases(options.per),
  }
  local input = list.input
  if input then
    input:open(origin, options.encoding)
  end
  local source = input and from_file(input, options, settings.choices)
    or from_table(origin, options.decimal)
  if options.prices == false then
    local priceless = require "epaper.pricelist.priceless"(
      source,
      settings.choices,
      (settings.locale or locales.get "en").name
    )
    list.name, list.count, list.warnings, list.priceless =
      source.name, 0, source.warnings, priceless
    for _ in source.records() do
      list.count = list.count + 1
    end
    return
  end
  local mapping = decide(source, settings)
  saved.check(mapping, read_choices(expected), options.mapping)
  list.name, list.count, list.warnings = source.name, mapping.survey.records, source.warnings
  list.decided, list.options = mapping, options
end

---@param source string|table[] a path, "-" for standard input, or rows
---@param options? epaper.PriceListOptions
---@return epaper.PriceList
function pricelist.open(source, options)
  local is_path = type(source) == "string" and not source:find "\0"
  if not is_path and type(source) ~= "table" then
    errors.raise("argument", "a price list is a path or a table of rows, not a %s", type(source))
  end
  options = check_options(options)
  local list =
    setmetatable({ input = is_path and new_input(source, options.name) or nil }, metatable)
  local ok, failure = pcall(prepare, list, source, options)
  if not ok then
    list:close()
    error(failure, 0)
  end
  return list
end

---Raises the first bad row's error: a script that wants the other rows uses `open`.
---@param source string|table[]
---@param options? epaper.PriceListOptions
---@return epaper.Item[] items
---@return string[] warnings each only once
function pricelist.load(source, options)
  local list <close> = pricelist.open(source, options)
  local items, warnings, is_said = {}, list.warnings, {}
  for row in list:rows() do
    items[#items + 1] = row.item or error(row.error)
    for _, warning in ipairs(row.warnings) do
      if not is_said[warning] then
        warnings[#warnings + 1], is_said[warning] = warning, true
      end
    end
  end
  return items, warnings
end

---@param list any
---@return epaper.PriceList
local function check_list(list)
  if getmetatable(list) ~= metatable then
    errors.raise("argument", "expected a price list, not a %s; call it with a colon", type(list))
  end
  return list
end

---@param list any
---@return epaper.PriceList
local function check_open(list)
  local is_open = check_list(list).decided or list.priceless
  return is_open and list or error(errors.new("closed", "the price list is closed"))
end

---@param list any
---@return epaper.pricelist.Mapping
local function mapping_of(list)
  return check_open(list).decided
    or error(errors.new("unsupported", "a list without prices has no mapping"))
end

---@param keys? string[] only the rows with these keys are built and given
---@param options? { ahead?: boolean } whether a row also tells what its offer's dates make of it
---@return fun(): epaper.PriceListRow?, integer? rows also gives how many of `count` are read
function List:rows(keys, options)
  local ahead = errors.check_typed_options(options, { ahead = "boolean" }).ahead
  if keys ~= nil and type(keys) ~= "table" then
    errors.raise("argument", "the keys must be a list, not a %s", type(keys))
  end
  local next_row = check_open(self).priceless and self.priceless()
    or rows(self.decided, keys, ahead)
  return function()
    check_open(self)
    return next_row()
  end
end

---@param key string|integer
---@return epaper.Item
function List:find(key)
  check_open(self)
  if type(key) ~= "string" and math.type(key) ~= "integer" then
    errors.raise("argument", "a key must be a string, not a %s", type(key))
  end
  local row = pick(self, { tostring(key) })[tostring(key)]
  return row.item or error(row.error)
end

---@return epaper.PriceListMapping
function List:mapping()
  return saved.describe(mapping_of(self))
end

---@param path string
function List:save_mapping(path)
  local content = saved.write(mapping_of(self), self.options)
  require("epaper.private.core").system.replace_file(path, content)
end

function List:close()
  if check_list(self).input then
    self.input:close()
  end
  self.decided, self.priceless, self.input = nil, nil, nil
end

metatable.__close = List.close

---@param list epaper.PriceList
---@return string
function metatable.__tostring(list)
  local state = (list.decided or list.priceless) and ("%s, %d rows"):format(list.name, list.count)
    or "closed"
  return ("epaper.PriceList (%s)"):format(state)
end

return pricelist
