local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local function seconds_for(link, action, ...)
  local start = link:now()
  action(...)
  return link:now() - start
end

local function stage_seconds(panel, link)
  panel:power_on()
  return seconds_for(link, panel.stage, panel, { white = "white" })
end

describe("the COG drivers", function()
  it("take the guide's factor, with its table's bounds", function()
    for celsius, factor in pairs {
      [-10] = 17,
      [-5] = 12,
      [5] = 8,
      [5.1] = 4,
      [10] = 4,
      [15] = 3,
      [20] = 2,
      [40] = 1,
      [41] = 0.7,
    } do
      local overrun = stage_seconds(panels.simulate("cog-1.44", { temperature = celsius }))
        - 0.48 * factor
      assert(overrun >= 0 and overrun < 0.014, celsius)
    end
  end)

  it("take the temperature from a function or a hwmon file", function()
    local path = helpers.write(helpers.path "temp1_input", "12500\n")
    for _, source in ipairs {
      path,
      function()
        return 12.5
      end,
    } do
      local panel, link, warnings = panels.simulate("cog2-1.44", { temperature = source })
      assert.equal(12.5, panel:temperature())
      assert.near(3 * 0.48, stage_seconds(panel, link), 0.014)
      assert.same({}, warnings)
    end
  end)

  it("warn of a sensor that fails or lies, and draw for 25 C", function()
    local lying = helpers.write(helpers.path "temp1_input", "255000\n")
    for _, source in ipairs {
      helpers.path "absent",
      helpers.write(helpers.path(), "warm"),
      lying,
      error,
      os.time,
    } do
      local panel, link, warnings = panels.simulate("cog2-1.44", { temperature = source })
      assert.near(0.48, stage_seconds(panel, link), 0.014)
      assert.matches("assuming 25 C", warnings[1])
    end
    helpers.raises(
      "argument",
      "no temperature",
      epaper.open,
      "cog-2.0",
      epaper.sim(),
      { temperature = "warm" }
    )
  end)

  for _, name in ipairs { "cog-2.0", "cog2-2.0" } do
    it(name .. " clears first when the old picture is unknown, and only then", function()
      local panel, link = panels.simulate(name)
      panel:show(panels.noise(panel, 1))
      panel = epaper.open(name, link)
      local unknown =
        seconds_for(link, panel.show, panel, panels.noise(panel, 2), { partial = true })
      panels.assert_shown(link, panels.noise(panel, 2))
      assert.near(
        4 * 0.48,
        unknown - seconds_for(link, panel.show, panel, panels.noise(panel, 3)),
        0.06
      )
    end)

    it(name .. " does without its border pin", function()
      local panel, link = panels.simulate(name, {}, { pins = epaper.panel_info(name).pins })
      panel:show(panels.noise(panel, 1))
      panels.assert_shown(link, panels.noise(panel, 1))
    end)
  end

  it("let a script compose the four stages itself", function()
    local panel, link = panels.simulate "cog-2.0"
    local old, new = panels.noise(panel, 1), panels.noise(panel, 2)
    panel:show(old)
    panel:stage { picture = old, black = "white", white = "black" }
    panel:stage { picture = old, white = "white" }
    panel:stage { picture = new, white = "black" }
    panel:stage { picture = new, black = "black", white = "white", time = 0.48 }
    panel:power_off()
    panels.assert_shown(link, new)
  end)

  it("keep a powered panel at rest between partial updates", function()
    local panel, link = panels.simulate("cog2-2.7", { partial_limit = 3 })
    local seconds = {}
    panel:clear()
    panel:power_on()
    for seed = 1, 5 do
      seconds[seed] = math.floor(
        seconds_for(link, panel.show, panel, panels.noise(panel, seed), { partial = true })
      )
      assert(link:glass() == panels.noise(panel, seed))
    end
    assert.same({ 0, 0, 0, 2, 0 }, seconds)
    assert.same({}, link:violations())
  end)

  it("shorten a partial update on request", function()
    local panel, link = panels.simulate("cog2-2.0", { partial_time = 0.1 })
    panel:power_on()
    panel:clear()
    assert.near(
      0.12,
      seconds_for(link, panel.show, panel, panels.noise(panel, 1), { partial = true }),
      0.02
    )
  end)

  it("check the chip, the glass and the charge pump of generation 2", function()
    for _, case in ipairs {
      { { panel = "cog-2.0" }, "wrong_panel", "generation 1" },
      { { fault = "miso-high" }, "no_answer", "chip id FF" },
      { { broken = true }, "controller", "glass is broken" },
      { { pump_failures = 4 }, "controller", "charge pump" },
      { { fault = "busy-high" }, "timeout", "stayed high for 1 s" },
    } do
      local panel, link = panels.simulate("cog2-2.0", {}, case[1])
      helpers.raises(case[2], case[3], panel.clear, panel)
      assert.same({ 0, false }, { link:status().refreshes, link:status().powered })
    end
    local panel, link = panels.simulate("cog2-2.0", {}, { pump_failures = 3 })
    panel:show(panels.noise(panel, 1))
    panels.assert_shown(link, panels.noise(panel, 1))
  end)

  it("check the chip of generation 1 if asked", function()
    local panel = panels.simulate("cog-2.0", { check_id = "always" }, { fault = "no-power" })
    helpers.raises("no_answer", "chip id 00", panel.clear, panel)
  end)

  it(
    "ask a generation 1 chip before its first picture, and remember none that it may have missed",
    function()
      local panel, link, warnings = panels.simulate("cog-2.0", {}, { fault = "no-power" })
      assert.is_true(panel:show(panels.noise(panel, 1)))
      assert.matches("does not answer.*check_id=never", warnings[1])
      link:inject { fault = "none" }
      assert.is_true(panel:show(panels.noise(panel, 1)))
      panels.assert_shown(link, panels.noise(panel, 1))

      panel, link = panels.simulate(
        "cog-2.0",
        {},
        { panel = "cog2-2.0", pins = epaper.panel_info("cog-2.0").pins }
      )
      helpers.raises("wrong_panel", "generation 2", panel.show, panel, panels.noise(panel, 1))
      assert.same({}, link:violations())
    end
  )

  it("read and write registers on command", function()
    local panel, link = panels.simulate "cog2-2.0"
    assert.equal("\xC0", panel:command "0F")
    local events = panels.record(link, function()
      panel:command "04 03"
    end)
    assert.same({ "7004", "7203" }, panels.frames(events))
    assert.equal("04 voltage level = 03", events[#events].note)
  end)

  it("give the V230 film its waveform at each temperature", function()
    for _, name in ipairs { "cog2-v230-1.44", "cog2-v230-2.0", "cog2-v230-2.7" } do
      for _, celsius in ipairs { 5, 45 } do
        local panel, link = panels.simulate(name, {}, { temperature = celsius })
        panel:show(panels.noise(panel, 1))
        panels.assert_shown(link, panels.noise(panel, 1))
      end
    end
    local panel, link = panels.simulate(
      "cog2-v230-1.44",
      { border_last = true },
      { border_last = true }
    )
    panel:show(panels.noise(panel, 1))
    panels.assert_shown(link, panels.noise(panel, 1))
  end)
end)
