local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local function stream_of(panel, link, picture)
  local parts = {}
  for _, event in
    ipairs(panels.record(link, function()
      panel:show(picture)
    end))
  do
    parts[#parts + 1] = event.verb == "data" and event.rest or nil
  end
  return table.concat(parts)
end

describe("the TCon driver", function()
  -- The document's headers, and its total data quantities from section 4.
  for size, expected in pairs {
    ["1.44"] = { "03A0", 1536 },
    ["2.0"] = { "03A0", 2496 },
    ["2.7"] = { "03A0", 5984 },
    ["3.0"] = { "04A0", 9600 },
    ["4.41"] = { "04A0", 15000 },
    ["7.4"] = { "04A0", 48000 },
    ["8.1"] = { "05A0", 98304 },
    ["10.2"] = { "06A0", 163840 },
  } do
    it("sends the " .. size .. '" board its header and quantity', function()
      local panel, link = panels.simulate("tcon-" .. size)
      local stream = stream_of(panel, link, epaper.image.new(panel.width, panel.height))
      assert.same(expected, { stream:sub(1, 4), #stream // 2 - 2 })
    end)
  end

  it("sends black as the document's sample code does", function()
    local panel, link = panels.simulate "tcon-2.7"
    assert(
      "03A0" .. (("FF"):rep(33) .. "00"):rep(176)
        == stream_of(panel, link, epaper.image.new(264, 176, "black"))
    )
  end)

  it("has the leftmost pixel in the top bit, unless told otherwise", function()
    local dot = epaper.image.new(128, 96)
    dot:set(0, 0, "black")
    for start, options in pairs {
      ["03A08000"] = {},
      ["03A00100"] = { bit_order = "lsb" },
      ["C0050100"] = { bit_order = "lsb", header_bit_order = "lsb" },
    } do
      local panel, link = panels.simulate("tcon-1.44", options, options)
      assert.equal(start, stream_of(panel, link, dot):sub(1, 8))
      panels.assert_shown(link, dot)
    end
  end)

  for _, name in ipairs { "tcon-2.0", "tcon-4.41" } do
    it(name .. " polls SO when only the control pin is wired", function()
      local pins = epaper.panel_info(name).pins
      local panel, link = panels.simulate(name, {}, { pins = pins, temperature = 3 })
      panel:show(panels.noise(panel, 1))
      panels.assert_shown(link, panels.noise(panel, 1))
    end)
  end

  it("takes no loose wire for a finished update", function()
    for fault, pins in pairs {
      ["miso-low"] = { "reset" },
      ["busy-floating"] = { "reset", "busy" },
    } do
      local panel, link = panels.simulate("tcon-2.0", {}, { pins = pins, fault = fault })
      helpers.raises("no_answer", "stayed low for 5 s", panel.show, panel, panels.noise(panel, 1))
      panels.assert_shown(link, panels.noise(panel, 1))
    end
  end)

  it("can do without both, by the clock", function()
    local panel, link = panels.simulate(
      "tcon-2.0",
      { completion = "timer" },
      { pins = { "reset" }, fault = "miso-low" }
    )
    panel:show(panels.noise(panel, 1))
    panels.assert_shown(link, panels.noise(panel, 1))
  end)

  it("starts again wherever the scheduler overshoots the pause after the header", function()
    local restarts = 0
    for call = 1, 30 do
      local panel, link = panels.simulate("tcon-1.44", {}, { stall_at = call, stall = 0.2 })
      local _, headers = stream_of(panel, link, epaper.image.new(128, 96)):gsub("03A0", "")
      restarts = restarts + headers - 1
      assert.same({ {}, 1 }, { link:violations(), link:status().refreshes })
    end
    assert.is_true(restarts > 0)
  end)

  it("keeps to each board's clock limit", function()
    helpers.raises(
      "argument",
      "at most 62500",
      epaper.open,
      "tcon-2.7",
      epaper.sim(),
      { speed = 63000 }
    )
    helpers.raises(
      "argument",
      "at most 500000",
      epaper.open,
      "tcon-8.1",
      epaper.sim(),
      { speed = 501000 }
    )
  end)

  it("polls on command", function()
    assert.same({ "\0", 0, "idle" }, { panels.simulate("tcon-3.0"):command "00" })
  end)
end)
