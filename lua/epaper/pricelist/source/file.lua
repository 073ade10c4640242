-- Finds the separator and the row of headings in a file, and gives the records under it.
local csv = require "epaper.pricelist.source.csv"
local errors = require "epaper.base.errors"
local headings = require "epaper.pricelist.mapping.headings"
local limits = require "epaper.pricelist.limits"
local money = require "epaper.pricelist.money"

---Cells; the line; whether a quote is left open; the row of a Lua table.
---@alias epaper.pricelist.Records fun(): string[]?, integer?, boolean?, table?

---@class epaper.pricelist.Source
---@field name string for messages
---@field place string what messages call a row's position
---@field columns epaper.pricelist.Column[]
---@field line? integer of the headings; 0 if a file has none
---@field separator? string
---@field encoding? string
---@field worksheet? string
---@field warnings string[]
---@field records fun(): epaper.pricelist.Records

-- A comma or a colon may well be in every row by chance, so they come last in a tie.
local SEPARATORS = { ";", "\t", "|", ",", ":" }
local OTHER_FORMATS = {
  ["^%s*%[%s*[%[{%]]"] = "JSON",
  ['^%s*{%s*"'] = "JSON",
  ["^%s*<[%a?!][^,;\t\n]*>"] = "XML or HTML",
}

-- A title such as "Price list, May" may hold a known word. Real headings have a name and a price.
local ESSENTIAL, COMPLETE, REGULAR, NUMBERED = 1e5, 2e5, 1e4, 5e4
local NAMES = { name = true, article = true, description = true, summary = true }
local ROWS_TO_COMPARE = 5

---@param cells string[]
---@param choices epaper.pricelist.Choices
---@return epaper.pricelist.Column[]
---@return number score how much the row looks like the headings
local function judge(cells, choices)
  local all, score, has_name, has_price = {}, 0, false, false
  for index, cell in ipairs(cells) do
    local column = headings.read(cell, index)
    all[index] = column
    score = score + (column.meaning and 1 or column.word:find "%a" and 1 / limits.COLUMNS or 0)
    has_name = has_name or NAMES[column.meaning] ~= nil
    has_price = has_price or (column.meaning or ""):find "price$" ~= nil
  end
  for field, choice in pairs(choices) do
    if choice[1] and not math.tointeger(choice[1]) and headings.find(all, choice[1])[1] then
      score = score + 1
      has_name, has_price = has_name or field == "name", has_price or field == "price"
    end
  end
  score = score + (has_name and ESSENTIAL or 0) + (has_price and ESSENTIAL or 0)
  return all, #cells > 1 and score or 0
end

---With the price's column given by number, the articles begin where that holds a price.
---@param records epaper.pricelist.Records
---@param choices epaper.pricelist.Choices
---@return { score: number, columns: epaper.pricelist.Column[]?, line: integer? } best
local function search(records, choices)
  local best, count, cells_seen = { score = 0 }, 0, 0
  local price_at = choices.price and math.tointeger(choices.price[1])
  for cells, line in records do
    if price_at and money.split(cells[price_at] or "") then
      local is_regular = true
      for _ = 1, ROWS_TO_COMPARE do
        local next_cells = records() or cells
        is_regular = is_regular
          and (#next_cells == #cells or #next_cells == 1 and next_cells[1] == "")
      end
      if not best.columns or #best.columns < price_at then
        best = { score = 0, line = 0, columns = {} }
        for index = 1, #cells do
          best.columns[index] = headings.read("", index)
        end
      end
      -- Nothing is left to tell the separators apart, but their order.
      local earned = best.score >= COMPLETE and best.score or NUMBERED
      best.score = earned + (is_regular and REGULAR or 0)
      break
    end
    local all, score = judge(cells, choices)
    best = score > best.score and { score = score, columns = all, line = line } or best
    count, cells_seen = count + 1, cells_seen + #cells
    local is_found = best.score >= COMPLETE and not price_at
    if is_found or count == limits.TITLE_ROWS or cells_seen > 4 * limits.COLUMNS then
      break
    end
  end
  return best
end

---@param input epaper.pricelist.Input
---@param separator? string
---@param choices epaper.pricelist.Choices
---@return table best as `search` gives it, with its separator
local function search_text(input, separator, choices)
  local head = (input:text()() or ""):gsub("^\u{FEFF}", "")
  if not head:find "%S" then
    errors.raise("format", "%s is empty", input.name)
  end
  for pattern, format in pairs(OTHER_FORMATS) do
    if head:find(pattern) then
      errors.raise("format", "%s is %s; export the list as CSV or .xlsx", input.name, format)
    end
  end
  local stated = separator or head:match '^"?[Ss][Ee][Pp]=([\t%p])'
  local best, failure = { score = 0 }, nil
  for _, candidate in ipairs(stated and { stated } or SEPARATORS) do
    -- With the wrong separator, a quote can open a cell that runs past the limit.
    local ok, found = pcall(search, csv(input:text(), candidate, input.name), choices)
    if not ok and not errors.is(found) then
      error(found, 0)
    elseif ok and found.score > best.score then
      best, found.separator = found, candidate
    end
    failure = failure or not ok and found
  end
  return failure and best.score < COMPLETE and error(failure, 0) or best
end

---@param input epaper.pricelist.Input
---@param options epaper.PriceListOptions
---@param choices epaper.pricelist.Choices
---@return epaper.pricelist.Source
return function(input, options, choices)
  local source, best, all_records = { name = input.name, place = "line", warnings = {} }, nil, nil
  if input.is_workbook then
    local others
    all_records, source.worksheet, others =
      require "epaper.pricelist.source.sheet"(input, options.worksheet)
    best, source.place = search(all_records(), choices), "row"
    if others[1] and not options.worksheet then
      local format = '%s: the sheet "%s" is read; --worksheet chooses another, such as "%s"'
      source.warnings[1] = format:format(input.name, source.worksheet, others[1])
    end
  elseif options.worksheet then
    errors.raise("argument", "%s is no workbook, so leave out --worksheet", input.name)
  else
    best, source.encoding = search_text(input, options.separator, choices), input.encoding
    all_records = function()
      return csv(input:text(), best.separator, input.name)
    end
    local format = "%s is not UTF-8, and is read as %s; --encoding names another"
    source.warnings[1] = input.is_assumed and format:format(input.name, input.encoding) or nil
  end
  if options.prices == false and best.score < ESSENTIAL then
    -- No word tells which row has the headings, so it is the first. One column has no separator.
    best.separator = best.separator or "\t"
    local cells, line = all_records()()
    best.columns, best.line = judge(cells or {}, choices), line or 1
    best.separator = #best.columns > 1 and best.separator or "\t"
  elseif not best.columns then
    local format = "%s has no row of headings such as name,price; for an unusual separator, "
      .. "give --separator"
    errors.raise("format", format, input.name)
  end
  source.columns, source.separator, source.line = best.columns, best.separator, best.line
  function source.records()
    local records, line = all_records(), 0
    while line and line < best.line do
      line = select(2, records())
    end
    return records
  end
  return source
end
