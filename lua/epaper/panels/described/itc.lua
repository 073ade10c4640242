-- Pervasive Displays' small iTC panels. A name is size, film and chip, as in the part number. The
-- facts are from the vendor's libraries; docs/controllers/itc.md says which.
local SIZES = {
  ["150"] = { 200, 200, 189 },
  ["152"] = { 200, 200, 186 },
  ["154"] = { 152, 152, 140 },
  ["206"] = { 128, 248, 135 },
  ["213"] = { 104, 212, 111 },
  ["266"] = { 152, 296, 125 },
  ["271"] = { 176, 264, 117 },
  ["287"] = { 128, 296, 112 },
  ["290"] = { 168, 384, 145 },
  ["370"] = { 240, 416, 130 },
  ["417"] = { 400, 300, 120 },
  ["437"] = { 176, 480, 117 },
}

local RED, FOUR_INKS = { "black", "white", "red" }, { "black", "white", "red", "yellow" }
local SOFT_RESET = "pause 10ms panel_setting 0E\n"
local REFRESH = "power_on refresh"
local FOUR_INK_PICTURE = "picture new bits=2 white=1 yellow=2 red=3\n"
local Q_TEMPERATURE = "pause 30ms cascade 02 set_temperature celsius\n"

---@param settings string
---@return string
local function full_update(settings)
  return ([[
    set_temperature celsius
    cascade 02
    %s
    first_plane new black
    second_plane new accent
  ]]):format(settings) .. REFRESH
end

local CHANGE = "first_plane old black second_plane new black\n"
local CHANGE_BETWEEN_INTERVALS = "data_interval 27\n" .. CHANGE .. "data_interval 07\n"

---@param settings string
---@param change string
---@return string
local function partial_update(settings, change)
  return ("set_temperature celsius|40 cascade 02\n%s\ndata_interval 07\n%s%s"):format(
    settings,
    change,
    REFRESH
  )
end

local list = {}

---Adds a panel of each size. A later table of keys overrides an earlier one.
---@param sizes string
---@param film_and_chip string
---@param ... table
local function add(sizes, film_and_chip, ...)
  for size in sizes:gmatch "%d+" do
    local film, chip, variant = film_and_chip:upper():match "^(..)%-(..)(.*)"
    local description = {
      name = ("itc-%s-%s"):format(size, film_and_chip),
      aliases = variant == "" and { ("E2%s%s%s"):format(size, film, chip) } or nil,
      controller = "iTC " .. chip,
      rest = 0,
      refresh_hours = 0,
      rests_in_reset = true,
    }
    description.width, description.height, description.dpi = table.unpack(SIZES[size])
    for _, keys in ipairs { ... } do
      for key, value in pairs(keys) do
        description[key] = value
      end
    end
    list[#list + 1] = description
  end
end

local PLANES = { family = "uc81xx", reset_ms = 5, setup = SOFT_RESET, shutdown = "power_off" }
local WIDE = { coldest = -15, warmest = 60 }
local Q = {
  family = "multicolor",
  inks = FOUR_INKS,
  warmest = 40,
  reset_ms = 20,
  full = FOUR_INK_PICTURE .. "power_on refresh 00",
  shutdown = "power_off 00 pause 200ms",
}

-- These need nothing from their OTP.

add("150 152", "ks-0j", WIDE, {
  family = "ssd16xx",
  reset_ms = 5,
  keeps_window = true,
  setup = "pause 10ms soft_reset set_temperature celsius",
  full = "update_steps D7 black_ram new black red_ram zeros activate",
  partial = "border C0 update_steps DF black_ram old black red_ram new black activate",
  shutdown = "",
})

add("290", "ks-0f", PLANES, WIDE, {
  full = full_update "command 4D 55 command E9 02",
  partial = partial_update("command 4D 55 command E9 02", CHANGE),
})

local SMALL = { full = full_update "panel_setting CF 8D", reset_ms = 10 }
local LARGER = { full = full_update "panel_setting 0F 89", reset_ms = 10 }
add("154 213 266", "cs-0c", PLANES, SMALL)
add("271 287", "cs-09", PLANES, SMALL)
add("370 437", "cs-0c", PLANES, LARGER)
add("417", "cs-0d", PLANES, LARGER)

local SPECTRA = { inks = RED, warmest = 40 }
add("154 213 266", "js-0c", PLANES, SMALL, SPECTRA)
add("271 287", "js-09", PLANES, SMALL, SPECTRA)
add("370", "js-0c", PLANES, LARGER, SPECTRA)
add("417", "js-0d", PLANES, LARGER, SPECTRA)

---@param booster string
---@param b5 string
---@return table
local function fixed_settings(booster, b5)
  local setup = [[
    power_setting 07
    panel_setting 0F 29
    power_timing 10 54 44
    booster %s
    data_interval 37
    gate_timing 02 02
    resolution width height
    command E7 1C
    power_saving 22
    command 4D 78
    command B4 D0
    command B5 %s
    command E9 01
    frame_rate 08
  ]]
  return { setup = setup:format(booster, b5), reset_ms = 40 }
end

add("154", "qs-0f", Q, fixed_settings("0F 00 3F 0A 25 0A 20", "03"))
add("213", "qs-0f", Q, fixed_settings("05 00 3F 0A 25 0D 16", "03"))
add("266", "qs-0f", Q, fixed_settings("05 00 3F 0A 25 12 1A", "00"))

-- These take their settings from their OTP, which needs a three-wire read.

---@param otp string
---@param change string
---@return table
local function from_otp(otp, change)
  return {
    otp = otp,
    full = full_update "panel_setting otp[00]*2",
    partial = partial_update("panel_setting otp[00]|10 otp[01]|02", change),
  }
end

add("154 266 271 370 437", "ks-0c", PLANES, WIDE, from_otp("ks-0c", CHANGE_BETWEEN_INTERVALS))
add("206 213", "ks-0e", PLANES, WIDE, from_otp("ks-0e", CHANGE_BETWEEN_INTERVALS))
add("271", "ks-09", PLANES, WIDE, from_otp("ks-09", CHANGE))
add("417", "ks-0d", PLANES, WIDE, from_otp("ks-0d", CHANGE))

add("154 213 266", "qs-0f-otp", Q, {
  otp = "qs-0f",
  setup = Q_TEMPERATURE .. [[
    load_waveform
    power_setting otp[10]
    panel_setting otp[11]*2
    power_timing otp[1E]*3
    booster otp[17]*7
    data_interval otp[27]
    gate_timing otp[28]*2
    resolution otp[13]*4
    command E7 otp[21]
    power_saving otp[2A]
    command 4D otp[2B]
    command B4 otp[2C]
    command B5 otp[2D]
    command E9 01
    frame_rate 08
  ]],
})

add("206", "qs-06", Q, {
  otp = "qs-06",
  setup = Q_TEMPERATURE .. [[
    load_waveform
    power_setting otp[10]*2
    panel_setting otp[12]*2
    wait
    resolution otp[14]*4
    wait
    booster otp[18]*4
    power_timing otp[1E]
    command E7 otp[21]
    origin otp[22]*4
    frame_rate otp[26]
    data_interval otp[27]
    gate_timing otp[28]*2
    power_saving otp[2A]
    command 62 otp[2B]*2
    command E9 01
  ]],
  shutdown = "power_off 00 deep_sleep A5 pause 50ms",
})

local SETTINGS_0A_AND_0B = [[
  panel_setting otp[11]*2
  power_setting otp[10]
  power_timing otp[1E]*3
  booster otp[17]*3
  frame_rate otp[26]
  data_interval otp[27]
  gate_timing otp[28]*2
  resolution otp[13]*4
  origin otp[22]*4
  command E7 otp[21]
  power_saving otp[2A]
  command E9 01
]]

-- The vendor's settings go out twice here, which looks like a slip. But only its second pass loads
-- the waveform for the temperature, and it is the sequence that has run on glass.
add("417", "qs-0a", Q, {
  otp = "qs-0a",
  setup = Q_TEMPERATURE .. SETTINGS_0A_AND_0B .. "power_on load_waveform\n" .. SETTINGS_0A_AND_0B,
  full = FOUR_INK_PICTURE .. "refresh 00",
  shutdown = "power_off 00 pause 5000ms panel_setting otp[1A]*2 pause 100ms",
})

---@param first string the offset of the eight bytes for command EF
---@return string
local function supply_settings(first)
  return ([[
    command FF A5
    command EF otp[%s]*8
    command C3 otp[40]
    command DC otp[3B]
    command DD otp[3C]
    command DE otp[3D]
    command FD otp[41]
    command E8 otp[3E]
    command DA otp[3F]
    command C9 otp[43]
    command A8 otp[42]
    command FF E3
  ]]):format(first)
end

add("437", "qs-0b", Q, {
  otp = "qs-0b",
  setup = Q_TEMPERATURE .. "load_waveform\n" .. SETTINGS_0A_AND_0B,
  full = FOUR_INK_PICTURE
    .. supply_settings "2B"
    .. "power_on\n"
    .. supply_settings "33"
    .. "refresh 00",
})

return list --[[@as epaper.Description[] ]]
