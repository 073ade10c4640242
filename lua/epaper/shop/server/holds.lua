-- Holds back a price that has moved fivefold, which is usually a slipped decimal mark.

---@class epaper.shop.Holds
---@field package ledger epaper.shop.Ledger
---@field package accepted table<string, string> by key: the prices of its last label, with spaces
---@field package held table<string, string> the same, of the label that waits
local Holds = {}
Holds.__index = Holds

local FACTOR = 5

---@param decimal string
---@return integer steps exactly, so that 0.07 and 0.35 are fivefold apart
local function steps_of(decimal)
  local whole, fraction = decimal:match "^(%d+)%.?(%d*)$"
  return assert(math.tointeger(whole .. (fraction .. "0000"):sub(1, 4)))
end

---@param decimal string
---@param accepted string
---@return boolean
local function is_near(decimal, accepted)
  for known in accepted:gmatch "%S+" do
    local a, b = steps_of(decimal), steps_of(known)
    if a < FACTOR * b and b < FACTOR * a then
      return true
    end
  end
  return false
end

---@param kind "accepted"|"held"
---@param key string
---@param prices? string
function Holds:set(kind, key, prices)
  if self[kind][key] ~= prices then
    self[kind][key] = prices
    self.ledger:set(kind, "item " .. key, prices)
  end
end

---@param key string
---@param row epaper.PriceListRow with the offers that are to come
---@return string? price that has to be confirmed first
function Holds:check(key, row)
  local prices, accepted, doubtful = {}, self.accepted[key], nil
  repeat
    local decimal = row.item and row.item.price:decimal()
    prices[#prices + 1] = decimal
    doubtful = doubtful
      or decimal and accepted and not is_near(decimal, accepted) and decimal
      or nil
    row = row.next
  until not row
  self:set("held", key, doubtful and table.concat(prices, " "))
  if prices[1] and not doubtful then
    self:set("accepted", key, table.concat(prices, " "))
  end
  return doubtful
end

---@param confirmed table<string, string> by "item KEY": the prices that were held at the time
---@return boolean is_any
function Holds:confirm(confirmed)
  local is_any = false
  for name, prices in pairs(confirmed) do
    local key = name:match "^item (.*)"
    if key and self.held[key] == prices then
      self:set("accepted", key, prices)
      self:set("held", key, nil)
      is_any = true
    end
  end
  return is_any
end

---@param ledger epaper.shop.Ledger
---@return epaper.shop.Holds
return function(ledger)
  local self = { ledger = ledger, accepted = {}, held = {} }
  for _, kind in ipairs { "accepted", "held" } do
    for name, prices in pairs(ledger:all(kind)) do
      self[kind][name:match "^item (.*)" or ""] = prices
    end
  end
  return setmetatable(self, Holds)
end
