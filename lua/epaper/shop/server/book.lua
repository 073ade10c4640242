-- One version of the price list, with the rows of the items that are on displays.
local changes = require "epaper.private.changes"
local errors = require "epaper.base.errors"
local pick = require "epaper.pricelist.rows.pick"
local pricelist = require "epaper.pricelist"

---@class epaper.shop.Book: epaper.shop.Content
---@field list epaper.PriceList
---@field package rows table<string, epaper.PriceListRow>
---@field package headings? string[]
local Book = {}
Book.__index = Book

local FEWEST_VANISHED = 5

---Reads the list once for all of the keys that are new.
---@param keys table<string, any>
function Book:load(keys)
  local missing = {}
  for key in pairs(keys) do
    missing[#missing + 1] = not self.rows[key] and key or nil
  end
  for key, row in pairs(missing[1] and pick(self.list, missing, { ahead = true }) or {}) do
    self.rows[key] = row
  end
end

---@param key string
---@return epaper.PriceListRow? row as it is now; nil until it is loaded
function Book:row(key)
  local row = self.rows[key]
  while row and row.changes_at and row.changes_at <= os.time() do
    row = row.next
  end
  return row
end

---@param row epaper.PriceListRow
---@return string digest of all that a layout can see of it, now and later
function Book:content(row)
  local parts = {}
  repeat
    local item = row.item
    if item then
      self.headings = self.headings or errors.sorted_keys(item.columns)
      for _, heading in ipairs(self.headings) do
        parts[#parts + 1] = heading .. "\0" .. item.columns[heading]
      end
      -- The cells do not settle these: other rows and the date have a say.
      parts[#parts + 1] = ("%s %s %s %s"):format(
        item.price,
        item.former_price,
        item.unit_price,
        item.locale
      )
      parts[#parts + 1] = item.name .. "\0" .. (item.barcode or "") .. "\0" .. (item.quantity or "")
    end
    parts[#parts + 1] = ("%s %s"):format(row.changes_at, row.error)
    row = row.next
  until not row
  return changes.digest(table.concat(parts, "\0"))
end

---A list may keep its length and still lose its keys or its prices.
---@param old epaper.shop.Book
---@return string? doubt
function Book:doubt(old)
  local before, vanished = 0, 0
  for key, row in pairs(self.rows) do
    if (old.rows[key] or {}).item then
      before, vanished = before + 1, vanished + (row.item and 0 or 1)
    end
  end
  return vanished >= FEWEST_VANISHED
      and vanished >= before / 2
      and ("has no price for %d of the %d items on displays"):format(vanished, before)
    or nil
end

function Book:close()
  self.list:close()
end

---@param path string
---@param name string
---@param options? epaper.PriceListOptions
---@param keys table<string, any>
---@return epaper.shop.Book
return function(path, name, options, keys)
  local named = { name = name }
  for key, value in pairs(options or {}) do
    named[key] = value
  end
  local list = pricelist.open(path, named)
  local self = setmetatable({ list = list, count = list.count, rows = {} }, Book)
  local ok, failure = pcall(self.load, self, keys)
  if not ok then
    list:close()
    error(failure, 0)
  end
  return self
end
