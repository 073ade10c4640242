-- The rooms of lua/epaper, and the one way in which they may use each other.
local helpers = require "spec.support.helpers"

-- A room may require itself, the C modules, and those that are listed for it.
local MAY_USE = {
  base = "",
  image = "",
  panels = "base",
  price = "base",
  init = "base panels",
  layout = "base panels price labels",
  labels = "layout",
  pricelist = "base price",
  tags = "base",
  history = "base price",
  sync = "base init panels layout pricelist tags",
  service = "base layout sync",
  shop = "base init panels layout pricelist history sync service",
  cli = "base init panels price layout pricelist tags history sync shop",
}

local function modules()
  local found = {}
  for path in helpers.run({ "find", "lua/epaper", "-name", "*.lua" }).out:gmatch "[^\n]+" do
    local needs = {}
    for name in helpers.read(path):gsub("%-%-[^\n]*", ""):gmatch 'require[ (]+"epaper([%w_.]*)"' do
      -- A name that ends in a dot is completed as the program runs.
      needs[#needs + 1] = name == "" and "init" or name ~= "." and name:sub(2) or nil
    end
    found[path:match("^lua/epaper/(.*)%.lua$"):gsub("/", ".")] = needs
  end
  return found
end

describe("the Lua modules", function()
  local all = modules()

  it("keep to their rooms", function()
    assert.truthy(all["cli.main"][1])
    for name, needs in pairs(all) do
      local room = name:match "^%a+"
      local allowed = ("private %s %s"):format(room, assert(MAY_USE[room], name))
      for _, needed in ipairs(needs) do
        local pattern = "%f[%a]" .. needed:match "^%a+" .. "%f[%A]"
        assert(allowed:find(pattern), name .. " requires " .. needed)
      end
    end
  end)

  it("require each other in no circle", function()
    local is_open = {}
    local function visit(name, way)
      assert(not is_open[name], way)
      if is_open[name] == nil then
        is_open[name] = true
        for _, needed in ipairs(all[name] or {}) do
          visit(needed, way .. " > " .. needed)
        end
        is_open[name] = false
      end
    end
    for name in pairs(all) do
      visit(name, name)
    end
  end)
end)
