-- What a row's pack holds, and the unit price that follows from it.
local amount = require "epaper.price.amount"
local lexicon = require "epaper.pricelist.lexicon"
local money = require "epaper.pricelist.money"
local numerals = require "epaper.price.numerals"
local pricing = require "epaper.pricelist.rows.pricing"
local quantity = require "epaper.price.quantity"
local text = require "epaper.pricelist.text"
local words = require "epaper.base.words"

local BARE_NUMBER, PLAIN_QUANTITY = "^[%d.,]+$", "^%d[%d.,]* ?%a+$"
local PER_WORDS, YES = lexicon.set "per", lexicon.set "yes"
local SIZES = words "size fit"

---@param written string
---@return string? measure "kg" for "per kg" or "/kg"
local function after_per(written)
  local first, rest = written:match "^(%a+) (.+)$"
  return written:match "^/ ?(.+)$" or first and PER_WORDS[first:lower()] and rest or nil
end

---@param row epaper.pricelist.Row
---@param column epaper.pricelist.Column
---@param written string
---@return epaper.price.Quantity?
local function parse(row, column, written)
  local found, problem = quantity.parse(written, row.mapping.mark)
  if problem then
    row:refuse(column, "%s %s", text.quote(written), problem)
  end
  return found
end

---A number in a cell of its own is written by the program that wrote the prices, with their mark.
---@param row epaper.pricelist.Row
---@param number string
---@param unit string
---@return string written such as "0,75 l"
---@return string unmistakable the same for `quantity.parse`
local function with_unit(row, number, unit)
  local mapping = row.mapping
  local decimal = numerals.examine(number) or mapping.mark and numerals.read(number, mapping.mark)
  if not decimal then
    return number .. " " .. unit, number .. " " .. unit
  end
  decimal = money.without_noise(decimal)
  local short = decimal:find "%." and decimal:gsub("%.?0*$", "") or decimal
  local unmistakable = short:find "%." and short .. "000" or short
  return short:gsub("%.", mapping.locale.decimal) .. " " .. unit, unmistakable .. " " .. unit
end

---@param row epaper.pricelist.Row
---@param column epaper.pricelist.Column
---@param number string
---@return string? written
---@return epaper.price.Quantity?
local function from_bare_number(row, column, number)
  local unit = column.unit or row:text "unit"
  local known = unit and quantity.unit(unit)
  local may_be_stock = not (column.chosen_for or column.unit or column.meaning == "contents")
  may_be_stock = may_be_stock or column.meaning == "fit" and not unit
  if column.is_logistics or not number:find "[1-9]" then
    return nil
  elseif may_be_stock and (not known or known.kind == "count") then
    -- A bare 42 on a label could be anything, so it gets the list's own word.
    return column.meaning == "fit" and column.heading:gsub("_", " ") .. " " .. number or nil
  elseif not unit then
    row:warn "a quantity has no unit, so the label has no unit price"
    return nil
  end
  local written, unmistakable = with_unit(row, number, unit)
  return written, parse(row, column, unmistakable)
end

---@param row epaper.pricelist.Row
---@return string? written
---@return epaper.price.Quantity? held nil if it gives no unit price
---@return epaper.pricelist.Column?
---@return boolean? is_loose the cell says what the price is per, as "per kg" does
local function stated_contents(row)
  local columns = row.fields.quantity
  for index = 1, #columns do
    local column = columns[index]
    local written, held = row:cell(column), nil
    local plain = written and not SIZES[column.meaning] and not column.holds.garment
    local usual = plain and written:find(PLAIN_QUANTITY) and parse(row, column, written)
    if usual then
      return written, usual, column
    elseif written and written:find(BARE_NUMBER) then
      written, held = from_bare_number(row, column, written)
    elseif written then
      written = text.line(written)
      local may_be_unit = not SIZES[column.meaning] and written:find "^%a%a+$"
      local measure = not written:find "^%d" and (after_per(written) or may_be_unit and written)
      local sold_by = measure and parse(row, column, measure)
      if sold_by and not quantity.is_one_piece(sold_by) then
        return written, sold_by, column, true
      end
      -- Without a number, "L" and "M" are sizes. So is "32L", where another row has "32R".
      held = written:find "%d" and parse(row, column, written) or nil
      if held and column.holds.garment and not column.chosen_for and written:find "^%d%d ?%u$" then
        held = nil
        row:warn(
          ("%s has sizes of clothes, so one such as 32L gives no unit price"):format(
            text.quote(column.heading)
          )
        )
      end
    end
    if written and SIZES[column.meaning] and not column.chosen_for then
      local is_content = held and held.unit.kind ~= "length" and held.unit.kind ~= "area"
      return written, is_content and held or nil, column
    elseif written then
      if not held and written:find "%d" then
        row:warn 'a quantity is not like "500 g" or "6 x 330 ml", so the label has no unit price'
      end
      return written, held, column
    end
  end
  return nil
end

---@param row epaper.pricelist.Row
---@param field "per"|"price_per"
---@return epaper.price.Quantity? measure
---@return string? written nil if the cell is blank or zero
---@return epaper.pricelist.Column?
local function measure_in(row, field)
  local written, column = row:get(field)
  if not (written and column) or written:find "^[0.,]+$" then
    return nil
  end
  local unit = written:find(BARE_NUMBER) and (row:get "per_unit" or row:get "unit")
  local measure = unit and select(2, with_unit(row, written, unit)) or after_per(written) or written
  return parse(row, column, measure), written, column
end

---@param row epaper.pricelist.Row
---@param field "per"|"price_per"
---@return epaper.price.Quantity? measure that the price is for
---@return epaper.pricelist.Column?
local function priced_by(row, field)
  local measure, written, column = measure_in(row, field)
  if written and not measure and written ~= "1" then
    if written:find "^%d" then
      local format = '%s is not like "kg" or "100 g"; correct it, or give --column %s='
      row:refuse(column, format, text.quote(written), field)
    end
    row:warn(
      ("%s is no unit, so the label does not say what the price is per"):format(text.quote(written))
    )
  end
  return measure, column
end

---@param row epaper.pricelist.Row
---@return string? written only for a pack
---@return epaper.price.Quantity? held
---@return epaper.pricelist.Column?
local function implied_contents(row)
  local unit, column = row:get "unit"
  local held = unit and parse(row, column, after_per(unit) or unit)
  if held and not quantity.is_one_piece(held) then
    return quantity.unit(unit) == nil and not after_per(unit) and unit or nil, held, column
  end
  local base, base_column = row:get "per"
  if held or not base or row:get "unit_price" then
    return nil
  elseif base_column.meaning == "base" and not base_column.chosen_for then
    row:warn "there is a base for the unit price but no quantity, so the label has no unit price"
    return nil
  end
  return nil, priced_by(row, "per")
end

---@param row epaper.pricelist.Row
---@param written string
---@param held epaper.price.Quantity
---@return string written
---@return epaper.price.Quantity? held by the whole pack
local function with_pack(row, written, held)
  local count, column = row:get "pack"
  if not count or count:find "^[01][.,]?0*$" or written:gsub("×", "x"):find "%d ?[xX*] ?%d" then
    return written, held
  end
  local packs = count:match "^(%d+)[.,]?0*$"
  if not packs or #packs > 4 then
    row:refuse(
      column,
      "%s is no count of packs; correct it, or give --column pack=",
      text.quote(count)
    )
  end
  return packs .. " x " .. written, quantity.times(held, math.tointeger(packs))
end

---Shop systems flag goods that are weighed, and keep the unit in their settings.
---@param row epaper.pricelist.Row
---@param current epaper.pricelist.Stated
---@return epaper.price.Quantity? measure
---@return epaper.pricelist.Column?
local function weighed_by(row, current)
  local flag, column = row:get "by_weight"
  if not (flag and YES[flag:lower()]) then
    return nil
  end
  local base = row.mapping.settings.bases.mass
  if not base and (current.currency.symbol == "$" or current.currency.symbol == "") then
    row:refuse(column, "the list does not name the unit of weight; give --per kg or --per lb")
  elseif not base then
    row:warn(
      ("a price under %s is taken to be per kg; --per lb takes pounds"):format(
        text.quote(column.heading)
      )
    )
  end
  local is_metric = not base or base.unit.base == "kg"
  return (quantity.parse(is_metric and "kg" or "lb")), column
end

---@param row epaper.pricelist.Row
---@param current epaper.pricelist.Stated
---@return string? written
---@return epaper.price.Quantity? held
---@return epaper.pricelist.Column?
---@return boolean? is_loose the price is for `held`, however much is bought
local function contents_of(row, current)
  local written, held, column, is_loose = stated_contents(row)
  local measure, measure_column
  if row.fields.price_per[1] then
    measure, measure_column = priced_by(row, "price_per")
  end
  if current.per then
    measure, measure_column = parse(row, current.column, current.per), current.column
  end
  if measure and held then
    if measure.unit.kind ~= "count" and not quantity.equal(held, measure) then
      local per = quantity.describe(measure, row.mapping.locale)
      row:refuse(measure_column, "the price is per %s, but the pack holds %s", per, written)
    end
  elseif measure then
    return written, measure, measure_column, true
  elseif not written or not held and not written:find "%d" and row:get "per" then
    local pack
    pack, held, column = implied_contents(row)
    if not held then
      held, column = weighed_by(row, current)
    end
    return written or pack, held, column, not pack
  end
  if held and not is_loose and row.fields.pack[1] then
    written, held = with_pack(row, written, held)
  elseif not is_loose and row.fields.by_weight[1] and YES[(row:get "by_weight" or ""):lower()] then
    row:refuse(column, "the article is sold by weight, but has a quantity; clear one of the two")
  end
  return not is_loose and written or nil, held, column, is_loose
end

---@param row epaper.pricelist.Row
---@param held epaper.price.Quantity
---@return epaper.price.Quantity
local function base_of(row, held)
  local base, written, column = measure_in(row, "per")
  -- "Per: each" beside "500 g" tells how the pack is sold, and sets no base.
  if not written or base and quantity.is_one_piece(base) then
    return row.mapping.settings.bases[held.unit.group] or quantity.usual_base(held.unit)
  elseif not base or base.unit.kind ~= held.unit.kind then
    local format = "%s is no base for a quantity in %s; correct it, or give --column per="
    row:refuse(column, format, text.quote(written), held.unit.symbol)
  end
  return base
end

---@param row epaper.pricelist.Row
---@param held? epaper.price.Quantity
---@return epaper.pricelist.Stated? listed the list's own unit price, if it says what that is for
---@return epaper.price.Quantity? base
local function listed_unit_price(row, held)
  local cell, column = row:get "unit_price"
  local parts = cell and money.split(cell)
  if not (parts and parts.number:find "[1-9]") then
    return nil
  end
  local per = parts.per or column.per
  local base = per and parse(row, column, per) or measure_in(row, "per")
  -- A column that the user has chosen is checked even if it names no base.
  base = base or column.chosen_for and held and base_of(row, held) or nil
  return base and pricing.stated(row, "unit_price"), base
end

---@param row epaper.pricelist.Row
---@param current epaper.pricelist.Stated
---@param is_reduced boolean
---@param held? epaper.price.Quantity
---@param column? epaper.pricelist.Column where that is from
---@return epaper.Price?
local function unit_price_of(row, current, is_reduced, held, column)
  local listed, listed_base = listed_unit_price(row, held)
  if listed and held and held.unit.kind == listed_base.unit.kind then
    -- During an offer, the list's own figure is usually still that of the regular price.
    local computed = amount.per(current.price, held, listed_base)
    if computed and not is_reduced and not amount.within_a_coin(computed, listed.price) then
      local format = "the price and quantity give %s; correct the row, or give --column unit_price="
      row:refuse(listed.column, format, computed)
    end
  elseif listed and is_reduced then
    row:warn "the list's unit price may be from before the reduction, and is left out"
  elseif listed then
    return amount.per(listed.price, listed_base, listed_base)
  end
  if not held or quantity.is_one_piece(held) then
    return nil
  end
  local unit_price = amount.per(current.price, held, base_of(row, held))
  if not unit_price then
    row:refuse(column, "the unit price is out of range")
  elseif amount.is_zero(unit_price) then
    row:warn 'a unit price rounds to zero, and is left out; --per "100 pcs" sets a larger base'
    return nil
  end
  return unit_price
end

---@param row epaper.pricelist.Row
---@param current epaper.pricelist.Stated
---@param is_reduced boolean
---@return string? quantity
---@return epaper.Price? unit_price
---@return string? per what the price itself is for, if the goods are loose
return function(row, current, is_reduced)
  local written, held, column, is_loose = contents_of(row, current)
  local is_measured = is_loose and held and not quantity.is_one_piece(held)
  local per = is_measured and quantity.describe(held, row.mapping.locale) or nil
  local mapping = row.mapping
  if written and written:find "%d[.,]%d" then
    written = quantity.localize(written, mapping.mark, mapping.locale)
  end
  return written, unit_price_of(row, current, is_reduced, held, column), per
end
