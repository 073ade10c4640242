-- The rows of a list that has no prices, such as one of names for badges.
local errors = require "epaper.base.errors"
local headings = require "epaper.pricelist.mapping.headings"
local lexicon = require "epaper.pricelist.lexicon"
local new_row = require "epaper.pricelist.rows.row"
local OWN_FIELDS = require "epaper.pricelist.own_fields"
local text = require "epaper.pricelist.text"

local FIELDS = { "name", "key", "barcode", "description" }

---@param source epaper.pricelist.Source
---@param choices epaper.pricelist.Choices
---@return epaper.pricelist.Fields fields of which the description has all other columns, by default
local function fields_of(source, choices)
  local fields, is_used = {}, {}
  for _, field in ipairs(FIELDS) do
    fields[field] = {}
    for _, choice in ipairs(choices[field] or {}) do
      local column = headings.find(source.columns, choice)[1]
      table.insert(
        fields[field],
        column or errors.raise("format", '%s has no column "%s"', source.name, choice)
      )
      is_used[column] = true
    end
  end
  for _, field in ipairs(FIELDS) do
    for _, column in ipairs(not choices[field] and source.columns or {}) do
      if
        not is_used[column]
        and (field == "description" or column.meaning == field and not fields[field][1])
      then
        fields[field][#fields[field] + 1], is_used[column] = column, true
      end
    end
  end
  fields.name[1] = fields.name[1] or table.remove(fields.description, 1) or source.columns[1]
  return fields
end

---@param row epaper.pricelist.Row
---@return table item
local function item_of(row)
  local item, lines = { columns = {}, locale = row.mapping.locale }, {}
  for _, column in ipairs(row.mapping.source.columns) do
    local cell, field = row:cell(column), lexicon.field_name(column.heading)
    item.columns[column.heading] = cell or ""
    item[field] = item[field] or not OWN_FIELDS[field] and cell or nil
  end
  for _, column in ipairs(row.fields.description) do
    lines[#lines + 1] = row:cell(column)
  end
  item.name = row:text "name" or row:refuse(row.fields.name[1], "there is no name")
  item.key, item.barcode = row:text "key" or item.name, row:text "barcode"
  item.description = lines[1] and table.concat(lines, "\n")
  return item
end

---@param source epaper.pricelist.Source
---@param choices epaper.pricelist.Choices
---@param locale string
---@return fun(): fun(): epaper.PriceListRow?, integer? rows
return function(source, choices, locale)
  local mapping = { source = source, fields = fields_of(source, choices), locale = locale }
  return function()
    local records, count, lines_by_key = source.records(), 0, {}
    return function()
      for cells, line in records do
        count = count + 1
        if table.concat(cells) ~= "" then
          local row = new_row(mapping, cells, line)
          local ok, item = pcall(item_of, row)
          local result = { line = line, warnings = {}, key = ok and item.key or nil }
          result.first_line = lines_by_key[result.key]
          if result.first_line then
            local format = "the key %s is already used in %s %d; add a column with keys"
            ok, item =
              false,
              row:problem("row", nil, format, text.quote(item.key), source.place, result.first_line)
          elseif ok then
            lines_by_key[item.key] = line
          end
          result[ok and "item" or "error"] = item
          return result, count
        end
      end
      return nil
    end
  end
end
