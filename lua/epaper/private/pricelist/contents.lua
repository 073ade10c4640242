-- What a row's pack holds, and the unit price that follows from it.
local amount = require "epaper.private.price.amount"
local money = require "epaper.private.pricelist.money"
local numerals = require "epaper.private.price.numerals"
local pricing = require "epaper.private.pricelist.pricing"
local quantity = require "epaper.private.price.quantity"
local text = require "epaper.private.pricelist.text"

local BARE_NUMBER = "^[%d.,]+$"

---@param row epaper.pricelist.Row
---@param column epaper.pricelist.Column
---@param written string
---@return epaper.price.Quantity?
local function parse(row, column, written)
  local found, problem = quantity.parse(written, row.context.mark)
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
  local context = row.context
  local decimal = numerals.examine(number) or context.mark and numerals.read(number, context.mark)
  if not decimal then
    return number .. " " .. unit, number .. " " .. unit
  end
  decimal = money.without_noise(decimal)
  local short = decimal:find "%." and decimal:gsub("%.?0*$", "") or decimal
  local unmistakable = short:find "%." and short .. "000" or short
  return short:gsub("%.", context.locale.decimal) .. " " .. unit, unmistakable .. " " .. unit
end

---@param row epaper.pricelist.Row
---@param column epaper.pricelist.Column
---@param number string
---@return string? written
---@return epaper.price.Quantity?
local function from_bare_number(row, column, number)
  local unit = column.unit or row:text "unit"
  local known = unit and quantity.unit(unit)
  local may_be_stock = not (column.is_chosen or column.unit or column.meaning == "contents")
  if column.is_logistics or not number:find "[1-9]" then
    return nil
  elseif may_be_stock and (not known or known.kind == "count") then
    return nil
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
local function stated_contents(row)
  for _, column in ipairs(row.context.fields.quantity) do
    local written, held = row:cell(column), nil
    if written and written:find(BARE_NUMBER) then
      written, held = from_bare_number(row, column, written)
    elseif written then
      written = text.line(written)
      -- Without a number, "L" and "M" are sizes.
      held = written:find "%d" and parse(row, column, written) or nil
    end
    if written and column.meaning == "size" and not column.is_chosen then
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
---@param current epaper.pricelist.Stated
---@return string? written
---@return epaper.price.Quantity? held
---@return epaper.pricelist.Column?
local function contents_of(row, current)
  local written, held, column = stated_contents(row)
  local sold_by, unit_column = row:get "unit"
  if current.per then
    local measure = parse(row, current.column, current.per)
    if not held then
      sold_by, unit_column, written = current.per, current.column, nil
    elseif measure.unit.kind ~= "count" and not quantity.equal(held, measure) then
      row:refuse(current.column, "the price is per %s, but the pack holds %s", current.per, written)
    end
  end
  if written or not sold_by then
    return written, held, column
  end
  -- Loose goods: the price is for one of the unit.
  held = parse(row, unit_column, sold_by)
  if not held or quantity.is_one_piece(held) then
    return nil
  end
  return sold_by:find "^%d" and sold_by or "1 " .. sold_by, held, unit_column
end

---@param row epaper.pricelist.Row
---@param held epaper.price.Quantity
---@return epaper.price.Quantity
local function base_of(row, held)
  local written, column = row:get "per"
  if not (written and column) or written:find "^[0.,]+$" then
    return row.context.bases[held.unit.kind] or quantity.usual_base(held.unit)
  end
  local unit = written:find(BARE_NUMBER) and (row:get "per_unit" or row:get "unit")
  local base = parse(row, column, unit and select(2, with_unit(row, written, unit)) or written)
  if not base or base.unit.kind ~= held.unit.kind then
    row:refuse(column, "%s is no base for a quantity in %s", text.quote(written), held.unit.symbol)
  end
  return base
end

---@param row epaper.pricelist.Row
---@return epaper.pricelist.Stated? listed the list's own unit price, if it says what that is for
---@return epaper.price.Quantity? base
local function listed_unit_price(row)
  local cell, column = row:get "unit_price"
  local parts = cell and money.split(cell)
  if not (parts and (parts.per or column.per)) or not parts.number:find "[1-9]" then
    return nil
  end
  local listed = assert(pricing.stated(row, "unit_price"))
  return listed, parse(row, listed.column, listed.per)
end

---@param row epaper.pricelist.Row
---@param current epaper.pricelist.Stated
---@param is_reduced boolean
---@return string? quantity
---@return epaper.Price? unit_price
return function(row, current, is_reduced)
  local written, held, column = contents_of(row, current)
  local listed, listed_base = listed_unit_price(row)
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
    return written, amount.per(listed.price, listed_base, listed_base)
  end
  if not held or quantity.is_one_piece(held) then
    return written, nil
  end
  local unit_price = amount.per(current.price, held, base_of(row, held))
  if not unit_price then
    row:refuse(column, "the unit price for %s is out of range", text.quote(written))
  elseif not unit_price:decimal():find "[1-9]" then
    row:warn 'a unit price rounds to zero, and is left out; --per "100 pcs" sets a larger base'
    return written, nil
  end
  return written, unit_price
end
