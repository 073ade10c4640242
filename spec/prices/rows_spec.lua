local helpers = require "spec.support.helpers"
local price = require "epaper.price"
local pricelist = require "epaper.pricelist"
local support = require "spec.prices.support"

local summary = support.summary

local function one_row(headings, cells)
  return "name\t" .. headings .. "\nTea\t" .. cells .. "\n"
end

local function assert_refused(text, headings, cells, options)
  assert.matches(text, support.refusal(one_row(headings, cells), options), 1, true)
end

describe("a price in a list", function()
  it("is read however it is written", function()
    for expected, cells in pairs {
      ["1234.50"] = {
        "1234.5",
        "1,234.50",
        "1.234,50 €",
        "1 234,50",
        "1\u{202F}234,50\u{A0}€",
        "CHF 1’234.50",
        "Fr. 1'234.50",
        " $ 1,234.50 ",
        "'1234.50",
        "'CHF 1'234.50",
        '="1234,50"',
        "1234€50",
        "EUR1234.5000",
        "$1,234.50 USD",
      },
      ["12.00"] = { "12", "12,-", "€ 12,--", "CHF 12.–", "12:-", "12 kr.", "１２" },
      ["0.99"] = { ".99", "$.99", ",99 €", "99p", "99 ¢", "99p/kg" },
      ["123456.00"] = { "₹1,23,456" },
      ["1299"] = { "¥1,299", "1,299円" },
    } do
      for _, cell in ipairs(cells) do
        assert.equal(expected, support.only_item(one_row("price", cell)).price:decimal(), cell)
      end
    end
  end)

  it("is refused when it is anything else", function()
    local cells =
      "-1.50|1.50-|(1.50)|1,23.45|1.2.3|12 34|1.5p|from 5|2 for 3|1e3|2. Mai|5%|€5 $|1/2"
    for cell in cells:gmatch "[^|]+" do
      assert_refused('line 2, column 2 "price": "' .. cell .. '" is not a price', "price", cell)
    end
    assert_refused("there is no price", "price", "")
    assert_refused("the price is zero", "price", "0,00")
    assert_refused("round it", "price", "8.3193")
    assert_refused("more than 12 digits", "price", "4006381333931")
    assert_refused("formula gave #REF!", "price", "#REF!")
  end)

  it("that reads in two ways is settled by any other row, or by an option", function()
    local function first(others, options)
      return support.rows("name;price\nTV;1,299\n" .. others, options)[1]
    end
    assert.equal("1299.00", first("Tea;5\nJam;2.49").item.price:decimal())
    assert.equal("1.299", first("Jam;2,49").item.price:decimal())
    assert.matches("three decimals", first("Jam;2,49").warnings[1])
    assert.equal("1299.00", first("", { decimal = "." }).item.price:decimal())
    for _, others in ipairs { "Tea;5", "Tea;2.49\nJam;2,49" } do
      assert.equal("ambiguous", first(others).error.code)
      assert.matches("--decimal", first(others).error.message, 1, true)
    end
    assert_refused("--decimal", "price", "¥980.000")
    assert_refused("does not have the decimal mark", "price", "2.49", { decimal = "," })
  end)

  it("has the currency that the list states, and none is invented", function()
    assert.same({ "1.00", "2.00" }, summary("price", "name,price\nA,1\nB,2"))
    assert.matches("names no currency", select(2, support.rows "Name;Preis\nA;1,00")[1])
    assert.same({ "$1.00", "$2.00" }, summary("price", "name,price\nA,1\nB,$2"))
    assert.same({ "£1.00", "€2.00" }, summary("price", "name,price,currency\nA,1,GBP\nB,2,eur"))
    assert.same({ "1,00 $" }, summary("price", "name,price\nA,$1", { locale = "de" }))
    assert.same({ "1.00" }, summary("price", "name,price\nA,$1", { currency = "none" }))
    local rows, warnings = support.rows("name,price\nA,1", { locale = "en-GB" })
    assert.equal("£1.00", tostring(rows[1].item.price))
    assert.matches("labels show GBP, that of the locale en-GB", warnings[1], 1, true)
  end)

  it("is never moved to another currency", function()
    assert_refused("both EUR and $", "price", "$1", { currency = "EUR" })
    assert_refused("both GBP and EUR", "price\tcurrency", "€1\tGBP")
    assert_refused("it is in GBP, the price in EUR", "price\twas", "€1\t£2")
    assert.matches("several currencies", support.refusal "name,price\nA,1\nB,$2\nC,€3")
    assert.equal(50, support.only_item(one_row("price\twas", "1 CAD\t$2")).discount)
  end)
end)

describe("a reduction", function()
  local DATED = "price\tsale price\tsale from\tsale until"

  local function reduced(headings, cells)
    return summary("price former_price discount", one_row(headings, cells))[1]
  end

  it("is worked out from the prior price, and rounded down", function()
    assert.equal("1.99|2.99|33", reduced("price\tformer price", "1.99\t2.99"))
    assert.equal("1.99|2.99|33", reduced("price\tregular price", "1.99\t2.99"))
    assert.equal("1.99|2.49|20", reduced("price\tsale price\tprior price", "2.99\t1.99\t2.49"))
    assert.equal("99.99|100.00|-", reduced("price\twas", "99.99\t100"))
  end)

  it("is not announced when there is none", function()
    for _, former in ipairs { "", "0", "2", "1.50", "-" } do
      assert.equal("2.00|-|-", reduced("price\twas", "2\t" .. former))
    end
    assert.equal("1.99|-|-", reduced("price\tsale price\tprior price", "2.99\t1.99\t1.79"))
    assert_refused("above the regular one", "price\tsale price", "1\t2")
    assert_refused('"x" is not a price', "price\twas", "1\tx")
  end)

  it("runs from its first day to the end of its last", function()
    local clock = stub(os, "time", os.time { year = 2027, month = 3, day = 20, hour = 18 })
    finally(function()
      clock:revert()
    end)
    assert.equal("1.00|2.00|50", reduced(DATED, "2\t1\t2027-03-20\t2027-03-20"))
    assert.equal("1.00|2.00|50", reduced(DATED, "2\t1\t3/20/2027 5:00 PM\t31.12.2099"))
    assert.equal("2.00|-|-", reduced(DATED, "2\t1\t3/20/2027 7:00 PM\t"))
    assert.equal("2.00|-|-", reduced(DATED, "2\t1\t\t19.03.27"))
    assert.equal("2.00|-|-", reduced(DATED, "2\t1\t\t3/4/2026"))
    assert_refused("can be read in two ways", DATED, "2\t1\t\t03/04/2027")
    assert_refused("is not a date", DATED, "2\t1\t\t2030-02-30")
    assert_refused("is not a date", DATED, "2\t1\tsoon\t")
  end)
end)

describe("a unit price in a list", function()
  local function unit_price(headings, cells, options)
    return summary("quantity unit_price", one_row("price\t" .. headings, cells), options)[1]
  end

  it("comes from a quantity, with its unit beside it or in its own column", function()
    assert.equal("6 x 330 ml|2.52/l", unit_price("quantity", "4.99\t6 x 330 ml"))
    assert.equal("0,75 l|4,00/l", unit_price("quantity\tunit", "3,00\t0,750\tl"))
    assert.equal("1,125 kg|2,67/kg", unit_price("quantity\tunit", "3,00\t1,125\tkg"))
    assert.equal("100 g|30.00/kg", unit_price("unit", "3.00\t100 g"))
    assert.equal("-|3.00/kg", unit_price("quantity", "3.00/kg\t"))
    assert.equal("2 l|1.50/l", unit_price("size", "3.00\t2 l"))
  end)

  it("follows from fractions, and from things that are counted", function()
    assert.equal("1/2 kg|6.00/kg", unit_price("quantity", "3.00\t1/2 kg"))
    assert.equal("1 1/2 lb|2.00/lb", unit_price("quantity", "3.00\t1 1/2 lb"))
    assert.equal("1½ l|2.00/l", unit_price("quantity", "3.00\t1½ l"))
    assert.equal("8 Rollen|0.50/item", unit_price("quantity", "4.00\t8 Rollen"))
    assert.equal("6/8 oz|-", unit_price("quantity", "3.00\t6/8 oz"))
    assert.equal("11/2 kg|-", unit_price("quantity", "3.00\t11/2 kg"))
  end)

  it("is per the base of the option, or of the row", function()
    local options = { per = { "100 g", "100 ml" } }
    assert.equal("500 g|0.60/100 g", unit_price("quantity", "3\t500 g", options))
    assert.equal("500 g|6.00/kg", unit_price("quantity\tbase unit", "3\t500 g\tkg", options))
    helpers.raises("argument", '"bunch"', unit_price, "quantity", "3\t1 l", { per = "bunch" })
  end)

  it("never comes from the stock, a clothes size or a dimension", function()
    assert.equal("-|-", unit_price("quantity", "3\t24"))
    assert.equal("-|-", unit_price("qty\tunit", "3\t24\tpcs"))
    assert.equal("L|-", unit_price("size", "3\tL"))
    assert.equal("ML|-", unit_price("size", "3\tML"))
    assert.equal("Size 42|-", unit_price("Size", "3\t42"))
    assert.equal("Größe 42,5|-", unit_price("Größe\tunit", "3\t42,5\tpcs"))
    assert.equal("-|-", unit_price("weight", "3\t42"))
    assert.equal("55 cm|-", unit_price("size", "3\t55 cm"))
    local row = support.rows(one_row("price\tcontents", "3\tabout 500 g"))[1]
    assert.is_nil(row.item.unit_price)
    assert.matches("no unit price", row.warnings[1])
  end)

  it("is refused when the row contradicts itself or reads in two ways", function()
    assert_refused("can be read in two ways", "price\tquantity", "3.00\t1,500 kg")
    assert_refused("is zero", "price\tquantity", "3.00\t0 g")
    assert_refused("the pack holds 500 g", "price\tquantity", "3.00/kg\t500 g")
    assert_refused("give 6.00/kg", "price\tquantity\tprice per kg", "3.00\t500 g\t5.00")
    assert.equal("-|5.00/kg", unit_price("unit price", "3.00\t5.00/kg"))
  end)
end)

describe("a barcode in a list", function()
  it("is freed of what spreadsheets add", function()
    for _, cell in ipairs {
      "'4006381333931",
      '="4006381333931"',
      "4 006381 333931",
      "4006381333931.0",
      "4,006,381,333,931",
      "4.006381333931E+12",
    } do
      assert.equal("4006381333931", support.only_item(one_row("price\tean", "1\t" .. cell)).barcode)
    end
  end)

  it("is read in thousands groups even when it is short", function()
    assert.same({ "96385074" }, summary("barcode", one_row("price\tbarcode", "1\t96.385.074")))
  end)

  it("may be missing, or a shop's own text", function()
    for cell, expected in pairs { [""] = "-", ["0"] = "-", ["AB-17"] = "AB-17", ["42"] = "42" } do
      assert.same({ expected }, summary("barcode", one_row("price\tbarcode", "1\t" .. cell)))
    end
  end)

  it("is refused when it is damaged", function()
    for cell, cause in pairs {
      ["4006381333932"] = "wrong check digit",
      ["04252614"] = "write its 12 digits, 042100005264",
      ["01234531"] = "write its 12 digits, 012300000451",
      ["01234543"] = "write its 12 digits, 012340000053",
      ["04252615"] = "wrong check digit",
      ["96385075"] = "wrong check digit",
      ["4,26E+12"] = 'a spreadsheet has turned the code into "4,26E+12"',
      ["4260000000000"] = "a spreadsheet has rounded",
      ["36000291452"] = "without its first zero",
      ["400638"] = "not a retail code",
    } do
      assert_refused(cause, "price\tean", "1\t" .. cell)
    end
  end)
end)

describe("a list", function()
  local REPEATED = "sku,name,price\nA,Tea,1\nB,Jam,2\nA,Oil,3\nC,,4\n"

  it("reports a bad row with its line and column, and goes on", function()
    assert.same({
      "Tea",
      "Jam",
      'line 4, column 1 "sku": the key "A" is already used in line 2',
      'line 5, column 2 "name": there is no name',
    }, summary("name", REPEATED))
    local failure = support.rows(REPEATED)[4].error
    assert.same({ "row", 5, 2 }, { failure.code, failure.line, failure.column })
    helpers.raises("row", "line 4", pricelist.load, support.file(REPEATED))
  end)

  it("finds an item only if its key is beyond doubt", function()
    local list <close> = support.open(REPEATED)
    assert.equal("Jam", list:find("B").name)
    helpers.raises("row", "already used", list.find, list, "A")
    helpers.raises("row", "no name", list.find, list, "C")
    helpers.raises("not_found", 'no item "Z"; its keys look like "A"', list.find, list, "Z")
  end)

  it("names the key of a row whose other cells are unreadable", function()
    assert.equal("A", support.rows("sku,name,price\nA,#REF!,1")[1].key)
  end)

  it("keys a row by its barcode or name when it has no key", function()
    assert.same({ "96385074", "Jam" }, summary("key", "name,price,ean\nTea,1,96385074\nJam,2,"))
  end)

  it("can be a script's table", function()
    local photo = {}
    local items = pricelist.load {
      { sku = 7, name = "Diesel", price = 1.799, ean = 4006381333931, bullets = { "a; b" } },
      { name = "Tea", price = price.new("2.5", { currency = "EUR" }), photo = photo },
    }
    local fuel = items[1]
    assert.same({ "7", "€1.799", "4006381333931" }, { fuel.key, "" .. fuel.price, fuel.barcode })
    assert.same({ "a; b" }, fuel.bullets)
    assert.equal(photo, items[2].photo)
    local mixed = { { name = "A", price = 2.5 }, { name = "B", price = "1.299" } }
    items = pricelist.load(mixed, { decimal = "," })
    assert.same({ "2.50", "1299.00" }, { items[1].price:decimal(), items[2].price:decimal() })
    local bad = { { name = "Tea", price = -1 } }
    helpers.raises("row", 'the list, row 1, column "price"', pricelist.load, bad)
    helpers.raises("argument", "row 1 must be a table", pricelist.load, { name = "Tea" })
    helpers.raises("argument", "must name its values", pricelist.load, { { "Tea", 1 } })
  end)

  it("is a handle that closes", function()
    local list = support.open(REPEATED)
    assert.matches("list.csv, 4 rows", tostring(list), 1, true)
    local rows = list:rows()
    assert.equal("Tea", rows().item.name)
    assert.equal("Tea", list:rows()().item.name)
    assert.equal("Jam", rows().item.name)
    list:close()
    list:close()
    assert.equal("epaper.PriceList (closed)", tostring(list))
    helpers.raises("closed", "closed", rows)
    helpers.raises("closed", "closed", list.find, list, "A")
  end)

  it("checks its arguments", function()
    helpers.raises("argument", "a path or a table", pricelist.open, 5)
    helpers.raises("argument", 'unknown option "column"', pricelist.open, {}, { column = {} })
    helpers.raises("argument", "must be a string", pricelist.open, {}, { encoding = 8 })
    helpers.raises("argument", "decimal mark", pricelist.open, {}, { decimal = ";" })
    helpers.raises("argument", "one sign", pricelist.open, {}, { separator = '"' })
  end)
end)
