-- First inputs for the picture targets.
local image = require("epaper").image
local system = require("epaper.private.core").system

local corpus, count = arg[1], 0

local function seed(target, ...)
  system.make_folder(corpus .. "/" .. target)
  for _, bytes in ipairs { ... } do
    count = count + 1
    system.replace_file(("%s/%s/seed-%d"):format(corpus, target, count), bytes)
  end
end

local function bmp(header_size, bits, compression, colors, data)
  local info = ("<I4 i4i4 I2I2 I4"):pack(header_size, 4, 3, 1, bits, compression) .. ("\0"):rep(20)
  return ("<c2 I4I4I4"):pack("BM", 0, 0, 54 + #colors) .. info .. colors .. data
end

local grey = image.new(9, 5, 100):circle(4, 2, 2)
local masks = ("<I4I4I4I4"):pack(0xF00, 0xF0, 0xF, 0xF000)

seed("bmp", grey:encode "bmp", grey:dither():encode "bmp", bmp(40, 0, 5, "", grey:encode "png"))
seed("bmp", bmp(40, 8, 1, masks, "\2\1\0\0\0\2\1\1\0\3abcd\0\1"), bmp(40, 4, 2, masks, "\4\1\0\1"))
seed("bmp", bmp(56, 16, 3, masks, ("ab"):rep(12)), bmp(40, 24, 4, "", "\4abc\0\1"))
seed(
  "pnm",
  grey:encode "pbm",
  grey:encode "pgm",
  grey:encode "ppm",
  "P1 2 1 #\n01",
  "P3 1 1 999 1 2 3"
)
seed("pnm", "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 300\nTUPLTYPE X\nENDHDR\n\0a\0b")
local profile = ("\0"):rep(128) .. (">I4 c4I4I4 c4I4I4"):pack(2, "gXYZ", 128, 20, "rXYZ", 132, 20)
local version_5 = masks .. "DEBM" .. ("\0"):rep(52) .. ("<I4I4I4"):pack(124, #profile, 0)
seed("bmp", bmp(124, 24, 0, version_5, profile))
seed("epd", grey:fit(400, 300):encode "epd", grey:fit(480, 800):encode "epd")
seed("adaptag", grey:fit(128, 96):encode "adaptag", grey:fit(264, 176):encode "adaptag")
seed(
  "exif",
  "II*\0\8\0\0\0\1\0\x12\1\3\0\1\0\0\0\6\0\0\0",
  "MM\0*\0\0\0\8\0\1\1\x12\0\4\0\0\0\1\0\0\0\3"
)

seed("picture", grey:encode "png")
local quoted = "'" .. corpus:gsub("'", "'\\''") .. "/picture'"
assert(os.execute("/usr/bin/python3 spec/image/pillow.py write_samples " .. quoted))
