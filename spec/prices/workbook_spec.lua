local helpers = require "spec.support.helpers"
local lfs = require "lfs"
local make = require "spec.prices.workbooks.make"
local workbook = require "epaper.pricelist.workbook"

if helpers.lacks "workbook" then
  return
end

local FIXTURES = "spec/prices/workbooks/libreoffice."
local MEMORY_CAP_KIB = 400000
local ONE_ROW = "<row><c><v>1</v></c></row>"

-- Gives the rows as "number:cell|cell", and the workbook.
local function read(content, worksheet)
  local file <close> = assert(io.tmpfile())
  assert(file:write(type(content) == "table" and make.zip(content) or content))
  local book, rows = workbook(file, "list", worksheet), {}
  for cells, number in book.rows do
    rows[#rows + 1] = number .. ":" .. table.concat(cells, "|")
  end
  return rows, book
end

local function refuses(code, text, content, worksheet)
  local failure = helpers.raises(code, text, read, content, worksheet)
  assert.matches("list.*; ", failure.message)
end

local function xlsx(rows, strings)
  return make.xlsx { { "S", rows }, strings = strings }
end

local function ods(rows, styles)
  return make.ods('<t:table t:name="S">' .. rows .. "</t:table>", styles)
end

local function ods_row(cells, repeats)
  return ('<t:table-row t:number-rows-repeated="%s">%s</t:table-row>'):format(repeats or 1, cells)
end

local function ods_cell(text, repeats)
  local cell = '<t:table-cell t:number-columns-repeated="%s"><x:p>%s</x:p></t:table-cell>'
  return cell:format(repeats or 1, text)
end

-- Each case is the stored number, its format and the expected text.
local function check_numbers(cases, settings)
  for _, case in ipairs(cases) do
    local row = ('<row><c s="1"><v>%s</v></c></row>'):format(case[1])
    local rows = read(make.xlsx { { "S", row }, codes = { case[2] }, settings = settings })
    assert.same({ "1:" .. case[3] }, rows, case[1] .. " as " .. case[2])
  end
end

describe("a workbook that LibreOffice wrote", function()
  for extension, euro in pairs { xlsx = "€", ods = "EUR" } do
    it("is read from ." .. extension, function()
      local rows, book = read(helpers.read(FIXTURES .. extension))
      assert.equal("Prices", book.worksheet)
      assert.same({ "Cover", "Übrige" }, book.others)
      assert.same({
        "1:Text|Müsli  & <nuts>\nsecond line",
        "2:Barcode|4006381333931",
        "3:Padded|0036000291452",
        "4:Noise|0.3",
        "5:Three|1.2990",
        "6:Rounded|2.49",
        "7:Euro|2.49 " .. euro,
        "8:Per kilo|2.49 €/kg",
        "9:Weight|500 g",
        "10:Percent|20%",
        "11:Date|2027-03-31",
        "12:Moment|2027-03-31 18:00:00",
        "13:Time|18:00:00",
        "14:Boolean|TRUE",
        "15:Error|#DIV/0!",
        "16:Joined|ab",
        "17:Blank",
        "20:Merged|||end",
      }, rows)
    end)

    it("gives the sheet that is asked for from ." .. extension, function()
      local content = helpers.read(FIXTURES .. extension)
      for _, worksheet in ipairs { "Übrige", "üBRIGE", 3, "3" } do
        assert.same({ "1:x|x|x" }, (read(content, worksheet)))
      end
      assert.same({ "1:secret|1" }, (read(content, "Costs")))
      local rows, book = read(content, 1)
      assert.same({ {}, "Cover", { "Prices", "Übrige" } }, { rows, book.worksheet, book.others })
      refuses("not_found", '1 "Cover", 2 "Prices", 3 "Übrige"', content, "Tea")
      refuses("not_found", "--worksheet", content, 4)
    end)
  end
end)

describe("an .xlsx workbook", function()
  it("prefers an exact name, then any name, to a number", function()
    local parts = make.xlsx { { "a", ONE_ROW }, { "A", ONE_ROW }, { "1", ONE_ROW } }
    assert.equal("A", select(2, read(parts, "A")).worksheet)
    assert.equal("1", select(2, read(parts, "1")).worksheet)
    assert.equal("a", select(2, read(parts, 1)).worksheet)
  end)

  it("gives its first visible sheet when all are empty", function()
    local rows, book = read(make.xlsx { { "H", ONE_ROW, "veryHidden" }, { "A", "" }, { "B", "" } })
    assert.same({ {}, "A", { "B" } }, { rows, book.worksheet, book.others })
  end)

  it("has texts in runs and escapes, and leaves out their pronunciation", function()
    local strings = "<si><r><t>To</t></r> <r><t>kyo</t></r><rPh><t>no</t></rPh></si>"
      .. "<si><t>a_x000A_b_x005F_x0041__xD83D__xDE00__xD800_</t></si>"
    local row = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c>'
      .. '<c t="inlineStr"><is><r><t>0</t></r><r><t>1_x0032_</t></r></is></c></row>'
    assert.same({ "1:Tokyo|a\nb_x0041_\u{1F600}\u{FFFD}|012" }, (read(xlsx(row, strings))))
  end)

  it("has booleans, errors, dates and formulas", function()
    local row = '<row><c t="b"><v>0</v></c><c t="e"><v>#REF!</v></c><c><f>1</f></c>'
      .. '<c><f>1</f><v/></c><c t="str"><f>1</f><v/></c>'
      .. '<c t="d"><v>2027-03-31T18:00:00Z</v></c></row>'
    local expected = "1:FALSE|#REF!|#UNCALCULATED!|#UNCALCULATED!||2027-03-31 18:00:00"
    assert.same({ expected }, (read(xlsx(row))))
  end)

  it("places rows and cells with or without references, under any prefix", function()
    local rows = '<row r="3"><c r="C3"><v>1</v></c><c><v>2</v></c><c r="Z3"/></row><row><c/></row>'
      .. '<x:row xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main">'
      .. "<x:c><x:v>3</x:v></x:c></x:row>"
    assert.same({ "3:||1|2", "5:3" }, (read(xlsx(rows))))
  end)

  it("writes numbers plainly", function()
    check_numbers {
      { "2.4900000000000002", 0, "2.49" },
      { "4.006381333931E+12", 11, "4006381333931" },
      { "999999999999999", 0, "999999999999999" },
      { "1234567890123456", 0, "1.23457E+15" },
      { "-1.5E-7", 0, "-0.00000015" },
      { "-0", 0, "0" },
      { "123", "00000", "00123" },
      { "1.299", 2, "1.2990" },
      { "1.23456", 0, "1.23456" },
      { "1.23456", "0.0", "1.23456" },
      { "1.00501", 4, "1.01" },
      { "9.9951", "0.00", "10.00" },
      { "1.2345", "0.000", "1.2350" },
      { "-0.0001", 2, "0.00" },
      { "0.07", 9, "7%" },
      { "0.125", "0.0%", "12.5%" },
      { "0.2006688", 9, "20%" },
    }
  end)

  it("appends the currency and the unit that a format names", function()
    check_numbers {
      { "2.49", 7, "2.49" },
      { "2.49", "$#,##0.00_);($#,##0.00)", "2.49 $" },
      { "2.49", '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??;_-@_-', "2.49 €" },
      { "2.49", '[$£-809]0.00"/kg"', "2.49 £/kg" },
      { "2.49", "[$-407]0.00", "2.49" },
      { "2.49", "0.00\\ \\k\\r.", "2.49 kr." },
      { "2.49", "CHF 0.00", "2.49 CHF" },
      { "330", 'General" ml"', "330 ml" },
      { "12", '"No. "0', "12" },
      { "500", '[>=1000]0.0" kg";0" g"', "500" },
      { "1500", '0.0," kg"', "1500" },
    }
  end)

  it("has dates from 1900 or 1904", function()
    check_numbers {
      { "46477", 14, "2027-03-31" },
      { "46477.75", "[$-F800]dddd\\,\\ mmmm\\ dd", "2027-03-31 18:00:00" },
      { "46477.9999999", 22, "2027-04-01" },
      { "59", 14, "1900-02-28" },
      { "61", 14, "1900-03-01" },
      { "2958465", 14, "9999-12-31" },
      { "1.5", "[h]:mm", "36:00:00" },
      { "4006381333931", 14, "4006381333931" },
      { "3", '[Red]0" days"', "3 days" },
    }
    check_numbers({ { "45015", 14, "2027-03-31" } }, '<workbookPr date1904="1"/>')
  end)
end)

describe("an .ods workbook", function()
  it("repeats rows and cells, and passes over empty ones", function()
    local gap = '<t:covered-table-cell t:number-columns-repeated="2"><x:p>no</x:p>'
      .. "</t:covered-table-cell>"
    local padding = '<t:table-cell t:number-columns-repeated="99999"/>'
    local rows = ods_row(padding, 4)
      .. ods_row(ods_cell("a", 2) .. gap .. ods_cell "b" .. padding, 2)
      .. ods_row(padding, "99999999999999999999")
    assert.same({ "5:a|a|||b", "6:a|a|||b" }, (read(ods(rows))))
  end)

  it("gives each repeated row a table of its own", function()
    local file <close> = assert(io.tmpfile())
    file:write(make.zip(ods(ods_row(ods_cell "a", 2))))
    local rows = workbook(file, "list").rows
    rows()[1] = "changed"
    assert.same({ "a" }, (rows()))
    assert.is_nil(rows())
  end)

  it("has spaces, tabs and paragraphs, without notes or drawings", function()
    local cell = "<t:table-cell><o:annotation><x:p>no</x:p></o:annotation>"
      .. '<x:p>a<x:s x:c="2"/><x:span>b</x:span><x:tab/>c<x:line-break/>d<x:s/></x:p> <x:p>e</x:p>'
      .. '<d:rect><x:p>no</x:p></d:rect></t:table-cell><t:table-cell t:formula="of:=1"/>'
    assert.same({ "1:a  b\tc\nd \ne|#UNCALCULATED!" }, (read(ods(ods_row(cell)))))
  end)

  it("takes a format from the column, through a parent style", function()
    local styles = '<n:currency-style s:name="N"><n:number n:decimal-places="2"/>'
      .. "<n:currency-symbol>€</n:currency-symbol><n:text>/kg</n:text></n:currency-style>"
      .. '<s:style s:name="A" s:family="table-cell" s:data-style-name="N"/>'
      .. '<s:style s:name="B" s:family="table-cell" s:parent-style-name="A"/>'
    local columns = '<t:table-column/><t:table-column t:default-cell-style-name="B"/>'
    local cell = '<t:table-cell o:value-type="currency" o:currency="EUR" o:value="2.4871"/>'
    local rows = read(ods(columns .. ods_row(cell .. cell), styles))
    assert.same({ "1:2.4871 EUR|2.49 EUR/kg" }, rows)
  end)
end)

describe("a file that is no readable workbook", function()
  it("is named for what it is", function()
    refuses("format", ".numbers", { ["Index/Document.iwa"] = "" })
    refuses("format", ".xlsb", { ["xl/workbook.bin"] = "" })
    refuses("format", ".docx", { ["word/document.xml"] = "" })
    refuses("format", "not a workbook; save it as .xlsx or CSV", { ["list.csv"] = "" })
    refuses("format", "not a workbook", { ["content.xml"] = "<text/>" })
  end)

  it("may be protected by a password", function()
    refuses("format", "password", "\208\207\17\224\161\177\26\225")
    refuses("format", "password", make.zip(xlsx(ONE_ROW), 1))
    local manifest = "<m><encryption-data/></m>"
    refuses("format", "password", { ["content.xml"] = "?", ["META-INF/manifest.xml"] = manifest })
  end)

  it("may be damaged", function()
    local whole = make.zip(xlsx(ONE_ROW))
    refuses("format", "damaged", whole:sub(1, -30))
    refuses("format", "CRC", (whole:gsub("<v>1", "<v>7")))
    refuses("format", "xl/1.xml: mismatched tag", xlsx "<row>")
    refuses("format", "text is missing", xlsx '<row><c t="s"><v>5</v></c></row>')
    refuses("format", "count", ods(ods_row("", -1)))
  end)

  it("may have a DOCTYPE", function()
    local parts = xlsx(ONE_ROW)
    parts["xl/1.xml"] = '<!DOCTYPE worksheet [<!ENTITY a "b">]>' .. parts["xl/1.xml"]
    refuses("format", "DOCTYPE", parts)
  end)
end)

describe("a workbook's file", function()
  local function descriptors()
    local count = 0
    for _ in lfs.dir "/proc/self/fd" do
      count = count + 1
    end
    return count
  end

  local function open(rows)
    return assert(io.open(helpers.write(helpers.path "list.xlsx", make.zip(xlsx(rows))), "rb"))
  end

  before_each(function()
    collectgarbage()
    collectgarbage "stop"
  end)

  after_each(function()
    collectgarbage "restart"
  end)

  it("is let go at the end, and stays open where it was", function()
    local file <close> = open(ONE_ROW)
    file:seek("set", 2)
    local before, rows = descriptors(), workbook(file, "list").rows
    assert.same({ { "1" }, 1 }, { rows() })
    assert.is_nil(rows())
    assert.equal(before, descriptors())
    assert.equal("\3\4", file:read(2))
  end)

  it("is let go after a failure", function()
    local file <close> = open(ONE_ROW .. '<row r="x"/>')
    local before, rows = descriptors(), workbook(file, "list").rows
    rows()
    helpers.raises("format", "cannot read list", rows)
    helpers.raises("not_found", "Tea", workbook, file, "list", "Tea")
    assert.equal(before, descriptors())
  end)

  it("is let go by the collector", function()
    local file <close> = open(ONE_ROW)
    local before = descriptors()
    assert.equal("S", workbook(file, "list").worksheet)
    assert.equal(before + 1, descriptors())
    collectgarbage()
    assert.equal(before, descriptors())
  end)
end)

describe("the limits of a workbook", function()
  -- Packs a zip again, with COUNT times FILLER for the @ in its parts. NOISE bytes that do not pack
  -- come beside them. With LIE, the headers of that part say that it has so many bytes.
  local INFLATE = [[
import os, struct, sys, zipfile
source, target, filler = sys.argv[1:4]
count, noise, lie = map(int, sys.argv[4:])
with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
    new.writestr("noise", os.urandom(noise))
    for name in old.namelist():
        head, mark, tail = old.read(name).partition(b"@")
        with new.open(name, "w") as part:
            part.write(head)
            for _ in range(count // 1000 if mark else 0):
                part.write(filler.encode() * 1000)
            part.write(tail)
        if mark and lie:
            new.getinfo(name).file_size = lie
            place = new.getinfo(name).header_offset + 22
if lie:
    with open(target, "r+b") as file:
        file.seek(place)
        file.write(struct.pack("<I", lie))
]]
  local READ = [[
    local ok, failure = pcall(function()
      for _ in require "epaper.pricelist.workbook"(io.open(arg[1], "rb"), "list").rows do end
    end)
    print(ok and "read" or failure.code .. ": " .. failure.message)
  ]]

  local function saved(parts)
    return helpers.write(helpers.path "small.zip", make.zip(parts))
  end

  local function inflated(parts, filler, count, noise, lie)
    local path = helpers.path "large.zip"
    local python = { "/usr/bin/python3", "-c", INFLATE, saved(parts), path, filler, count }
    local run = helpers.run(table.move({ noise or 0, lie or 0 }, 1, 2, #python + 1, python))
    assert.equal(0, run.status, run.err)
    return path
  end

  local function check(text, path)
    local out
    -- The sanitizer reserves more address space than any cap allows.
    if helpers.sanitized then
      out = helpers.run({ "lua5.4", helpers.write(helpers.path "read.lua", READ), path }).out
    else
      local line = ('ulimit -v %d; lua5.4 - "$0"'):format(MEMORY_CAP_KIB)
      out = helpers.run({ "sh", "-c", line, path }, { stdin = READ }).out
    end
    assert.matches("^limit: cannot read list: .*" .. text, out)
  end

  it("refuse a part by its header, or by its bytes if that lies", function()
    check("256 MiB", inflated(xlsx "@", " ", 1000, 0, 300 << 20))
    check("256 MiB", inflated(xlsx "@", "<row/>", 46000000, 0, 1000))
  end)

  it("refuse what packs too well to be a list", function()
    check("250 times its size", inflated(xlsx "@", "<row/>", 5000000))
  end)

  it("refuse repeats beyond the rows, columns, cells and bytes", function()
    check("1000000 rows", saved(ods(ods_row(ods_cell "a", "99999999999999999999"))))
    check("16384 columns", saved(ods(ods_row(ods_cell("a", 2000000000)))))
    check("16384 columns", saved(xlsx '<row><c r="XFE1"><v>1</v></c></row>'))
    check("50000000 cells", saved(ods(ods_row(ods_cell("a", 16384), 999999))))
    check("row is over the limit of 1 MiB", saved(ods(ods_row(ods_cell(("a"):rep(99), 16000)))))
    check(
      "cell is over the limit of 1 MiB",
      saved(ods(ods_row(ods_cell '<x:s x:c="9999999999"/>')))
    )
    check("text is over", saved(ods(ods_row(ods_cell '<x:s x:c="1000000"/>', 999999))))
  end)

  it("refuse too many shared strings or sheets", function()
    check("64 MiB", inflated(xlsx(ONE_ROW, "@"), "<si/>", 1100000))
    check("1000 sheets", saved(make.ods(("<t:table/>"):rep(1001))))
  end)

  it("refuse XML that is too deep, or too large to parse", function()
    check("100 levels", saved(xlsx(("<a>"):rep(101))))
    check("16 MiB", inflated(xlsx '<row r="@"/>', "1", 20000000, 100000))
    check("namespace", saved(xlsx(('<a xmlns="%s"/>'):format(("a"):rep(300)))))
  end)

  it("refuse an endless list of parts", function()
    local parts = {}
    for number = 1, 100 do
      parts[number .. ("a"):rep(60000)] = ""
    end
    check("list of parts", saved(parts))
  end)
end)
