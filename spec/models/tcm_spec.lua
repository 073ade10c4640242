-- The TCM model, driven by scripts over a bare link: right once, then wrong in each way.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local function start(name, bus, conditions)
  local link = epaper.sim { panel = name }
  link:inject(conditions)
  link:configure { mode = 3, speed = 3000000, lead_us = 6, lag_us = 11 }
  link:configure(bus)
  link:write("enable", 0)
  link:wait("busy", 0)
  link:wait("busy", 1)
  link:sleep(2e-6)
  return link
end

local function frame(link, bytes)
  local answer = link:transfer(bytes)
  link:sleep(50e-6)
  link:wait("busy", 1)
  link:sleep(0.0012)
  return answer
end

local function command(link, hex, data)
  frame(link, panels.bytes(hex) .. (data or ""))
  return (("%04X"):format((">I2"):unpack(frame(link, "\0\0"))))
end

local function upload(link, file)
  for at = 1, #file, 250 do
    local packet = file:sub(at, at + 249)
    assert.equal("9000", command(link, "200100", string.char(#packet) .. packet))
  end
end

describe("the TCM model", function()
  for name, picture in pairs {
    ["p74_fox_hdr03"] = "p74_fox_hdr03.png",
    ["p74_marks.node-type4-hdr04"] = "p74_marks.pbm",
    ["p441_marks.vendor-type2-hdr01"] = "p441_marks.pbm",
    ["p441_marks.brooke-type0-hdr00"] = "p441_marks.pbm",
    ["p102_marks.vendor-type0-hdr00"] = "p102_marks.pbm",
  } do
    helpers.it_with_reference("shows " .. name .. " as its source picture", function(reference)
      local expected = epaper.image.load(reference .. "/tcm/" .. picture):dither { method = "none" }
      for _, family in ipairs { "tcm-", "tcm2-" } do
        local link = start(family .. name:match "^p%d+")
        upload(link, helpers.read(reference .. "/tcm/" .. name .. ".epd"))
        assert.equal("9000", command(link, "240100"))
        link:write("enable", 1)
        panels.assert_shown(link, expected)
      end
    end)
  end

  local picture = panels.noise("tcm-p441", 1)
  local file = picture:encode "epd"

  it("keeps its slot through a power-down, and wraps at its end", function()
    local link = start "tcm-p441"
    upload(link, ("\xFF"):rep(16384) .. file)
    link:write("enable", 1)
    link:write("enable", 0)
    link:sleep(0.21)
    assert.equal("9000", command(link, "2401000000"))
    assert(link:glass() == picture)
  end)

  it("takes the guide's refresh time for its temperature", function()
    for celsius, seconds in pairs { [2] = 4.6, [12] = 2.5, [23] = 1.4 } do
      local link = start("tcm-p441", {}, { temperature = celsius })
      upload(link, file)
      link:transfer "\x24\x01\x00"
      link:wait("busy", 0)
      assert.near(seconds, link:wait("busy", 1), 1e-6)
    end
  end)

  it("gives a status during the next command, as the vendor's firmware expects", function()
    local link = start "tcm-p441"
    frame(link, "\x20\x0D\x00")
    assert.equal("\x90\0\0", frame(link, "\x20\x0D\x00"))
  end)

  for violation, bus in pairs {
    ["spi-mode"] = { mode = 0 },
    ["clock-too-fast"] = { speed = 3100000 },
    ["clock-too-slow"] = { speed = 100000 },
    ["select-lead"] = { lead_us = 5 },
    ["select-lag"] = { lag_us = 10 },
  } do
    it("reports " .. violation, function()
      local link = start("tcm-p74", bus)
      command(link, "200D00")
      assert.same({ violation }, panels.violations(link))
    end)
  end

  for violation, sequence in pairs {
    ["not-started"] = function(link)
      link:write("enable", 1)
      link:write("enable", 0)
      link:wait("busy", 1)
      link:transfer "\x20\x0D\x00"
    end,
    ["selected-while-busy"] = function(link)
      link:transfer "\x20\x0D\x00"
      link:transfer "\0\0"
    end,
    ["selected-too-soon"] = function(link)
      link:transfer "\x20\x0D\x00"
      link:wait("busy", 0)
      link:wait("busy", 1)
      link:transfer "\0\0"
    end,
    ["split-read"] = function(link)
      command(link, "30010100")
      assert.equal("\0\0", frame(link, "\0\0"))
    end,
    ["disabled-during-refresh"] = function(link)
      upload(link, file)
      link:transfer "\x24\x01\x00"
      link:write("enable", 1)
      assert(link:glass() ~= picture)
    end,
    ["incomplete-picture"] = function(link)
      upload(link, file:sub(1, 5000))
      command(link, "240100")
    end,
    ["bad-header"] = function(link)
      upload(link, "\x3A" .. file:sub(2))
      command(link, "240100")
    end,
  } do
    it("reports " .. violation, function()
      local link = start "tcm-p441"
      sequence(link)
      assert.same({ violation }, panels.violations(link))
    end)
  end

  describe("of generation 2", function()
    it("refuses to write past a slot, to a slot that is not there, or beyond the flash", function()
      local link = start "tcm2-p441"
      upload(link, file .. ("\0"):rep(16384 - #file))
      assert.equal("6A84", command(link, "20010001FF"))
      assert.equal("6981", command(link, "200E11"))
      link = start "tcm2-p102"
      assert.equal("9000", command(link, "296300"))
      assert.equal("6581", command(link, "200E63"))
    end)

    it("reports regions without an erase, and on top of each other", function()
      local link = start "tcm2-p441"
      command(link, "200B010100")
      assert.same({ "slot-not-erased" }, panels.violations(link))
      link = start "tcm2-p441"
      for _, hex in ipairs {
        "200E01",
        "200A0008 0000 0010 0000 0010",
        "200B010100",
        "200A0008 0008 0018 0008 0018",
        "200B010100",
      } do
        assert.equal("9000", command(link, hex))
      end
      assert.same({ "regions-overlap" }, panels.violations(link))
    end)

    it("reports a missing pause after an answer", function()
      local link = start "tcm2-p441"
      frame(link, "\x20\x0D\x00")
      link:transfer "\0\0"
      link:sleep(400e-6)
      link:transfer "\x20\x0D\x00"
      assert.same({ "erratum-pause" }, panels.violations(link))
    end)
  end)
end)
