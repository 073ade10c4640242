-- epaper.sync, as a script or a service calls it.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local sync = require "epaper.sync"
local ui = require "epaper.layout"

if helpers.lacks "text barcode" then
  return
end

local ROWS = {
  { sku = "A", name = "Tea", price = "2.49 €" },
  { sku = "B", name = "Rice", price = "1.19 €" },
  { sku = "C", name = "Salt", price = "free" },
}

local function statuses(results)
  local found = {}
  for index, result in ipairs(results) do
    found[index] = result.display.name .. " " .. ((result.error or {}).code or result.status)
  end
  return found
end

describe("epaper.sync", function()
  local list, panels, options

  before_each(function()
    list, panels = epaper.pricelist.open(ROWS), {}
    options = {
      open = function(display)
        panels[display.name] = panels[display.name]
          or epaper.open(display.panel, epaper.sim { panel = display.panel })
        return panels[display.name]
      end,
    }
  end)

  local function shelf(name, item, layout)
    return { name = name, panel = "tcm-p441", item = item, layout = layout }
  end

  it("refreshes what changed, and goes on after a display that fails", function()
    local displays = { shelf("a", "A"), shelf("c", "C"), shelf("x", "X"), shelf "idle" }
    displays[5] = shelf("b", "B")
    local results = sync.update("shelf", list, displays, options)
    assert.same({ "a refreshed", "c row", "x not_found", "b refreshed" }, statuses(results))
    assert.equal("1.19", results[4].item.price:decimal())
    assert.is_true(panels.b:is_showing(ui.label("shelf", list:find "B", panels.b)))
    displays[1].item = "B"
    results = sync.update("shelf", list, { displays[1], displays[5] }, options)
    assert.same({ "a refreshed", "b unchanged" }, statuses(results))
  end)

  it("changes nothing in a dry run", function()
    options.dry_run = true
    for _ = 1, 2 do
      local results = sync.update("shelf", list, { shelf("a", "A") }, options)
      assert.same({ "a refreshed" }, statuses(results))
    end
    assert.is_nil(panels.a:picture())
  end)

  it("passes on force and partial", function()
    local display, link = { name = "a", panel = "cog2-2.7", item = "A" }, epaper.sim()
    panels.a = epaper.open(display.panel, link)
    local function seconds_for(item)
      local start = link:now()
      display.item = item
      assert.same({ "a refreshed" }, statuses(sync.update("shelf", list, { display }, options)))
      return link:now() - start
    end
    seconds_for "B"
    local full = seconds_for "A"
    options.partial = true
    assert.is_true(seconds_for "B" < full * 0.8)
    options.force, options.dry_run = true, true
    assert.equal(0, seconds_for "B")
  end)

  it("gives each layout its own item, and passes on its warnings", function()
    local function vandal(item)
      item.name = item.name .. (item.nmae or "!")
      return ui.text { item.name }
    end
    local names = {}
    local results = sync.update(
      function(item)
        names[#names + 1] = item.name
        return ui.text { item.name }
      end,
      list,
      { shelf("a", "A", vandal), shelf("b", "A"), shelf("c", "A", "missing.lua") },
      options
    )
    assert.same({ "a refreshed", "b refreshed", "c not_found" }, statuses(results))
    assert.same({ "Tea" }, names)
    assert.equal("Tea", results[1].item.name)
    assert.matches("item.nmae", results[1].warnings[1])
  end)

  it("closes what `open` gives it, also after a failure", function()
    local closed, said = 0, {}
    sync.update("shelf", list, { shelf("a", "A"), shelf("b", "A") }, {
      open = function(display)
        local link = epaper.sim { panel = display.panel }
        local panel = epaper.open(display.panel, link)
        link:inject { fault = display.name == "b" and "no-power" or nil }
        return panel,
          setmetatable({}, {
            __close = function()
              closed = closed + 1
              link:close()
            end,
          })
      end,
      on_result = function(result)
        said[#said + 1] = ("%s after %d"):format(result.status, closed)
      end,
    })
    assert.same({ "refreshed after 1", "failed after 2" }, said)
  end)

  it("drives the displays of a configuration from any folder, and prints nothing", function()
    local folder = helpers.folder()
    helpers.write(
      folder .. "/displays.lua",
      'return { top = { panel = "tcm-p441", item = "A", layout = "own.lua" } }'
    )
    helpers.write(
      folder .. "/own.lua",
      'return function(item) return require("epaper.layout").text { item.name } end'
    )
    helpers.write(
      folder .. "/run.lua",
      [[local epaper = require "epaper"
      local list = epaper.pricelist.open { { sku = "A", name = "Tea", price = "2.49" } }
      local result = epaper.sync.update("shelf", list, epaper.sync.displays(arg[1]))[1]
      io.write(result.error or result.status, " ", tostring(result.simulated))]]
    )
    local result = helpers.run { "lua5.4", folder .. "/run.lua", folder .. "/displays.lua" }
    assert.same({ "refreshed true", "" }, { result.out, result.err })
  end)

  it("names a wrong argument", function()
    for cause, arguments in pairs {
      ["pricelist.open"] = { "shelf", ROWS, {} },
      ["must be a list"] = { "shelf", list, { top = shelf("a", "A") } },
      ["item is a string"] = { "shelf", list, { shelf("a", 1) } },
      ["force must be a boolean"] = { "shelf", list, {}, { force = 1 } },
    } do
      local _, failure = pcall(sync.update, table.unpack(arguments))
      assert.equal("argument", failure.code)
      assert.matches(cause, failure.message, 1, true)
    end
  end)
end)
