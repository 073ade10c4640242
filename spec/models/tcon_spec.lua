-- The TCon model, driven by the document's sample code, with one thing changed at a time.
local epaper = require "epaper"
local panels = require "spec.support.panels"

local function run_sample(change)
  local s = setmetatable(change, {
    __index = {
      speed = 62500,
      supply = 0.010,
      reset = 0.005,
      before_select = 0.019,
      before_header = 0.001,
      header = "\x03\xA0",
      after_header = 0.120,
      after_pair = 100e-6,
      pad = "\0",
      after_line = 0.001,
      lines = 176,
      update = 2.5,
    },
  })
  local link, hold = epaper.sim { panel = "tcon-2.7" }, { hold = true }
  link:configure { mode = s.mode, speed = s.speed }
  link:transfer("", { hold = not s.select_is_high })
  link:write("power", 1)
  link:sleep(s.supply)
  link:transfer ""
  for _, level in ipairs(s.skips_reset and { 1 } or { 1, 0, 1 }) do
    link:write("reset", level)
    link:sleep(level == 0 and s.reset or s.before_select)
  end
  link:transfer("", hold)
  link:sleep(s.before_header)
  link:transfer(s.header, hold)
  link:sleep(s.after_header)
  for _ = 1, s.lines do
    for _ = 1, 16 do
      link:transfer("\xFF\xFF", hold)
      link:sleep(s.after_pair)
    end
    link:transfer("\xFF" .. s.pad, hold)
    link:sleep(s.after_line)
  end
  link:transfer ""
  link:sleep(s.update)
  link:write("reset", 0)
  link:write("power", 0)
  return link
end

describe("the TCon model", function()
  it("accepts the document's sample", function()
    panels.assert_shown(run_sample {}, epaper.image.new(264, 176, "black"))
  end)

  for violation, change in pairs {
    ["spi-mode"] = { mode = 3 },
    ["clock-too-fast"] = { speed = 63000 },
    ["input-high-at-power-on"] = { select_is_high = true },
    ["supply-setup"] = { supply = 0.009 },
    ["no-reset"] = { skips_reset = true },
    ["reset-pulse"] = { reset = 0.004 },
    ["reset-to-select"] = { before_select = 0.018 },
    ["select-to-data"] = { before_header = 0.0009 },
    ["bad-header"] = { header = "\x04\xA0" },
    ["header-pause"] = { after_header = 0.119 },
    ["header-pause-too-long"] = { after_header = 0.151 },
    ["pair-pause"] = { after_pair = 15e-6 },
    ["pad-byte"] = { pad = "\xFF" },
    ["line-pause"] = { after_line = 0.0009 },
    ["wrong-length"] = { lines = 175 },
    ["stopped-during-update"] = { update = 0.5 },
  } do
    it("reports " .. violation, function()
      assert.same({ violation }, panels.violations(run_sample(change)))
    end)
  end
end)
