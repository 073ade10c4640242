local helpers = require "spec.support.helpers"
local pricelist = require "epaper.pricelist"
local support = require "spec.prices.support"

local GERMAN = "Name;Preis\nMüsli;2,49 €\n"

local function encoded(text, encoding)
  local result = helpers.run({ "iconv", "-f", "UTF-8", "-t", encoding }, { stdin = text })
  assert.equal(0, result.status)
  return result.out
end

local function summary(content, options)
  return support.summary("name price", content, options)
end

describe("a price list's file", function()
  it("may have any usual separator and line end", function()
    for separator in (",;\t|:"):gmatch "." do
      for _, ending in ipairs { "\n", "\r\n", "\r", "\r\r\n" } do
        local text = ("name_price/Tea_1.50/Jam_x"):gsub("[_/]", { _ = separator, ["/"] = ending })
        local expected = { "Tea|1.50", 'line 3, column 2 "price": "x" is not a price' }
        assert.same(expected, summary(text))
      end
    end
  end)

  it("may state its separator, or have it given", function()
    assert.same({ "a,b;c|1.50" }, summary "\u{FEFF}sep=^\r\nname^price\r\na,b;c^1.50\r\n")
    assert.same({ "Tea|1.50" }, summary("name%price\nTea%1.50", { separator = "%" }))
    helpers.raises("format", "--separator", summary, "name%price\nTea%1.50")
  end)

  it("is read in the encodings that programs write", function()
    for _, name in ipairs { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" } do
      assert.same({ "Müsli|2,49 €" }, summary(encoded("\u{FEFF}" .. GERMAN, name)))
    end
    for _, name in ipairs { "UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252" } do
      assert.same({ "Müsli|2,49 €" }, summary(encoded(GERMAN, name)))
    end
  end)

  it("says when it falls back on Windows-1252", function()
    local _, warnings = support.rows(encoded(GERMAN, "WINDOWS-1252"))
    assert.matches("is read as Windows-1252; --encoding", warnings[1], 1, true)
    assert.same({}, select(2, support.rows(GERMAN)))
  end)

  helpers.it_with(
    "detector",
    "asks for --encoding where Windows-1252 would give nonsense",
    function()
      for encoding, name in pairs {
        ["WINDOWS-1250"] = "Masło",
        ["WINDOWS-1251"] = "Молоко",
        ["MACINTOSH"] = "Käse",
        ["CP850"] = "Müsli",
        ["CP932"] = "緑茶、牛乳",
      } do
        local content = encoded("name,price\n" .. name .. ",5\n", encoding)
        helpers.raises("ambiguous", "--encoding", summary, content)
        assert.same({ name .. "|5.00" }, summary(content, { encoding = encoding }))
      end
      helpers.raises(
        "argument",
        'unknown encoding "utf-9"',
        summary,
        GERMAN,
        { encoding = "utf-9" }
      )
      helpers.raises("format", "byte 13 is no character", summary, GERMAN, { encoding = "ascii" })
      local cut_short = encoded("\u{FEFF}" .. GERMAN, "UTF-16LE"):sub(1, -2)
      helpers.raises("format", "ends within a character", summary, cut_short)
    end
  )

  it("refuses only the damaged row of a UTF-8 file", function()
    local lines = summary(GERMAN .. "K\228se;1,00 €\n")
    assert.equal("Müsli|2,49 €", lines[1])
    assert.matches('line 3, column 1 "Name": the text is not UTF-8', lines[2], 1, true)
  end)

  it("may have titles, blank rows, repeated headings and totals", function()
    local content = 'Price list;;\n"Prices, May";;\n;;\n;Name;Price\n\n;Tea;1,50\n;;\n'
      .. "# checked\n;Name;Price\n;Jam;2,00\n;Total;3,50\n"
    assert.same({ "Tea|1,50", "Jam|2,00" }, summary(content))
    assert.matches("a total or an article", support.refusal "name,price\nTotal,1.50\nJam,2\n")
    assert.equal("Total", support.only_item("sku,name,price\nY1,Total,1.50\n").name)
  end)

  it("keeps quoted separators, quotes and line breaks, and counts their lines", function()
    local content = 'name,price\n"Tea, ""green""\r\nloose",1\n12" pizza, "2"\n"Big" bun,3\nJam,\n'
    assert.same({
      'Tea, "green" loose|1.00',
      '12" pizza|2.00',
      '"Big" bun|3.00',
      'line 6, column 2 "price": there is no price',
    }, summary(content))
  end)

  it("never lets an open quote take another row's price", function()
    local open = 'line 2, column 1 "name": a quote is opened and never closed'
    assert.same({ open, "Jam|2.00", "Oil|3.00" }, summary 'name,price\n"Tea,1\nJam,2\n"Oil",3\n')
    assert.same({ open, "Jam|2.00" }, summary 'name,price\n"Tea,1\nJam,2\n')
  end)

  it("refuses a row whose cells have moved", function()
    for _, content in ipairs {
      "name,price\nTea,1,50\n",
      "name,price,barcode\nTea,1,50,\n",
      "name,price,brand\nScrews, 100,2.99,\nTea,1.50,\n",
    } do
      assert.matches("put quotes around", support.refusal(content))
    end
    assert.matches("missing", support.refusal "sku,name,price,was\nA1,2.99,3.49\n")
    assert.same({ "Tea|1.50", "Jam|2.00" }, summary "name,price\nTea,1.50,\nJam,2,\n")
    assert.same({ "Tea|1.50" }, summary "name,price,brand\nTea,1.50\n")
  end)

  helpers.it_with("workbook", "is refused, with the cause, when it is no list", function()
    helpers.raises("format", "is empty", summary, "\n\n")
    helpers.raises("format", "it is damaged", summary, "PK\3\4\20\0\0\0")
    helpers.raises("format", "not text", summary, "\137PNG\r\n\26\n\0\0\0\rIHDR")
    helpers.raises("not_found", "No such file", pricelist.open, helpers.path "%s.csv")
    helpers.raises("io", "Is a directory", pricelist.open, helpers.folder())
  end)

  it("reads back whatever Python's csv module writes, across many chunks", function()
    local script = [[
import csv, json, random, sys
random.seed(int(sys.argv[2]))
signs = ["a", "B", "é", "€", "😀", '"', ",", ";", "\t", "|", " ", "\n", "\\"]
rows = [["k%d" % n, "x" + "".join(random.choices(signs, k=random.randrange(60))) + "x",
         random.randrange(1, 10 ** random.randrange(1, 10))] for n in range(1500)]
def written(cents):
    return f"{cents // 100:,}.{cents % 100:02}".translate(str.maketrans(",.", marks))
marks = random.choice([",.", ".,", " ,", "'."])
encoding = ["utf-8", "utf-8-sig", "utf-16"][int(sys.argv[2]) % 3]
with open(sys.argv[1], "w", newline="", encoding=encoding) as file:
    writer = csv.writer(file, delimiter=random.choice(",;\t|"), quoting=random.choice([0, 1]),
                        lineterminator=random.choice(["\r\n", "\n"]))
    writer.writerows([("sku", "name", "price")] + [(k, n, written(c)) for k, n, c in rows])
print(json.dumps(rows, ensure_ascii=False))
]]
    for seed = 1, 6 do
      local path = helpers.path "random.csv"
      local expected = helpers.json_lines(helpers.run({ "python3", "-c", script, path, seed }).out)
      local found = {}
      for index, item in ipairs((pricelist.load(path))) do
        local cents = tonumber((item.price:decimal():gsub("%.", "")))
        found[index] = { item.key, item.columns.name, cents }
      end
      assert.same(expected[1], found)
    end
  end)

  it("is the same wherever a chunk ends", function()
    local tail = '\r\n"Mü\r\nsli";"2,49 €"\r\nTea;\r\n'
    local expected = { "Mü sli|2,49 €", 'line 5, column 2 "Preis": there is no price' }
    for shift = 0, #tail do
      local head = "Name;Preis\r\n" .. (" "):rep(65536 - #"Name;Preis\r\n" - shift)
      assert.same(expected, summary(head .. tail))
    end
  end)
end)

describe("a workbook", function()
  local make = require "spec.prices.workbooks.make"

  local function row(number, ...)
    local cells = {}
    for index, value in ipairs { ... } do
      cells[index] = value == "=" and "<c><f>1+1</f></c>"
        or type(value) == "string" and '<c t="inlineStr"><is><t>' .. value .. "</t></is></c>"
        or ('<c s="%d"><v>%s</v></c>'):format(index == 5 and 1 or 0, value)
    end
    return ('<row r="%d">%s</row>'):format(number, table.concat(cells))
  end

  local food = row(1, "Prices")
    .. row(3, "SKU", "Name", "Price", "Sale price", "Sale until", "EAN")
    .. row(4, 7, 'Tea "No; 1"\nloose', 2.5, 1.9, 70000, 2041735102506)
    .. row(5, 8, "Jam", 1.299, 1, 40000)
    .. row(6, 9, "Oil", "=")
  local tools = row(1, "Name", "Price") .. row(2, "Broom", 9)
  local book =
    make.zip(make.xlsx { { "Food", food }, { "Tools", tools }, codes = { "yyyy-mm-dd" } })

  helpers.it_with("workbook", "gives items, and refuses a row by its number", function()
    local rows, warnings = support.rows(book, { currency = "EUR" })
    local tea = rows[1].item
    assert.same(
      { "7", 'Tea "No; 1" loose', "€1.90", "2041735102506", "€1.299" },
      { tea.key, tea.name, tostring(tea.price), tea.barcode, tostring(rows[2].item.price) }
    )
    assert.matches('row 6, column 3 "Price": the spreadsheet\'s formula', rows[3].error.message)
    assert.matches('--worksheet chooses another, such as "Tools"', warnings[1], 1, true)
  end)

  helpers.it_with("workbook", "has its sheet chosen by name or number, also from a pipe", function()
    for _, worksheet in ipairs { "Tools", "2" } do
      local words = { "columns", "-", "--worksheet", worksheet }
      local result = helpers.epaper(words, { stdin = book })
      assert.matches("Broom | 9.00", result.out, 1, true)
    end
  end)
end)
