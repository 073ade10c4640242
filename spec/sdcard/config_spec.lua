local config = require "epaper.cli.sdcard.config"

local SAMPLE = [[
## Config File v0.1
HARDWARE_VR=1.0
SOFTWARE_VR=1.1

#Display Size in inch
SCREEN_SIZE=13.3
DISPLAY_RES_X=2200
DISPLAY_RES_Y=1650
GRAYSCALE=ON
BITS_NR=16
#VCOM in Millivolt ( -2.84V *1000 = -2840)
VCOM=-2840
]]

local VALUES = {
  HARDWARE_VR = "1.0",
  SOFTWARE_VR = "1.1",
  SCREEN_SIZE = "13.3",
  DISPLAY_RES_X = "2200",
  DISPLAY_RES_Y = "1650",
  GRAYSCALE = "ON",
  BITS_NR = "16",
  VCOM = "-2840",
}

local function changed(from, to)
  return (SAMPLE:gsub("\n" .. from, "\n" .. to))
end

describe("config.ini", function()
  it("in the specification's form is read without remark, and rewritten as it was", function()
    for _, text in ipairs { SAMPLE, (SAMPLE:gsub("\n", "\r\n")) } do
      local read = config.parse(text)
      assert.same({ VALUES, {}, {} }, { read.values, read.faults, read.doubts })
      assert.equal(text, config.format(VALUES, read))
    end
  end)

  for how, text in pairs {
    ["a byte-order mark"] = "\u{FEFF}" .. SAMPLE,
    ["UTF-16"] = "\xFF\xFE" .. SAMPLE:gsub(".", "%0\0"),
    ["big-endian UTF-16"] = "\xFE\xFF" .. SAMPLE:gsub(".", "\0%0"),
    ["carriage returns alone"] = SAMPLE:gsub("\n", "\r"),
    ["blanks"] = changed("VCOM=", " VCOM = "),
    ["lower case"] = changed("GRAYSCALE=ON", "grayscale=on"),
  } do
    it("with " .. how .. " is understood, doubted, and rewritten plainly", function()
      local read = config.parse(text)
      assert.same({ VALUES, {}, 1 }, { read.values, read.faults, #read.doubts })
      assert.equal(SAMPLE, config.format(VALUES, read))
    end)
  end

  it("with zero bytes is rewritten without them", function()
    local rewritten = config.format(VALUES, config.parse("\0\0damage\n" .. SAMPLE))
    assert.equal("#damage\n" .. SAMPLE, rewritten)
  end)

  it("has each fault named, with its line", function()
    for fault, text in pairs {
      ["line 12: VCOM must be"] = changed("VCOM=%-2840", "VCOM=-2.84"),
      ['not "2840"'] = changed("VCOM=%-2840", "VCOM=2840"),
      ['not "-5111"'] = changed("VCOM=%-2840", "VCOM=-5111"),
      ['not "-3"'] = changed("VCOM=%-2840", "VCOM=-3"),
      ["line 13: VCOM is -2000 here and -2840 further up"] = SAMPLE .. "VCOM=-2000",
      ["line 7: DISPLAY_RES_X must be"] = changed("DISPLAY_RES_X=2200", "DISPLAY_RES_X=2201"),
      ["BITS_NR is missing"] = changed("BITS_NR", "#"),
      ["line 13: this is neither"] = SAMPLE .. "[display]",
    } do
      local faults = config.parse(text).faults
      assert.equal(1, #faults, fault)
      assert.matches(fault, faults[1], 1, true)
    end
  end)

  it("gives no VCOM when it has two", function()
    assert.is_nil(config.parse(SAMPLE .. "VCOM=-2000\nVCOM=-2000").values.VCOM)
  end)

  it("loses no text when it is rewritten", function()
    local old = config.parse(changed("VCOM=%-2840", "VCOM=-1 ; 100%% sure\nLATER=1\nstray"))
    local expected = changed("VCOM=%-2840", "# 100%% sure\nVCOM=-2840\nLATER=1\n#stray")
    assert.equal(expected, config.format(VALUES, old))
  end)
end)
