-- Decides which columns give each field of an item, or says which option would settle it.
local errors = require "epaper.base.errors"
local headings = require "epaper.pricelist.mapping.headings"
local lexicon = require "epaper.pricelist.lexicon"
local money = require "epaper.pricelist.money"
local text = require "epaper.pricelist.text"

---@alias epaper.pricelist.Fields table<string, epaper.pricelist.Column[]> the preferred one first
---@alias epaper.pricelist.Choices table<string, (string|integer)[]> headings or numbers, by field
---@alias epaper.pricelist.Groups table<string, epaper.pricelist.Column[]> by meaning

local assign = {}

local MAX_LISTED = 12
local is_not_for_shelves = lexicon.matcher "not_for_shelves"

-- A field takes the columns of its own meaning, or of these, in this order.
local FED_BY = {
  key = { "key", "id" },
  barcode = { "gtin", "barcode" },
  quantity = { "contents", "quantity", "fit", "size" },
  per = { "per", "base" },
  description = { "summary", "description" },
  sale_from = { "sale_from", "sale_period" },
  sale_until = { "sale_until", "sale_period" },
}
-- An option can name the first of these. The others say how a shop system's rows hang together.
local NAMED = [[key name price sale_price sale_from sale_until former_price percent_off amount_off
  unit_price deposit currency barcode quantity pack unit per price_per by_weight brand origin
  description bullets option ignored]]
local OTHERS = [[per_unit handle group copy attribute type discount reduction reduction_kind
  surcharge]]

---@type table<string, boolean> whether an option can name it
assign.FIELDS = {}
for field in (NAMED .. " " .. OTHERS):gmatch "%S+" do
  assign.FIELDS[field] = (" " .. NAMED .. " "):find("%s" .. field .. "%s") ~= nil
end

---@param list epaper.pricelist.Column[]
---@return string headings with any that may be prices first
local function listed(list)
  local names, prices = {}, 0
  for _, column in ipairs(list) do
    prices = prices + (headings.starts_as_price(column) and 1 or 0)
    if column.heading ~= "" then
      local place = headings.starts_as_price(column) and prices or #names + 1
      table.insert(names, place, text.quote(column.heading))
    end
  end
  local more = #names > MAX_LISTED and (" and %d more"):format(#names - MAX_LISTED) or ""
  return table.concat(names, ", ", 1, math.min(#names, MAX_LISTED)) .. more
end

---@param into epaper.pricelist.Column[]
---@param from epaper.pricelist.Column[] is emptied
---@param reason? string
local function move_all(into, from, reason)
  for index = 1, #from do
    from[index].reason = reason or from[index].reason
    into[#into + 1], from[index] = from[index], nil
  end
end

---@param source epaper.pricelist.Source
---@param choices epaper.pricelist.Choices
---@return epaper.pricelist.Fields
local function chosen_fields(source, choices)
  local chosen, all = {}, source.columns
  for _, field in ipairs(errors.sorted_keys(choices)) do
    chosen[field] = {}
    for index, choice in ipairs(choices[field]) do
      local found = headings.find(all, choice)
      if #found > 1 then
        local format = '%s has several columns "%s"; choose one by number, as in --column %s=%d'
        errors.raise("ambiguous", format, source.name, choice, field, found[1].index)
      elseif not found[1] then
        local has = source.line == 0 and #all .. " columns without headings" or listed(all)
        errors.raise("format", '%s has no column "%s"; it has %s', source.name, choice, has)
      end
      chosen[field][index], found[1].chosen_for = found[1], field
      found[1].reason = "you chose it"
    end
  end
  return chosen
end

---@param all epaper.pricelist.Column[]
---@param chosen epaper.pricelist.Fields
---@return epaper.pricelist.Groups groups of the columns left over
local function by_meaning(all, chosen)
  local groups = setmetatable({}, {
    __index = function(self, meaning)
      self[meaning] = {}
      return self[meaning]
    end,
  })
  for _, column in ipairs(all) do
    -- A barcode or a name that is chosen as the key is still the barcode or the name.
    local is_free = not column.chosen_for or (chosen.key or {})[1] == column
    local is_price = headings.starts_as_price(column) and not is_not_for_shelves(column.word)
    local meaning = column.meaning or is_price and "other_price"
    if meaning and is_free then
      local is_per_measure = column.per and (meaning == "price" or meaning == "each_price")
      table.insert(groups[is_per_measure and "unit_price" or meaning], column)
    end
  end
  for _, group in pairs(groups) do
    table.sort(group, function(a, b)
      return a.rank < b.rank or a.rank == b.rank and a.index < b.index
    end)
  end
  return groups
end

---@param groups epaper.pricelist.Groups
---@param sample string[][]
---@param is_chosen boolean an option has named the column
local function settle_name(groups, sample, is_chosen)
  local description = groups.summary[1] and groups.summary or groups.description
  for _, column in ipairs(groups.article) do
    local is_key = is_chosen or groups.name[1] or description[1] or groups.article[2]
    for _, cells in ipairs(sample) do
      local cell = cells[column.index] or ""
      is_key = is_key and (cell == "" or cell:find "%d" and not cell:find " ")
    end
    move_all(groups[is_key and "key" or "name"], { column }, is_key and "it holds codes" or nil)
  end
  if not (groups.name[1] or is_chosen) then
    move_all(groups.name, { table.remove(description, 1) }, "no other column has a name")
  end
  groups.name = { groups.name[1] }
end

---@param candidates epaper.pricelist.Column[]
---@param field string
---@param name string
local function refuse_several(candidates, field, name)
  if #candidates > 1 then
    local first = candidates[1]
    local choice = first.heading == candidates[2].heading and first.index or first.heading
    local format = '%s has several columns for the %s (%s); choose one, as in --column %s="%s"'
    errors.raise("ambiguous", format, name, field:gsub("_", " "), listed(candidates), field, choice)
  end
end

---@param groups epaper.pricelist.Groups
---@param source epaper.pricelist.Source
---@param shop? epaper.pricelist.Shop
local function settle_price(groups, source, shop)
  local candidates = groups.price
  for _, heading in ipairs(shop and shop.prefers or {}) do
    for _, column in ipairs(candidates) do
      candidates = column.heading == heading and { column } or candidates
    end
  end
  for _, stand_in in ipairs { "regular_price", "each_price", "sale_price", "unit_price" } do
    local is_apart = stand_in == "unit_price" and shop and groups.net_price[1]
    if not (candidates[1] or is_apart) and groups[stand_in][1] then
      move_all(candidates, groups[stand_in], "no other column has the price")
      -- A unit price may be per kilogram, with the price itself under an unknown heading.
      move_all(candidates, stand_in:find "^[eu]" and groups.other_price or {})
    end
  end
  move_all(candidates, groups.price_number)
  groups.price = candidates
  if #candidates == 1 and candidates[1].has_tax and groups.net_price[1] then
    local format = '%s: labels show "%s", the price with tax; --column price= chooses another'
    table.insert(source.warnings, format:format(source.name, candidates[1].heading))
    return
  end
  move_all(candidates, groups.net_price)
  refuse_several(candidates, "price", source.name)
  if candidates[1] and candidates[1].meaning == "net_price" then
    local format = '%s has only prices without tax; to show them so, give --column price="%s"'
    errors.raise("ambiguous", format, source.name, candidates[1].heading)
  end
end

---@param groups epaper.pricelist.Groups
---@param fields epaper.pricelist.Fields those that are chosen
---@param source epaper.pricelist.Source
local function settle_offers(groups, fields, source)
  move_all(groups.former_price, groups.regular_price, "another column has today's price")
  move_all(groups.unit_price, groups.each_price, "another column has the article's price")
  -- "Valid until" dates an offer only where no column says so outright.
  groups.sale_from = groups.sale_from[1] and groups.sale_from or groups.valid_from
  groups.sale_until = groups.sale_until[1] and groups.sale_until or groups.valid_until
  if fields.price and groups.sale_price[1] and not fields.sale_price then
    local format = '%s: sale prices are not applied; --column sale_price="%s" applies them'
    table.insert(source.warnings, format:format(source.name, groups.sale_price[1].heading))
    move_all({}, groups.sale_price, "a chosen price is shown as it is")
  elseif not fields.sale_price then
    refuse_several(groups.sale_price, "sale_price", source.name)
  end
end

---@param fields epaper.pricelist.Fields
---@param source epaper.pricelist.Source
local function check_complete(fields, source)
  local is_nameless = not fields.name[1] or fields.name[1].chosen_for
  local suspects = fields.price[1] and fields.price or is_nameless and source.columns or {}
  for _, column in ipairs(suspects) do
    -- With no headings to go by, the separator may be mistaken too, as in "Tea;2" and "49;1 kg".
    local looks_like_price = fields.price[1] and money.is_evident(column.heading)
      or not fields.price[1] and (money.split(column.heading) or column.heading:find "[;|]%d+$")
    if looks_like_price then
      local format = "%s has no row of headings; add a first row such as name,price, or give the "
        .. "columns by number, as in --column name=1 --column price=2"
      errors.raise("format", format, source.name)
    end
  end
  for _, field in ipairs { "price", "name" } do
    if not fields[field][1] and source.line == 0 then
      errors.raise("format", "%s has no headings, so give --column %s=NUMBER", source.name, field)
    elseif not fields[field][1] then
      local format = "%s has no heading for the %s among %s; add one, or give --column %s=HEADING"
      format = field == "price" and format .. ", or --no-prices for a list without any" or format
      errors.raise("format", format, source.name, field, listed(source.columns), field)
    end
  end
end

---@param source epaper.pricelist.Source gets any warnings
---@param sample string[][] the first rows
---@param choices epaper.pricelist.Choices
---@param shop? epaper.pricelist.Shop
---@return epaper.pricelist.Fields
function assign.fields(source, sample, choices, shop)
  local fields = chosen_fields(source, choices)
  local groups = by_meaning(source.columns, fields)
  settle_name(groups, sample, fields.name ~= nil)
  if not fields.price then
    settle_price(groups, source, shop)
  end
  settle_offers(groups, fields, source)
  for field in pairs(assign.FIELDS) do
    if not fields[field] then
      fields[field] = {}
      for _, meaning in ipairs(FED_BY[field] or { field }) do
        table.move(groups[meaning], 1, #groups[meaning], #fields[field] + 1, fields[field])
      end
    end
  end
  check_complete(fields, source)
  return fields
end

return assign
