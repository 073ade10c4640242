-- The tutorials and the README, followed on the simulator.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"

local function blocks(page, language)
  local found = {}
  for block in helpers.read(page):gmatch("```" .. language .. "\n(.-)```") do
    found[#found + 1] = block
  end
  return found
end

-- Runs a block's lines that need no hardware and that end by themselves.
local function follow(block, folder)
  for line in block:gmatch "epaper ([^\n#]+)" do
    local words, redirect = {}, line:match "> (%S+)"
    for word in
      line
        :gsub(" >.*", "")
        :gsub('"(.-)"', function(text)
          return (text:gsub(" ", "\1"))
        end)
        :gmatch "%S+"
    do
      words[#words + 1] = word:gsub("\1", " ")
    end
    if not (line:find "inky" or line:find "%-%-board" or words[1] == "preview") then
      local result = helpers.epaper(words, { cwd = folder, env = { XDG_CONFIG_HOME = folder } })
      assert.equal(0, result.status, line .. result.err)
      helpers.write(folder .. "/" .. (redirect or "printed"), result.out)
    end
  end
end

helpers.describe_with("text barcode", "followed on the simulator,", function()
  it("the tutorial works", function()
    local page, folder = "docs/tutorial.md", helpers.folder()
    local config, new_line = table.unpack(blocks(page, "lua"))
    assert(require("lfs").mkdir(folder .. "/epaper"))
    helpers.write(folder .. "/epaper/displays.lua", (config:gsub('board = "waveshare", ', "")))
    helpers.write(folder .. "/prices.csv", blocks(page, "csv")[1])
    epaper.image.new(640, 480, 128):save(folder .. "/photo.jpg")
    local steps = blocks(page, "sh")
    for index, block in ipairs(steps) do
      if index == #steps then
        local edited, count = helpers.read(folder .. "/mine.lua"):gsub("kit:facts%(%),", new_line)
        assert.equal(1, count)
        helpers.write(folder .. "/mine.lua", edited)
      end
      follow(block, folder)
    end
    assert.matches("^coffee shows COF%-250", helpers.read(folder .. "/printed"))
  end)

  it("the probing tutorial works, and breaks no rule of the chip's", function()
    local page, folder = "docs/probing.md", helpers.folder()
    local reset, command, description = table.unpack(blocks(page, "lua"))
    local result = helpers.epaper(
      { "repl", "--panel=waveshare-2.13-v4" },
      { stdin = reset .. command }
    )
    assert.matches("^0%s+0\n.*level = 0", result.out)
    assert.not_matches("reports", result.err)
    helpers.write(folder .. "/my-2.66.lua", description)
    follow(blocks(page, "sh")[1], folder)
    assert.matches("soft_reset", helpers.read(folder .. "/printed"))
  end)

  it("the README works", function()
    local folder = helpers.folder()
    helpers.run { "cp", "-r", "examples", folder }
    follow(blocks("README.md", "sh")[2], folder)
    assert.is_true(helpers.exists(folder .. "/labels/COF-250.png"))
    assert.equal(0, helpers.lua(blocks("README.md", "lua")[1], { cwd = folder }).status)
  end)
end)
