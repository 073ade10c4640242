-- The lines that repaper/gratis (eaf9ff5) sends for one picture after another, as digests, so that
-- this needs none of its files. Each has a panel, degrees Celsius, a count of lines, and the start
-- of their SHA-256. They were taken from gratis's source, built against stubs that log the bus.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"

local DIGESTS = {
  { "cog-1.44", 25, 384, "abe6517435c4f6cc" },
  { "cog-2.0", 25, 384, "2d03f9ac7ea3bb5a" },
  { "cog-2.7", 25, 704, "6c5443bdf51f6fbb" },
  { "cog2-1.44", 25, 384, "0a669a76479815de" },
  { "cog2-1.9", 25, 512, "5a62ccf933b82ed9" },
  { "cog2-2.0", 25, 384, "b6f015a28bfe06b3" },
  { "cog2-2.6", 25, 512, "cbb7cf1a952233ec" },
  { "cog2-2.7", 25, 704, "a146d2d373cfaa3d" },
  { "cog2-v230-1.44", 5, 3456, "6ebec4e943c8722c" },
  { "cog2-v230-1.44", 25, 6912, "de5d6919b2411f48" },
  { "cog2-v230-1.44", 45, 6912, "de5d6919b2411f48" },
  { "cog2-v230-2.0", 5, 3456, "2723f5accd0c46b4" },
  { "cog2-v230-2.0", 25, 9752, "6f18a6ddc4249c5e" },
  { "cog2-v230-2.0", 45, 18736, "d01581dacadfc560" },
  { "cog2-v230-2.7", 5, 6848, "22279793912f6ae4" },
  { "cog2-v230-2.7", 25, 7040, "bc0909923d60e78c" },
  { "cog2-v230-2.7", 45, 12288, "91dcbb4f5de53246" },
}

local function xorshift_picture(panel, number)
  local state, bytes = panel.width * 65536 + panel.height * 256 + number, {}
  for index = 1, panel.width * panel.height // 8 do
    state = (state ~ state << 13) & 0xFFFFFFFF
    state = state ~ state >> 17
    state = (state ~ state << 5) & 0xFFFFFFFF
    bytes[index] = string.char(state >> 24)
  end
  local file = ("P4 %d %d\n"):format(panel.width, panel.height) .. table.concat(bytes)
  return epaper.image.load(helpers.write(helpers.path "noise.pbm", file))
end

-- A frame is repeated for a time, so a line counts only if it differs from the last frame's.
local function distinct_lines(frames, height)
  local lines, kept = {}, {}
  for index, frame in ipairs(frames) do
    if frames[index - 1] == "700A" then
      lines[#lines + 1] = frame
      kept[#kept + 1] = frame ~= lines[#lines - height] and frame or nil
    end
  end
  return kept
end

describe("the lines of an update", function()
  for _, row in ipairs(DIGESTS) do
    local name, celsius, count, digest = table.unpack(row)
    it(
      ("are those of gratis on %s at %d C%s"):format(
        name,
        celsius,
        name:find "1.44" and "" or " #slow"
      ),
      function()
        local panel, link = panels.simulate(name, {}, { temperature = celsius })
        panel:show(xorshift_picture(panel, 1))
        local events = panels.record(link, function()
          panel:show(xorshift_picture(panel, 2))
        end)
        local lines = distinct_lines(panels.frames(events), panel.height)
        local text = table.concat(lines, "\n", 1, count)
        assert.equal(digest, helpers.run({ "sha256sum" }, { stdin = text }).out:sub(1, #digest))
      end
    )
  end
end)
