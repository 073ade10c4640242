local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local function frames_of(panel, link, action, ...)
  local arguments = { ... }
  return panels.frames(panels.record(link, function()
    action(panel, table.unpack(arguments))
  end))
end

local function messages_of(...)
  local messages = {}
  for index, frame in ipairs(frames_of(...)) do
    messages[index] = frame:sub(7, 8) .. ":" .. frame:sub(13, -5)
  end
  return messages
end

-- By the catalogue's parameters, and checked below against its values for "123456789".
local CRCS = {
  modbus = { 0xA001, 0xFFFF, 0, 0x4B37 },
  arc = { 0xA001, 0, 0, 0xBB3D },
  kermit = { 0x8408, 0, 0, 0x2189 },
  ["x-25"] = { 0x8408, 0xFFFF, 0xFFFF, 0x906E },
  xmodem = { 0x1021, 0, 0, 0x31C3 },
  ["ccitt-false"] = { 0x1021, 0xFFFF, 0, 0x29B1 },
  gdl90 = { 0x1021, 0, 0, 0xBEEF },
}

local function crc(kind, bytes)
  local polynomial, sum, final = table.unpack(CRCS[kind])
  for byte in bytes:gmatch "." do
    local is_reflected = polynomial ~= 0x1021
    sum = sum ~ (kind == "gdl90" and 0 or byte:byte() << (is_reflected and 0 or 8))
    for _ = 1, 8 do
      sum = is_reflected and sum >> 1 ~ (sum & 1) * polynomial
        or (sum << 1 ~ (sum >> 15) * polynomial) & 0xFFFF
    end
    sum = sum ~ (kind == "gdl90" and byte:byte() or 0)
  end
  return sum ~ final
end

describe("the driver of the EPD Driver Board", function()
  for kind, parameters in pairs(CRCS) do
    it("finds " .. kind .. " in either byte order, with a harmless message", function()
      assert.equal(parameters[4], crc(kind, "123456789"))
      for variant = 0, 7 do
        local board = {
          crc = kind,
          byte_order = variant & 1 == 0 and "little" or "big",
          crc_start = variant & 2 == 0 and "included" or "excluded",
          checks_length = variant & 4 > 0,
        }
        local panel, link = panels.simulate("usb-33x8", {}, board)
        local probes = frames_of(panel, link, panel.info)
        for _, frame in ipairs(probes) do
          assert(frame:find "^8A....05" or frame:find "^F+$", frame)
        end
        local last = panels.bytes(probes[#probes])
        assert.equal(
          crc(kind, last:sub(variant & 2 == 0 and 1 or 2, -3)),
          (("<I2"):unpack(last:sub(-2)))
        )
        local info = panel:info()
        assert.same(
          { kind, board.byte_order, board.crc_start },
          { info.crc, info.byte_order, info.crc_start }
        )
        panel:show(panels.noise(panel, 1))
        panels.assert_shown(link, panels.noise(panel, 1))
      end
    end)
  end

  it("frames lines and the show command as the specification's example does", function()
    local panel, link = panels.simulate(
      "usb-640x480",
      { byte_order = "big" },
      { byte_order = "big" }
    )
    local frames = frames_of(panel, link, panel.show, epaper.image.new(640, 480))
    assert.equal("8A0148070000" .. ("FF"):rep(320), frames[5]:sub(1, -5))
    assert.equal("8A01480701DF", frames[484]:sub(1, 12))
    assert.equal("8A000908000001", frames[485]:sub(1, -5))
  end)

  it("sends VCOM and contrast only when given, and after the framing is known", function()
    local panel, link = panels.simulate "usb-4x2"
    assert.same(
      { "05:10", "01:0400", "02:0200", "04:08" },
      messages_of(panel, link, panel.power_on)
    )
    panel, link = panels.simulate(
      "usb-4x2",
      { vcom = -2840, contrast = 50, bus_width = 8 },
      { crc = "modbus" }
    )
    local expected =
      { "05:08", "05:08", "01:0400", "02:0200", "04:08", "03:180B", "06:32", "09:00" }
    assert.same(expected, table.move(messages_of(panel, link, panel.clear), 1, 8, 1, {}))
    helpers.raises("argument", "millivolts", epaper.open, "usb-4x2", epaper.sim(), { vcom = -2 })
    for _, vcom in ipairs { 2840, -5111, -2.84 } do
      helpers.raises(
        "argument",
        "-5110 to 0",
        epaper.open,
        "usb-4x2",
        epaper.sim(),
        { vcom = vcom }
      )
    end
  end)

  it("packs the left pixel high with 0 for black, unless told otherwise", function()
    local picture = epaper.image.from_pixels(2, 1, "\x00\xDD")
    for data, board in pairs {
      ["07:0D"] = {},
      ["07:D0"] = { left_pixel = "low" },
      ["07:F2"] = { zero_is = "white" },
    } do
      local options = { levels = 16, left_pixel = board.left_pixel, zero_is = board.zero_is }
      local panel, link = panels.simulate("usb-2x1", options, board)
      assert.equal(data, messages_of(panel, link, panel.show, picture)[5])
      panels.assert_shown(link, picture)
    end
  end)

  it("gets through FAIL, BUSY and a garbled byte anywhere in a frame", function()
    local troubles = { { fail_every = 3 }, { busy_every = 2 } }
    for byte = 1, 70 do
      troubles[#troubles + 1] = { glitch_at = byte }
    end
    for _, trouble in ipairs(troubles) do
      local panel, link = panels.simulate("usb-8x8", {}, trouble)
      panel:show(panels.noise(panel, 1))
      panels.assert_shown(link, panels.noise(panel, 1))
    end
  end)

  it("brings a board that was left in mid-frame back in step", function()
    local panel, link = panels.simulate "usb-8x8"
    link:send "\x8A\x54\x04\x07"
    panel:show(panels.noise(panel, 1))
    panels.assert_shown(link, panels.noise(panel, 1))
  end)

  it("gives up in bounded time", function()
    for _, case in ipairs {
      { { busy_every = 1 }, "timeout", "BUSY for 60 s" },
      { { fail_every = 1 }, "controller", "refused every framing" },
      { { fault = "no-power" }, "no_answer", "nothing answers" },
      { { panel = "usb-16x8" }, "controller", "width message in 4 tries" },
    } do
      local panel, link = panels.simulate("usb-8x8", {}, case[1])
      helpers.raises(case[2], case[3], panel.clear, panel)
      assert.is_true(link:now() < 61)
    end
  end)

  it("tries no framing but the one that is set", function()
    local panel = panels.simulate("usb-8x8", { crc = "arc" })
    helpers.raises("controller", "leave crc", panel.info, panel)
  end)

  it("sends raw messages, and gives the answer", function()
    local panel = panels.simulate "usb-8x8"
    assert.same({ "", 1, "ok" }, { panel:command "06 32" })
    assert.same({ "", 2, "fail" }, { panel:command "06 00" })
    assert.same({ "", 1, "ok" }, { panel:message { id = 7, counter = 0, data = "abcd" } })
    helpers.raises(
      "argument",
      "at most 1100",
      panel.message,
      panel,
      { id = 7, data = ("x"):rep(1101) }
    )
  end)
end)
