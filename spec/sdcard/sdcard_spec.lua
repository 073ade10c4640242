local helpers = require "spec.support.helpers"
local image = require("epaper").image
local lfs = require "lfs"
local pictures = require "spec.image.pictures"

local SMALL_PANEL = [[
HARDWARE_VR=1.0
SOFTWARE_VR=1.1
SCREEN_SIZE=6
DISPLAY_RES_X=80
DISPLAY_RES_Y=60
GRAYSCALE=ON
BITS_NR=8
# from the ribbon cable
VCOM=-1500
]]

describe("epaper sdcard", function()
  local card
  local black = pictures.saved(image.new(4, 3, "black"), "z a long name.png")
  local white = pictures.saved(image.new(4, 3, "white"), "a.png")
  local grey = pictures.saved(image.new(4, 3, 128), "grey.png")

  before_each(function()
    card = helpers.folder()
  end)

  local function sdcard(status, ...)
    local result = helpers.epaper { "sdcard", card, ... }
    assert.equal(status, result.status, result.err)
    return result
  end

  local function assert_fails(status, text, ...)
    assert.matches(text, sdcard(status, ...).err, 1, true)
  end

  local function names()
    local found = {}
    for name in lfs.dir(card) do
      found[#found + 1] = name:find "[^.]" and name or nil
    end
    table.sort(found)
    return table.concat(found, " ")
  end

  local function greys(name)
    return pictures.greys(image.load(card .. "/" .. name))
  end

  local function configure(text, name)
    return helpers.write(card .. "/" .. (name or "config.ini"), text or SMALL_PANEL)
  end

  it("makes a card for the specification's panel", function()
    card = card .. "/new"
    sdcard(0, black, grey, "--set", "vcom=-2840")
    assert.equal("config.ini pic0001.bmp pic0002.bmp", names())
    assert.equal(
      "HARDWARE_VR=1.0\nSOFTWARE_VR=1.1\nSCREEN_SIZE=13.3\nDISPLAY_RES_X=2200\nDISPLAY_RES_Y=1650\n"
        .. "GRAYSCALE=ON\nBITS_NR=16\nVCOM=-2840\n",
      (helpers.read(card .. "/config.ini"):gsub("#[^\n]*\n", ""))
    )
    local width, height, _, bits, compression = ("<i4i4I2I2I4"):unpack(
      helpers.read(card .. "/pic0001.bmp"),
      19
    )
    assert.same({ 2200, 1650, 8, 0 }, { width, height, bits, compression })
    assert.same({ { 0 }, { 109, 146 } }, { greys "pic0001.bmp", greys "pic0002.bmp" })
  end)

  it("never guesses VCOM, and writes nothing without it", function()
    assert_fails(2, "--set vcom=", black)
    assert_fails(2, "-2.84 V is -2840", black, "--set", "vcom=-2.84")
    assert_fails(2, 'unknown setting "vcon"', black, "--set", "vcon=-2840")
    assert.equal("", names())
  end)

  it("asks for the bus and the diagonal of another panel", function()
    local words =
      { grey, "--panel", "usb-800x600", "--set", "vcom=-1500", "--set", "grayscale=off" }
    assert_fails(2, "--set bus_width=", table.unpack(words))
    sdcard(0, "--set", "bus_width=8", "--set", "screen_size=6", table.unpack(words))
    assert.equal(800, image.load(card .. "/pic0001.bmp").width)
    assert.same({ 0, 255 }, greys "pic0001.bmp")
    assert_fails(2, "has no card", grey, "--panel", "tcm-p74")
  end)

  it("does not carry one panel's VCOM over to another", function()
    configure()
    assert_fails(2, "--set vcom=", "--panel", "usb-13.3", "--force")
  end)

  it("follows the card's own config.ini, and adds to its pictures", function()
    local path = configure(SMALL_PANEL, "CONFIG.INI")
    helpers.write(card .. "/PIC0007.BMP", "mine")
    local records = helpers.json_lines(sdcard(0, white, black, "--json").out)
    assert.equal("CONFIG.INI PIC0007.BMP pic0008.bmp pic0009.bmp", names())
    assert.equal(image.new(80, 60, "black"), image.load(card .. "/pic0009.bmp"))
    assert.same(
      { SMALL_PANEL, "mine" },
      { helpers.read(path), helpers.read(card .. "/PIC0007.BMP") }
    )
    assert.same({ file = card .. "/pic0009.bmp", source = black }, records[3])
  end)

  it("changes config.ini only when forced, and only where asked", function()
    local path = configure()
    assert_fails(1, "has VCOM=-1500; add --force", black, "--set", "vcom=-1600")
    assert.same({ "config.ini", SMALL_PANEL }, { names(), helpers.read(path) })
    sdcard(0, "--set", "vcom=-1600", "--force")
    assert.equal(SMALL_PANEL:gsub("1500", "1600"), helpers.read(path))
  end)

  it("mends a bad value only with one that it is given", function()
    local path = configure((SMALL_PANEL:gsub("=ON", "=maybe")))
    assert_fails(1, "line 6: GRAYSCALE must be ON or OFF", black)
    assert_fails(1, "give --set grayscale=", black, "--force")
    sdcard(0, "--force", "--set", "grayscale=on")
    assert.equal(SMALL_PANEL, helpers.read(path))
  end)

  it("replaces its own pictures when asked, and no others", function()
    configure()
    helpers.write(card .. "/mine.bmp", "mine")
    sdcard(0, black, white)
    sdcard(0, card .. "/pic0002.bmp", "--replace")
    assert.equal("config.ini mine.bmp pic0001.bmp", names())
    assert.same({ 255 }, greys "pic0001.bmp")
  end)

  it("changes nothing when one picture is bad", function()
    configure()
    sdcard(0, black)
    assert_fails(1, "not a picture", white, card .. "/config.ini", "--replace")
    assert.equal("config.ini pic0001.bmp", names())
    assert.same({ 0 }, greys "pic0001.bmp")
  end)

  it("checks a card when it is given no pictures", function()
    configure("\u{FEFF}" .. SMALL_PANEL)
    image.new(8, 8, 9):save(card .. "/fine.bmp")
    assert.matches("byte-order mark", sdcard(0).err, 1, true)

    image.new(81, 8, 9):save(card .. "/large.bmp")
    image.new(8, 8):save(card .. "/one-bit.bmp")
    image.new(8, 8, 9):save(card .. "/too-long.bmp")
    local records = helpers.json_lines(sdcard(1, "--json").out)
    assert.is_true(records[2].valid)
    assert.matches("81x8 is larger", records[3].fault)
    assert.matches("8 bits a pixel", records[4].fault)
    assert.matches("longer than 11", records[5].fault)
  end)

  it("notices a picture in the card's place", function()
    card = black
    assert_fails(2, "name the card first", white, "--set", "vcom=-2840")
  end)
end)
