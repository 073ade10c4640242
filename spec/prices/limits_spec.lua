local helpers = require "spec.support.helpers"
local support = require "spec.prices.support"

local MEMORY_CAP_KIB = 32 * 1024

-- Reads what a shell command writes, or the file it names, in a process that has little memory.
local function read_capped(producer, path)
  local script = helpers.write(
    helpers.path "read.lua",
    [[
      local ok, result = pcall(function()
        local items = 0
        for row in require("epaper.pricelist").open(arg[1]):rows() do
          items = items + (row.item and 1 or 0)
        end
        return items
      end)
      print(ok and result .. " items" or result.code .. ": " .. result.message)
    ]]
  )
  local line = ('%s | (ulimit -v %d; lua5.4 "$0" "$1")'):format(producer, MEMORY_CAP_KIB)
  return helpers.run({ "sh", "-c", line, script, path or "-" }).out
end

-- The sanitizer reserves more address space than any cap allows.
local it_capped = helpers.sanitized and pending or it

describe("the limits of a price list", function()
  it_capped("let a list pass that is larger than the memory", function()
    local rows = [[awk 'BEGIN { print "sku,name,price,notes"; notes = sprintf("%8000s", "x")
      for (n = 1; n <= 5000; n++) print n ",Tea,1.50," notes }']]
    assert.equal("5000 items\n", read_capped(rows))
  end)

  it_capped("refuse a file by its size, without reading it", function()
    local path = support.file(("name,price\n"):rep(7000))
    assert.equal(0, helpers.run({ "truncate", "--size=100G", path }).status)
    assert.matches("^limit: .* 256 MiB", read_capped("true", path))
  end)

  it_capped("refuse a pipe that never ends", function()
    assert.matches("^limit: standard input .* 256 MiB", read_capped "yes Tea,1")
    assert.matches("^format: .* not text", read_capped("true", "/dev/zero"))
  end)

  it_capped("refuse a huge field, quoted or not", function()
    for _, start in ipairs { "Tea", '"Tea' } do
      local list = ("(printf 'price,name\\n1,%s'; head -c 40M /dev/zero | tr '\\0' x)"):format(
        start
      )
      assert.matches("^limit: standard input, line 2: .* 1 MiB", read_capped(list))
    end
  end)

  it("refuse too many rows or columns", function()
    helpers.raises("limit", "1000000 rows", support.open, "name,price" .. ("\n"):rep(1000002))
    helpers.raises("limit", "16384 columns", support.open, "name,price\n" .. (","):rep(16384))
  end)

  it("refuse a long name, and shorten a long description", function()
    local longest = ("é"):rep(500)
    assert.equal(longest, support.only_item("name,price\n" .. longest .. ",1").name)
    assert.matches("1000 bytes", support.refusal("name,price\n" .. longest .. "x,1"))
    local item = support.only_item("name,price,description\nTea,1," .. ("<b>é</b>"):rep(100000))
    assert.equal(("é"):rep(498) .. "…", item.description)
  end)
end)

describe("the fuzzer of price lists", function()
  it("finds no fault in a short run", function()
    local result = helpers.run { "lua5.4", "spec/fuzz/pricelist_fuzz.lua", "1", "1" }
    assert.equal(0, result.status, result.err)
    assert.matches("[1-9]%d* items", result.out)
  end)
end)
