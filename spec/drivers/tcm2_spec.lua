local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local function with_box(picture)
  return picture:copy():rectangle(101, 50, 30, 20, { fill = "black" })
end

local function events_of_show(panel, link, ...)
  local arguments = { ... }
  return panels.record(link, function()
    panel:show(table.unpack(arguments))
  end)
end

-- Reflected, polynomial 8408, seed 6363.
local function checksum(bytes)
  local sum = 0x6363
  for at = 1, #bytes do
    sum = sum ~ bytes:byte(at)
    for _ = 1, 8 do
      sum = sum >> 1 ~ (sum & 1) * 0x8408
    end
  end
  return sum
end

describe("the TCM2 driver", function()
  it("has a model whose checksum is the published one", function()
    assert.equal(0xBF05, checksum "123456789")
    local panel = panels.simulate "tcm2-p441"
    panel:write_slot { slot = 2, picture = panels.noise(panel, 1) }
    assert.equal(checksum(panels.noise(panel, 1):encode "epd"), panel:slot_checksum { slot = 2 })
  end)

  it("sends the picture again when a byte of it was garbled", function()
    local panel, link = panels.simulate("tcm2-p441", {}, { glitch_at = 5000 })
    local events = events_of_show(panel, link, panels.noise(panel, 1))
    assert.equal(2 * 61, #panels.frames(events, "200100"))
    panels.assert_shown(link, panels.noise(panel, 1))
    assert.equal(1, link:status().refreshes)
  end)

  for rule, reads_back in pairs {
    ["with-header"] = false,
    ["without-header"] = false,
    other = true,
  } do
    it("accepts a module whose checksum is " .. rule, function()
      local panel, link = panels.simulate("tcm2-p441", {}, { checksum = rule })
      local events = events_of_show(panel, link, panels.noise(panel, 1))
      assert.equal(reads_back, #panels.frames(events, "A001") > 0)
      panels.assert_shown(link, panels.noise(panel, 1))
    end)
  end

  for _, name in ipairs { "tcm2-p441", "tcm2-p74", "tcm2-p102" } do
    it(name .. " sends only the changed box, and does not flash", function()
      local panel, link = panels.simulate(name)
      local first = epaper.image.new(panel.width, panel.height):circle(200, 200, 90)
      panel:show(first)
      local events = events_of_show(panel, link, with_box(first), { partial = true })
      assert.equal(5 * 20, #panels.frames(events, "200100")[1] // 2 - 4)
      assert.same({ 1, 1, 0 }, {
        #panels.frames(events, "200100"),
        #panels.frames(events, "850100"),
        #panels.frames(events, "24"),
      })
      panels.assert_shown(link, with_box(first))
    end)
  end

  it("sends everything when the regions do not add up to the picture", function()
    local panel, link = panels.simulate "tcm2-p441"
    local first = panels.noise(panel, 1)
    panel:show(first)
    -- Past the identity, the erase and a region, this garbles the source slot of the first copy.
    link:inject { glitch_at = link:status().bytes + 68 + 5 + 14 + 5 }
    local events = events_of_show(panel, link, with_box(first), { partial = true })
    assert.equal(1 + 61, #panels.frames(events, "200100"))
    assert(link:glass() == with_box(first))
  end)

  it("goes through the negative if asked, and flashes again after partial_limit", function()
    local panel, link = panels.simulate("tcm2-p441", { transition = "inverted", partial_limit = 2 })
    local kinds = {}
    for seed = 1, 5 do
      local events = events_of_show(panel, link, panels.noise(panel, seed), { partial = true })
      kinds[seed] = panels.frames(events, "[28][456]0100$")[1]
    end
    assert.same({ "240100", "860100", "860100", "240100", "860100" }, kinds)
  end)

  it("passes a given temperature and block driving to a P102 only", function()
    local options = { temperature = -3, block_driving = true }
    local panel, link = panels.simulate("tcm2-p102", options)
    local events = events_of_show(panel, link, panels.noise(panel, 1))
    assert.same({ "220101", "24010001FD" }, panels.frames(events, "2[24]01"))
    panel, link = panels.simulate("tcm2-p441", options)
    assert.same(
      { "240100" },
      panels.frames(events_of_show(panel, link, panels.noise(panel, 1)), "2[24]01")
    )
  end)

  it("builds a slot from regions, reads it back and shows it", function()
    local panel, link = panels.simulate "tcm2-p74"
    local base, stamp = panels.noise(panel, 1), epaper.image.new(480, 100):circle(50, 50, 40)
    panel:write_slot { slot = 1, picture = base }
    panel:erase_slot { slot = 2 }
    panel:copy_slot { slot = 2, from = 1, height = 600 }
    panel:write_slot { slot = 2, picture = stamp, y = 600 }
    panel:fill_slot { slot = 2, y = 700, width = 240, pattern = "\0" }
    local expected = base:copy():paste(stamp, 0, 600)
    expected
      :rectangle(0, 700, 240, 100, { fill = "white" })
      :rectangle(240, 700, 240, 100, { fill = "black" })
    assert(panel:read_slot { slot = 2 } == expected)
    panel:show_slot { slot = 2, transition = "flashless" }
    assert(link:glass() == expected)
    panel:show_slot { slot = 1 }
    panel:show_slot { slot = -2 }
    panel:power_off()
    panels.assert_shown(link, expected)
    assert.is_nil(panel:picture())
  end)

  it("refuses the slot on display, and regions that cannot be", function()
    local panel = panels.simulate "tcm2-p441"
    helpers.raises(
      "controller",
      "6981 (slot not available)",
      panel.erase_slot,
      panel,
      { slot = -1 }
    )
    helpers.raises("argument", "multiples of 8", panel.fill_slot, panel, { x = 4, pattern = "x" })
    helpers.raises("argument", "within 400x300", panel.copy_slot, panel, { from = 1, y = 300 })
    helpers.raises("unsupported", "no method", panel.erase_slot, (panels.simulate "tcm-p441"))
  end)
end)
