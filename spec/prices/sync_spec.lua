local helpers = require "spec.support.helpers"
local rig = require "spec.support.rig"
local support = require "spec.prices.support"

if helpers.lacks "text barcode" then
  return
end

local LIST = "sku,name,price,ean\nA,Tea,€1.50,2041735102506\nB,Jam,€2.00,\nC,Oil,,\n"

local function configure(displays)
  return helpers.write(helpers.folder() .. "/displays.lua", "return {\n" .. displays .. "\n}\n")
end

local function outcomes(result)
  local found = {}
  for _, record in ipairs(helpers.json_lines(result.out)) do
    found[record.display] = record.code or record.would_refresh or record.refreshed
  end
  return found
end

describe("epaper sync", function()
  local function sync(config, ...)
    return helpers.epaper { "sync", "shelf", support.file(LIST), "--config", config, ... }
  end

  it("carries on past a bad row, a missing item and a missing layout", function()
    local config = configure [[
      a = { panel = "tcm-p441", item = "C" },
      b = { panel = "tcm-p441", item = "Z" },
      c = { panel = "tcm-p441", item = "A", layout = "gone.lua" },
      d = { panel = "cog-2.7", item = "B", rotate = 90 },
      spare = { panel = "tcm-p441" },
    ]]
    local result = sync(config, "--json")
    assert.equal(1, result.status)
    assert.same({ a = "row", b = "not_found", c = "not_found", d = true }, outcomes(result))
    assert.matches("a is not updated: .* line 4", result.err)
    assert.matches("spare has no item", result.err)
    result = sync(config, "--display", "d")
    local said = "d shows B (Jam, €2.00) (simulated)\n1 refreshed, 0 unchanged, 0 failed\n"
    assert.same({ 0, said }, { result.status, result.out })
  end)

  it("finds a display's layout beside the configuration, and gives each its own item", function()
    local config = configure [[
      a = { panel = "tcm-p441", item = "A", layout = "code.lua" },
      b = { panel = "tcm-p441", item = "A" },
    ]]
    helpers.write(
      config:gsub("displays", "code"),
      [[return function(item)
        item.barcode = "own-" .. item.key
        return require("epaper.layout").barcode { item.barcode, padding = 20 }
      end]]
    )
    local sheet = helpers.path "sheet.png"
    assert.equal(0, sync(config, "--dry-run", "--sheet", sheet).status)
    local codes = helpers.run({ "zbarimg", "--quiet", "--raw", "--nodbus", sheet }).out
    assert.matches("own-A\n", codes, 1, true)
    assert.matches("2041735102506\n", codes, 1, true)
  end)

  it("says when there is nothing to do", function()
    local result = sync(configure 'a = { panel = "tcm-p441" }')
    assert.equal(1, result.status)
    assert.matches('add item = "KEY"', result.err)
    local config = configure 'a = { panel = "tcm-p441" }, b = { panel = "tcm-p441", item = "A" }'
    result = sync(config, "--display", "a")
    assert.matches('add item = "KEY" to a in', result.err)
    assert.not_matches("no display", result.err)
  end)

  it("claims no refresh in a dry run", function()
    local result = sync(configure 'a = { panel = "tcm-p441", item = "A" }', "--dry-run", "--json")
    local record = helpers.json_lines(result.out)[1]
    assert.same({ false, true }, { record.refreshed, record.would_refresh })
  end)

  it("traces each display to a file of its own", function()
    local config = configure [[
      a = { panel = "tcm-p441", item = "A" },
      ["b/2"] = { panel = "tcm-p441", item = "B" },
    ]]
    local folder = helpers.folder()
    assert.equal(0, sync(config, "--trace", folder .. "/wires.txt").status)
    assert.equal(0, sync(config, "--trace", folder .. "/one.txt", "--display", "a").status)
    for _, name in ipairs { "wires-a.txt", "wires-b_2.txt", "one.txt" } do
      assert.matches("^# epaper trace", helpers.read(folder .. "/" .. name))
    end
  end)

  it("is named by epaper label, where a display has another layout", function()
    local config = configure 'a = { panel = "tcm-p441", item = "A", layout = "promo" }'
    local function notes(layout)
      return helpers.epaper({
        "label",
        layout,
        support.file(LIST),
        "--config",
        config,
        "--display=a",
      }).err
    end
    assert.matches('"epaper sync" gives a its own, promo', notes "shelf")
    assert.not_matches("sync", notes "promo")
  end)
end)

rig.describe("epaper sync with a wired display", function()
  local SHELF = [[
    shelf = { panel = "tcm-p441", pins = { enable = "GPIO17", busy = "GPIO25" }, item = "A" },
  ]]
  local pi

  before_each(function()
    pi = rig.new "tcm-p441"
  end)

  local function sync(displays, list, ...)
    local config = configure(displays)
    return pi:epaper { "sync", "shelf", support.file(list), "--config", config, "--json", ... }
  end

  local function assert_shows(list)
    local item = support.open(list):find "A"
    local label = require("epaper.layout").label("shelf", item, "tcm-p441")
    assert.is_true(label:pixels() == pi:look().glass:pixels())
  end

  it("refreshes only when the label changes, and never in a dry run", function()
    local function step(list, ...)
      local result = sync(SHELF, list, ...)
      assert.equal(0, result.status, result.err)
      return { outcomes(result).shelf, pi:look().refreshes }
    end
    local dearer = LIST:gsub("1.50", "1.60")
    assert.same({ true, 0 }, step(LIST, "--dry-run"))
    assert.same({ true, 1 }, step(LIST))
    assert.same({ false, 1 }, step(LIST, "--dry-run"))
    assert.same({ false, 1 }, step((LIST:gsub("2.00", "2.10"))))
    assert.same({ true, 1 }, step(dearer, "--dry-run"))
    assert_shows(LIST)
    assert.same({ true, 2 }, step(dearer))
    assert_shows(dearer)
    assert.same({ true, 3 }, step(dearer, "--force"))
  end)

  it("carries on past an unplugged display", function()
    local result =
      sync('gone = { panel = "usb-13.3", serial = "/dev/ttyACM7", item = "B" },' .. SHELF, LIST)
    assert.same({ 1, { gone = "not_found", shelf = true } }, { result.status, outcomes(result) })
    assert_shows(LIST)
  end)

  it("reports a dead display, and updates it once it is back", function()
    local displays = SHELF .. 'till = { panel = "tcm-p441", item = "B" },'
    pi:set { fault = "busy-low" }
    local result = sync(displays, LIST)
    assert.same({ 1, { shelf = "timeout", till = true } }, { result.status, outcomes(result) })
    pi:set { fault = "none" }
    assert.is_true(outcomes(sync(displays, LIST)).shelf)
    assert_shows(LIST)
  end)
end)
