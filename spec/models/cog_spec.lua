local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

describe("the COG model's pixels", function()
  local old, new = panels.noise("cog-1.44", 1), panels.noise("cog-1.44", 2)

  local function run_stages(believed, skipped)
    local panel, link = panels.simulate "cog-1.44"
    panel:show(old)
    for number, stage in ipairs {
      { picture = believed, black = "white", white = "black" },
      { picture = believed, white = "white" },
      { picture = new, white = "black" },
      { picture = new, black = "black", white = "white" },
    } do
      if number ~= skipped then
        panel:stage(stage)
      end
    end
    panel:power_off()
    return link
  end

  it("keep a ghost of the true old picture when the driver believes another", function()
    local link = run_stages(old:flip "vertical")
    assert.same({ "ghost" }, panels.violations(link))
    assert(link:glass() ~= new and link:glass():dither { method = "none" } == new)
    epaper.open("cog-1.44", link):show(new)
    assert(link:glass() == new)
  end)

  for skipped = 1, 4 do
    it("show that stage " .. skipped .. " was left out", function()
      assert(run_stages(old, skipped):glass() ~= new)
    end)
  end

  it("stay grey when it is colder than the driver thinks", function()
    local panel, link = panels.simulate("cog-1.44", { temperature = 25 }, { temperature = 8 })
    panel:show(new)
    panels.assert_violation(link, "weak-drive")
    assert(link:glass() ~= new)
  end)

  it("of the V230 film need their flashes", function()
    local panel, link = panels.simulate "cog2-v230-1.44"
    panel:stage { picture = new, black = "black", white = "white" }
    panel:power_off()
    assert.same({ "missing-flashes" }, panels.violations(link))
  end)
end)

-- A sound trace with one thing changed, fed back through `epaper decode`.
describe("the COG model", function()
  local sound = {}
  local function trace_of(name)
    if not sound[name] then
      local panel, link = panels.simulate(name)
      local path = helpers.path "trace.txt"
      link:trace(path)
      panel:stage { white = "black", time = 0.001 }
      link:close()
      sound[name] = helpers.read(path):gsub("  #[^\n]*", "")
    end
    return sound[name]
  end

  local function violations_of(name, trace)
    local path = helpers.write(helpers.path "changed.txt", trace)
    local result = helpers.epaper {
      "decode",
      path,
      "--panel",
      name,
      "--json",
      "--preview",
      helpers.path "glass.png",
    }
    local names = {}
    for _, record in ipairs(helpers.json_lines(result.out)) do
      -- The one short stage is weak on purpose.
      names[#names + 1] = record.violation ~= "weak-drive" and record.violation or nil
    end
    return " " .. table.concat(names, " ") .. " "
  end

  -- Takes `seconds` out of the wait before the first line that matches.
  local function hurry(pattern, seconds)
    return function(trace)
      local at = assert(trace:find("[%d.]+ " .. pattern))
      return trace:sub(1, at - 1)
        .. trace:sub(at):gsub("%f[^\n%z]([%d.]+) ", function(time)
          return ("%.9f "):format(time - seconds)
        end)
    end
  end

  local function replace(pattern, text, times)
    return function(trace)
      return (trace:gsub(pattern, text, times or 1))
    end
  end

  for _, name in ipairs { "cog-2.0", "cog2-2.7" } do
    it("accepts " .. name .. " unchanged", function()
      assert.equal("  ", violations_of(name, trace_of(name)))
    end)
  end

  for _, case in ipairs {
    { "spi-mode", replace("mode=0", "mode=2") },
    { "clock-too-fast", replace("speed=8000000", "speed=13000000") },
    { "frame-gap", hurry("spi 72FF", 2e-6) },
    { "no-pwm", replace("pwm pwm 1", "pwm pwm 0") },
    { "pwm-left-running", replace("pwm pwm 0", "pwm pwm 1") },
    { "no-reset", replace("pin reset 0", "pin reset 1") },
    { "reset-pulse", hurry("pin reset 0", 0.002) },
    { "wrong-channels", replace("01FFE000", "000FFF00") },
    { "bad-initialisation", replace("spi 729D", "spi 72D1") },
    { "bad-register", replace("spi 72D000", "spi 72D0") },
    { "bad-frame", replace("spi 7006", "spi 6006") },
    { "pump-wait", hurry("spi 7005\n[%d.]+ spi 720F", 0.01) },
    { "line-before-start", replace("spi 7224", "spi 722F") },
    { "voltage-level", replace("(722F\n[%d.]+ spi 7004\n[%d.]+ spi 72)03", "%100") },
    { "line-length", replace("FF00\n", "FF\n") },
    { "bad-scan", replace("FFC000", "FFF000") },
    { "row-order", replace("FF3000", "FF0C00") },
    { "no-nothing-frame", replace("55550300", "55FF0300") },
    {
      "driving-dummy-line",
      replace("55" .. ("00"):rep(24) .. "55", "55" .. ("00"):rep(24) .. "AA"),
    },
    { "border-pulse", hurry("pin border 1\n[%d.]+ spi 7003", 0.05) },
    { "power-off-wait", hurry("spi 7004\n[%d.]+ spi 72A0", 0.01) },
    { "unclean-power-off", replace("spi 720D", "spi 720E") },
    -- The guide's listing, which switches the supply on where it should go off.
    { "discharge-while-powered", replace("pin panel_on 0", "pin panel_on 1") },
    { "short-discharge", hurry("pin discharge 0\n$", 0.05) },
    { "left-powered", replace("pin discharge 1", "pin discharge 0") },
  } do
    it("reports " .. case[1], function()
      local changed = case[2](trace_of "cog-2.0")
      assert.matches(" " .. case[1] .. " ", violations_of("cog-2.0", changed), 1, true)
    end)
  end

  it("reports a generation 2 pump that is not given its time", function()
    local changed = hurry("spi 7005\n[%d.]+ spi 7203", 0.1)(trace_of "cog2-2.7")
    assert.equal(" pump-wait ", violations_of("cog2-2.7", changed))
  end)
end)
