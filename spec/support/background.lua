-- Programs that run while a spec does: services, and the servers that they talk to. All listen on
-- loopback. Call background.stop_all after each spec.
local assert = require "luassert"
local dkjson = require "dkjson"
local helpers = require "spec.support.helpers"
local process = require "epaper.private.process"

local background = {}

local PATIENCE = tonumber(os.getenv "EPAPER_PATIENCE" or "") or 60
local running = {}

function background.sleep(seconds)
  process.poll({}, seconds)
end

-- Gives the first true result of `probe`. An error of its counts as "not yet".
function background.eventually(probe, seconds)
  local deadline = process.now() + (seconds or PATIENCE)
  local pause = 0.01
  while true do
    local ok, result = pcall(probe)
    if ok and result then
      return result
    elseif process.now() > deadline then
      local logs = {}
      for index, program in ipairs(running) do
        logs[index] = ("%s: %s"):format(
          program.title,
          program:err():sub(program.title == "-c" and -200 or -1500)
        )
      end
      error(("it never happened: %s\n%s"):format(result, table.concat(logs, "\n")), 2)
    end
    pause = math.min(pause * 1.5, 0.2)
    background.sleep(pause)
  end
end

local Program = {}
Program.__index = Program

function Program:out()
  return helpers.exists(self.out_path) and helpers.read(self.out_path) or ""
end

function Program:err()
  return helpers.exists(self.err_path) and helpers.read(self.err_path) or ""
end

function Program:events(kind)
  local events = {}
  for line in self:out():gmatch "([^\n]+)\n" do
    local event = assert(dkjson.decode(line), line)
    events[#events + 1] = event.event == kind and event or nil
  end
  return events
end

function Program:says(text)
  background.eventually(function()
    return assert(self:err():find(text, 1, true), text)
  end)
end

-- With `whole`, its children get the signal too.
function Program:signal(name, whole)
  os.execute(("kill -%s %s%d 2>/dev/null"):format(name, whole and "-" or "", self.pid))
end

-- Gives the exit status.
function Program:wait()
  if self.pipe then
    self.status, self.pipe = select(3, self.pipe:close()), nil
  end
  return self.status
end

function Program:stop(name, whole)
  self:signal(name or "TERM", whole)
  return self:wait()
end

-- Its own process group lets a spec end its children too.
function background.start(words, options)
  local self = { out_path = helpers.path "out", err_path = helpers.path "err", title = words[2] }
  local line = helpers.command_line(words, options or {}, self.out_path, self.err_path)
  self.pipe = assert(io.popen("echo $$; " .. line:gsub("exec env", "exec setsid env", 1)))
  self.pid = self.pipe:read "n"
  running[#running + 1] = setmetatable(self, Program)
  return self
end

function background.epaper(words, options)
  return background.start({ helpers.build .. "/epaper", table.unpack(words) }, options)
end

-- One of ours must end cleanly when asked, which is also when the sanitizers look for leaks.
function background.stop_all()
  local programs, complaints = running, {}
  running = {}
  for index = #programs, 1, -1 do
    local program = programs[index]
    if program.pipe then
      program:signal "CONT"
      local status = program:stop()
      local is_ours = program.title == "serve"
        or program.title == "agent"
        or program.title == "preview"
      complaints[#complaints + 1] = is_ours and status ~= 0 and program:err() or nil
    end
    program:signal("KILL", true)
  end
  assert.same({}, complaints)
end

function background.free_port()
  local server <close> = require("epaper.private.httpd").listen("127.0.0.1", 0)
  return server.port
end

-- Gives the status, the body and the headers.
function background.curl(url, ...)
  local headers = helpers.path "headers"
  local result = helpers.run { "curl", "-s", "--noproxy", "*", "-m", "20", "-D", headers, url, ... }
  headers = helpers.exists(headers) and helpers.read(headers) or ""
  return tonumber(headers:match "^%S+ (%d+)"), result.out, headers
end

-- A Python server that prints its port first.
function background.python(...)
  local program = background.start { "/usr/bin/python3", "-u", ... }
  program.url = "http://127.0.0.1:"
    .. background.eventually(function()
      return program:out():match "^(%d+)\n"
    end)
  return program
end

return background
