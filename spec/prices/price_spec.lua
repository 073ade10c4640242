local helpers = require "spec.support.helpers"
local price = require "epaper.price"

local function spaced(text)
  return (tostring(text):gsub("\u{A0}", "_"))
end

local function euros(amount)
  return price.new(amount, { locale = "de" })
end

describe("a price", function()
  it("is written as each place writes it", function()
    for locale, expected in pairs {
      ["en"] = "1,234.50",
      ["en-US"] = "$1,234.50",
      ["en-GB"] = "£1,234.50",
      ["de"] = "1.234,50_€",
      ["de-AT"] = "€_1.234,50",
      ["de-CH"] = "CHF_1’234.50",
      ["fr"] = "1_234,50_€",
      ["es"] = "1234,50_€",
      ["it"] = "1.234,50_€",
      ["nl"] = "€_1.234,50",
      ["pl"] = "1234,50_zł",
      ["sv"] = "1_234,50_kr",
      ["de_DE.UTF-8"] = "1.234,50_€",
      ["EN_gb"] = "£1,234.50",
    } do
      assert.equal(expected, spaced(price.new("1234.5", { locale = locale })))
    end
    assert.equal("12.345,00_€", spaced(price.new("12345", { locale = "es" })))
    assert.equal("¥1,234,567", spaced(price.new("1234567.00", { locale = "ja" })))
  end)

  it("takes a currency apart from its locale, or none", function()
    assert.equal("5,00_$", spaced(price.new(5, { locale = "de", currency = "USD" })))
    assert.equal("CHF_5.00", spaced(price.new(5, { currency = "chf" })))
    assert.equal("GEL_5.00", spaced(price.new(5, { currency = "GEL" })))
    assert.equal("5,00", spaced(price.new(5, { locale = "de", currency = "none" })))
    assert.equal("5.000", price.new(5, { currency = "KWD" }):decimal())
  end)

  it("gives its parts for drawing", function()
    assert.same({
      units = "1.234",
      separator = ",",
      cents = "50",
      symbol = "€",
      symbol_first = false,
      spaced = true,
    }, euros("1234.5"):parts())
    local yen = price.new(980, { locale = "ja", per = "kg" }):parts()
    assert.same({ "980", "", "", "kg" }, { yen.units, yen.separator, yen.cents, yen.per })
  end)

  it("never rounds what it is given", function()
    assert.equal("1.799", euros("1.799"):decimal())
    assert.equal("0.05", euros("0.050000"):decimal())
    assert.equal("999999999999.9999", euros("999999999999.9999"):decimal())
    assert.equal("0.30", euros(0.1 + 0.2):decimal())
  end)

  it("refuses what is no amount", function()
    for _, bad in ipairs { "", "1,50", "-1", "1e3", "0x10", " 1", -1, 0 / 0, 1 / 0, {}, true } do
      helpers.raises("argument", "is not a decimal number", price.new, bad)
    end
    helpers.raises("argument", "more than 4 decimals", price.new, "1.00001")
    helpers.raises("argument", "more than 12 digits", price.new, math.maxinteger)
    helpers.raises("argument", 'unknown option "local"', price.new, 1, { ["local"] = "de" })
    helpers.raises("argument", "de-CH", price.new, 1, { locale = "es-AR" })
    helpers.raises("argument", "unknown currency", price.new, 1, { currency = "%s" })
    helpers.raises("argument", "expected a price", euros(1).parts, {})
  end)

  it("adds, subtracts, multiplies and compares exactly", function()
    assert.equal(euros "0.30", euros "0.10" + euros "0.20")
    assert.equal(euros "0.01", euros "1" - euros "0.99")
    assert.equal(euros "2.98", euros "2.50" * 1.19)
    assert.equal(euros "7.50", 3 * euros "2.50")
    assert.is_true(euros "9.99" < euros "10" and euros "10" <= euros "10.00")
    assert.not_equal(euros(1), price.new(1, { currency = "USD" }))
    assert.equal("now 1.00!", "now " .. price.new(1) .. "!")
    assert.is_true(price.is(euros(1)) and not price.is "1")
    helpers.raises("argument", "differ in their currency", function()
      return euros(1) + price.new(1)
    end)
    helpers.raises("argument", "expected a price", function()
      return euros(1) < 2
    end)
    helpers.raises("limit", "out of range", function()
      return euros(1) - euros(2)
    end)
  end)

  it("never overstates a discount", function()
    assert.equal(33, euros("1.99"):discount(euros "2.99"))
    assert.equal(19, euros("8.01"):discount(euros "10"))
    assert.equal(20, euros("8"):discount(euros "10"))
    assert.equal(0, euros("10"):discount(euros "8"))
    assert.equal(0, euros("0"):discount(euros "0"))
  end)
end)

describe("a unit price", function()
  local function unit_price(amount, ...)
    return spaced(euros(amount):unit_price(...))
  end

  it("follows from the quantity", function()
    assert.equal("4,98_€/kg", unit_price("2.49", "500 g"))
    assert.equal("6,65_€/l", unit_price("4.99", "0,75 l"))
    assert.equal("6,65_€/l", unit_price("4.99", "75cl Flasche"))
    assert.equal("2,52_€/l", unit_price("4.99", "6 x 330 ml"))
    assert.equal("2,52_€/l", unit_price("4.99", "0.33L×6"))
    assert.equal("1,26_€/l", unit_price("4.99", "2x6x330ml"))
    assert.equal("0,33_€/Stück", unit_price("3.29", "10 Stk."))
    assert.equal("0,10_€/m", unit_price("2.99", "30 m"))
    assert.equal("0,25_€/oz", unit_price("2.99", "12 oz"))
    assert.equal("2,99_€/kg", unit_price("2.99", "1.000 g"))
  end)

  it("is per the base that is set", function()
    assert.equal("0,50_€/100_g", unit_price("2.49", "500 g", "100 g"))
    assert.equal("3,99_€/lb", unit_price("2.99", "12 oz", "lb"))
    assert.equal("8,79_€/kg", unit_price("2.99", "12 oz", "kg"))
  end)

  it("is rounded half up, to the currency's coin", function()
    assert.equal("1,01_€/kg", unit_price("2.01", "2 kg"))
    assert.equal("0,58_€/kg", unit_price("1.15", "2 kg"))
    assert.equal("0,33_€/kg", unit_price("1", "3 kg"))
    assert.equal("¥66/l", tostring(price.new(131, { locale = "ja" }):unit_price "2 l"))
  end)

  it("is refused rather than guessed", function()
    helpers.raises("argument", "write 1500 or 1.5", unit_price, 1, "1.500 kg")
    helpers.raises("argument", "can be read in two ways", unit_price, 1, "1,500 g")
    helpers.raises("argument", "is zero", unit_price, 1, "0 g")
    helpers.raises("argument", "is not a quantity", unit_price, 1, "30 x 40 cm")
    helpers.raises("argument", "is not a quantity", unit_price, 1, "500 g drained")
    helpers.raises("argument", "cannot be priced per", unit_price, 1, "1 l", "kg")
    helpers.raises("argument", "cannot be priced per", unit_price, 1, "12 fl oz", "l")
    helpers.raises("limit", "out of range", unit_price, "999999999999", "1 mg")
  end)

  it("equals Python's exact fractions, for random prices and quantities", function()
    math.randomseed(4)
    local units, cases, ours = { "g", "kg", "oz", "lb" }, {}, {}
    for index = 1, 2000 do
      local amount = ("%d.%02d"):format(math.random(10 ^ math.random(0, 8)), math.random(0, 99))
      local size = ("%d.%02d"):format(math.random(999), math.random(0, 99))
      local packs, unit, base = math.random(24), units[math.random(4)], units[math.random(4)]
      cases[index] = table.concat({ amount, packs, size, unit, base }, " ")
      local held = ("%d x %s %s"):format(packs, size, unit)
      ours[index] = price.new(amount):unit_price(held, base):decimal() .. "\n"
    end
    local script = [[
import sys
from fractions import Fraction as F
grams = {"g": 1, "kg": 1000, "lb": F("453.59237"), "oz": F("453.59237") / 16}
for amount, packs, size, unit, base in map(str.split, sys.stdin):
    cents = 100 * F(amount) * grams[base] / (int(packs) * F(size) * grams[unit])
    print("%d.%02d" % divmod(int(cents + F(1, 2)), 100))
]]
    local theirs = helpers.run({ "python3", "-c", script }, { stdin = table.concat(cases, "\n") })
    assert.equal(theirs.out, table.concat(ours))
  end)
end)
