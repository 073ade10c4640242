-- First inputs for the targets that read captures, records and replies.
local epaper = require "epaper"
local system = require("epaper.private.core").system

local corpus, count = arg[1], 0

local function seed(target, bytes)
  count = count + 1
  system.make_folder(corpus .. "/" .. target)
  system.replace_file(("%s/%s/seed-%d"):format(corpus, target, count), bytes)
end

local TCM2 = {
  "200E01",
  "200A0008 0000 0010 0000 0010",
  "200B01 01 55",
  "200C01 01 FF",
  "290400",
  "A0010110",
  "2E010102",
  "850101",
}
local COG = { "0A" .. ("AB"):rep(57), "02 2F", "0A" .. ("C0"):rep(69), "02 07", "0F" }

-- In the order of capture_fuzz.c.
for index, case in ipairs {
  { "tcm-p441", { "30010100", "200100 03 330190", "240100" } },
  { "tcm2-p441", TCM2 },
  { "tcon-1.44", { "03A0FFFF", "00" } },
  { "cog-1.44", COG },
  { "cog2-1.9", COG },
  { "cog2-v230-1.44", COG },
  { "usb-8x8", { "07 01020304", "08 01" } },
  { "tcm2-p74", TCM2 },
} do
  for _, ending in ipairs { ".txt", ".vcd" } do
    local path, link <close> = corpus .. ending, epaper.sim()
    system.make_folder(corpus)
    local panel = epaper.open(case[1], link)
    link:trace(path)
    for _, command in ipairs(case[2]) do
      panel:command(command)
    end
    link:trace(false)
    seed("capture", string.char(index - 1) .. system.read_file(path, 1 << 26):sub(1, 6000))
    seed("replies", string.char(index - 1) .. ("\0"):rep(300))
  end
end
seed(
  "record",
  "epaper-state 1\npanel x\nsetup 1f\npowered no\npartials 2\nnote a b\npicture 9 2 1\n\nabcd"
)
