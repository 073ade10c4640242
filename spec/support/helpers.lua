-- What the specs share: scratch files, child processes, the reference data, expected errors.
local assert = require "luassert"
local dkjson = require "dkjson"

local helpers = {
  build = assert(os.getenv "EPAPER_BUILD", "run the specs with make test"),
  sanitized = os.getenv "EPAPER_SANITIZED" ~= nil,
}

local function quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

helpers.quote = quote

function helpers.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function helpers.write(path, content)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(content))
  return path
end

function helpers.exists(path)
  local file <close> = io.open(path)
  return file ~= nil
end

local scratch, scratch_count = os.tmpname(), 0
os.remove(scratch)
assert(require("lfs").mkdir(scratch))
helpers.scratch_remover = setmetatable({}, {
  __gc = function()
    os.execute("rm -rf " .. quote(scratch))
  end,
})

-- A path that does not exist yet, ending in `name`. All are removed after the run.
function helpers.path(name)
  scratch_count = scratch_count + 1
  return ("%s/%d-%s"):format(scratch, scratch_count, name or "scratch")
end

function helpers.folder()
  local path = helpers.path "folder"
  assert(require("lfs").mkdir(path))
  return path
end

-- A shell's line for a program; options: env, stdin (text), cwd.
-- Children get empty state and configuration folders unless env names others.
function helpers.command_line(words, options, out, err)
  local env = { XDG_STATE_HOME = helpers.path "state", XDG_CONFIG_HOME = helpers.path "config" }
  for name, value in pairs(options.env or {}) do
    env[name] = value
  end
  local line = { "cd", quote(options.cwd or "."), "&& exec env -u EPAPER_STATE_DIR" }
  if not (words[1]:find "^lua" or words[1]:find(helpers.build, 1, true)) then
    -- Other projects' leaks are not ours to report.
    line[#line + 1] = "-u LD_PRELOAD"
  end
  for name, value in pairs(env) do
    line[#line + 1] = quote(name .. "=" .. value)
  end
  for _, word in ipairs(words) do
    line[#line + 1] = quote(word)
  end
  local input = helpers.write(helpers.path "in", options.stdin or "")
  line[#line + 1] = ("<%s >%s 2>%s"):format(quote(input), quote(out), quote(err))
  return table.concat(line, " ")
end

-- Runs a program, with those options. Gives status, signal, out and err.
function helpers.run(words, options)
  local out, err = helpers.path "out", helpers.path "err"
  local _, how, number = os.execute(helpers.command_line(words, options or {}, out, err))
  return {
    status = how == "exit" and number or nil,
    signal = how == "signal" and number or nil,
    out = helpers.read(out),
    err = helpers.read(err),
  }
end

-- FNV-1a, in 64 bits.
function helpers.digest(text)
  local hash = 0xCBF29CE484222325
  for byte in text:gmatch "." do
    hash = (hash ~ byte:byte()) * 0x100000001B3
  end
  return ("%016x"):format(hash)
end

function helpers.epaper(words, options)
  return helpers.run({ helpers.build .. "/epaper", table.unpack(words) }, options)
end

function helpers.lua(source, options)
  return helpers.run({ "lua5.4", helpers.write(helpers.path "script.lua", source) }, options)
end

function helpers.json_lines(text)
  local records = {}
  for line in text:gmatch "[^\n]+" do
    records[#records + 1] = assert(dkjson.decode(line), line)
  end
  return records
end

-- Asserts that `action` raises an error object with this code and text; returns the object.
function helpers.raises(code, text, action, ...)
  local ok, failure = pcall(action, ...)
  assert(not ok, "expected an error with the code " .. code)
  assert(type(failure) == "table", "expected an error object, got: " .. tostring(failure))
  assert.equal(code, failure.code, failure.message)
  assert.matches(text, failure.message, 1, true)
  return failure
end

-- Whether one of these optional C modules was not built. If so, the spec is reported as pending.
function helpers.lacks(modules, name)
  for module in modules:gmatch "%a+" do
    if not package.searchpath("epaper.private." .. module, package.cpath) then
      require("busted").pending(("%s (built without %s)"):format(name or "this file", module))
      return true
    end
  end
  return false
end

-- Like `describe` and `it`, for what needs such modules.
for _, kind in ipairs { "describe", "it" } do
  helpers[kind .. "_with"] = function(modules, name, body)
    if not helpers.lacks(modules, name) then
      require("busted")[kind](name, body)
    end
  end
end

-- Like `it`, for a spec that needs the reference data: the body gets that folder's path.
function helpers.it_with_reference(name, body)
  local folder = os.getenv "EPAPER_REFERENCE"
  if folder and folder ~= "" then
    require("busted").it(name, function()
      body(folder)
    end)
  else
    require("busted").pending(name .. " (set EPAPER_REFERENCE)")
  end
end

return helpers
