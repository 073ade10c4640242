-- What was written for a release, or by it, must go on working. The files in each release's folder
-- were made with that release, and are never edited.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local rig = require "spec.support.rig"

local FOLDER = "spec/released/0.1.0/"
local CONFIG, PICTURE = FOLDER .. "displays.lua", FOLDER .. "picture.png"

describe("from release 0.1.0,", function()
  helpers.it_with("text barcode", "a program prints what it printed then", function()
    local result = helpers.run { "lua5.4", FOLDER .. "program.lua" }
    assert.equal(helpers.read(FOLDER .. "program.txt"), result.out, result.err)
  end)

  it("a trace decodes to its picture", function()
    local glass = helpers.path "glass.png"
    local trace = FOLDER .. "tcon-1.44.trace"
    local result = helpers.epaper { "decode", trace, "--panel", "tcon-1.44", "--preview", glass }
    assert.equal(0, result.status, result.out)
    assert(epaper.image.load(glass) == epaper.image.load(PICTURE))
  end)

  rig.describe("on a Raspberry Pi,", function()
    local function show(pi)
      local result =
        pi:epaper { "show", PICTURE, "--display", "honey", "--config", CONFIG, "--json" }
      assert.equal("", result.err)
      return helpers.json_lines(result.out)[1]
    end

    it("a record still knows the picture on the glass", function()
      local pi = rig.new "cog2-1.44"
      pi:put("/state/spidev0.0.state", helpers.read(FOLDER .. "spidev0.0.state"))
      assert.is_false(show(pi).refreshed)
    end)

    it("a grey panel's record is still written byte for byte", function()
      local pi = rig.new "cog2-1.44"
      assert.is_true(show(pi).refreshed)
      local record = helpers.read(pi.state .. "/spidev0.0.state")
      assert.equal(helpers.read(FOLDER .. "spidev0.0.state"), record)
    end)

    helpers.it_with("text barcode", "a configuration and its layout still serve sync", function()
      local pi = rig.new "cog2-1.44"
      local result = pi:epaper { "sync", "shelf", "examples/prices.csv", "--config", CONFIG }
      assert.matches("2 refreshed, 0 unchanged, 0 failed", result.out, 1, true)
      assert.same({ 1, {} }, { pi:look().refreshes, pi:look().violations })
    end)
  end)
end)
