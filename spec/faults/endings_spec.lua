-- Every way for a program to end in mid-update, on the real transports.
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"
local rig = require "spec.support.rig"

local SIGNALS = { HUP = 1, INT = 2, TERM = 15 }
local SIGKILL = 9

local function assert_powered_down_properly(pi)
  local seen = pi:look()
  assert.is_false(seen.powered)
  assert.is_false(seen.selected)
  for _, violation in ipairs(seen.violations) do
    assert(
      violation == "weak-drive" or violation == "ghost" or violation == "missing-flashes",
      violation
    )
  end
end

-- A Pi that shows one picture, a second picture, and the calls that an update takes.
local function prepare(name)
  local pi = rig.new(name, { temperature = 25 }, { pwm = name:find "^cog%-" and 63 })
  if name:find "^cog%-" then
    pi:add_pwm("fe20c000.pwm", 0)
    table.move({ "--pin", "pwm=pwmchip2:0" }, 1, 2, #pi.words + 1, pi.words)
  end
  pi:drive "clear"
  pi:set { calls = 0 }
  assert.equal(0, pi:drive("show", (panels.noise_file(name, 1))).status)
  return pi, pi:look().calls
end

-- If the next run believes that it has nothing to do, it must be right.
local function assert_recovers(pi, seed)
  local path, picture = panels.noise_file(pi.panel, seed)
  assert.equal(0, pi:drive("show", path).status)
  assert(pi:look().glass == picture, "the glass is not the picture")
  assert.is_false(pi:look().powered)
end

rig.describe("an update that is broken off", function()
  for _, name in ipairs(panels.each_driver) do
    describe("on " .. name .. panels.slow_unless(name, "tcm-p441 waveshare-2.13-v4"), function()
      it("by a signal powers down, and then dies of it", function()
        local pi, calls = prepare(name)
        for step, signal in ipairs { "INT", "TERM", "HUP", "TERM" } do
          pi:set {
            calls = 0,
            signal_at = ({ 12, calls // 3, calls * 2 // 3, calls - 9 })[step],
            signal = SIGNALS[signal],
          }
          local result = pi:drive("show", (panels.noise_file(name, 10 + step)))
          assert.equal(SIGNALS[signal], result.signal, result.err)
          assert.not_matches("traceback", result.err)
          assert_powered_down_properly(pi)
          pi:set { signal_at = 0 }
          assert_recovers(pi, 1)
        end
      end)

      it("by SIGKILL is made safe by the next run", function()
        local pi, calls = prepare(name)
        for _, call in ipairs { calls // 2, calls - 8 } do
          pi:set { calls = 0, signal_at = call, signal = SIGKILL }
          assert.equal(SIGKILL, pi:drive("show", (panels.noise_file(name, 2))).signal)
          pi:set { signal_at = 0 }
          assert_recovers(pi, 1)
        end
        local all = table.concat(pi:look().violations, " ")
        for _, harm in ipairs {
          "no%-discharge",
          "discharge%-while",
          "during%-refresh",
          "during%-update",
          "incomplete",
        } do
          assert.not_matches(harm, all)
        end
      end)

      it("by a failed system call says so, and powers down", function()
        local pi, calls = prepare(name)
        for call = 3, calls, calls // 5 do
          pi:set { calls = 0, fail_at = call }
          local path, picture = panels.noise_file(name, call)
          local result = pi:drive("show", path)
          assert(
            result.status == 0 and pi:look().glass == picture or result.err:find "^epaper: ",
            result.err
          )
          assert.is_false(pi:look().powered)
          pi:set { fail_at = 0 }
          assert_recovers(pi, 1)
        end
      end)
    end)
  end

  it("by a signal keeps its frames straight with a cs pin", function()
    local pi = rig.new("cog2-1.44", {}, { cs = 5 })
    for call = 500, 511 do
      pi:set { calls = 0, signal_at = call, signal = SIGNALS.INT }
      assert.equal(SIGNALS.INT, pi:drive("clear").signal)
      assert_powered_down_properly(pi)
    end
  end)

  it("by SIGKILL is discharged by a run that has no record of it", function()
    local pi = rig.new "cog2-1.44"
    pi:lua 'panel:power_on(); os.execute "kill -KILL $PPID"'
    pi.env.EPAPER_STATE_DIR = helpers.path "another"
    pi:drive "clear"
    assert.same({ "unclean-power-off" }, pi:look().violations)
  end)

  it("by losing the bus still drops the supply and discharges", function()
    local pi, calls = prepare "cog2-1.44"
    pi:set { calls = 0, unplug_at = calls // 2 }
    assert.matches("the transfer on /dev/spidev0.0 failed", pi:drive("clear").err)
    assert.is_false(pi:look().powered)
  end)

  it("by SIGKILL leaves a COG that merely opening it discharges", function()
    local pi = rig.new "cog2-1.44"
    pi:lua 'panel:power_on(); os.execute "kill -KILL $PPID"'
    assert.is_true(pi:look().powered)
    pi:lua ""
    assert.is_false(pi:look().powered)
  end)
end)

rig.describe("a script that has powered a COG", function()
  local STAGE = 'panel:stage { white = "black", time = 0.01 }\n'

  for ending, source in pairs {
    ["a Lua error"] = 'error "oops"',
    ["os.exit"] = "os.exit(3)",
    ["os.exit that closes the state"] = "os.exit(3, true)",
    ["its last line"] = "",
    ["SIGTERM in a loop of its own"] = 'os.execute "kill -TERM $PPID" while true do end',
    ["SIGHUP in a coroutine"] = [[
      coroutine.wrap(function() os.execute "kill -HUP $PPID" while true do end end)()
    ]],
    ["the interpreter's Ctrl-C"] = 'io.popen "kill -INT $PPID" while true do end',
    ["SIGUSR1, for which it has no handler"] = 'os.execute "kill -USR1 $PPID" while true do end',
    ["Ctrl-Z"] = [=[os.execute [[
      kill -TSTP $PPID
      for _ in $(seq 30); do grep -q stopped /proc/$PPID/status || sleep 0.1; done
      kill -KILL $PPID
    ]]]=],
    ["a closed pipe"] = 'local pipe = io.popen("true", "w") while true do pipe:write "x" end',
    ["dropping the handle"] = 'panel = nil collectgarbage() os.execute "kill -KILL $PPID"',
  } do
    it("powers it down after " .. ending, function()
      local pi = rig.new "cog2-1.44"
      pi:lua(STAGE .. source)
      assert.equal(1, pi:look().refreshes)
      assert_powered_down_properly(pi)
    end)
  end

  for _, ending in ipairs { "", "os.exit(0)" } do
    it("with raw pins powers it down too " .. ending, function()
      local pi = rig.new "cog2-1.44"
      pi:lua('link:write("panel_on", 1) ' .. ending)
      assert_powered_down_properly(pi)
    end)
  end

  it("is not held up by a trace that nobody reads", function()
    local pi, pipe = rig.new "cog2-1.44", helpers.path "pipe"
    helpers.run { "mkfifo", pipe }
    local result = pi:lua(([[
      local reader = assert(io.open(%q, "r+"))
      link:trace(%q)
      panel:clear()
      print(pcall(link.trace, link, false))
    ]]):format(pipe, pipe))
    assert.matches("is incomplete", result.out)
    assert.same({ 1, false }, { pi:look().refreshes, pi:look().powered })
  end)

  it("carries on through a signal that it ignores", function()
    local pi = rig.new("cog2-1.44", { signal_at = 100, signal = SIGNALS.HUP })
    local words = { "nohup", helpers.build .. "/epaper", "clear", table.unpack(pi.words) }
    assert.equal(0, helpers.run(words, { env = pi.env }).status)
    assert.same({}, pi:look().violations)
  end)

  it("keeps its own handler, which runs after the power-off", function()
    local pi = rig.new("cog2-1.44", { signal_at = 100, signal = SIGNALS.TERM })
    local result = pi:lua [[
      local host = require "host_program"
      host.count_signal(15)
      local ok, failure = pcall(panel.clear, panel)
      print(failure.code, host.signals(), panel.powered)
      os.execute "kill -TERM $PPID"
      panel:clear()
      print(host.signals(), host.has_handler(15))
    ]]
    assert.equal("interrupted\t1\tfalse\n2\ttrue\n", result.out, result.err)
    assert_powered_down_properly(pi)
  end)
end)

rig.describe("a progress callback", function()
  for _, body in ipairs {
    'error "oops"',
    "os.exit(3)",
    "os.exit(3, true)",
    "panel:close()",
    "link:close()",
    "local _ <close> = link; error()",
  } do
    it("that runs " .. body .. " stops the upload and powers down", function()
      local pi = rig.new "tcm-p441"
      local source =
        "panel = epaper.open('tcm-p441', link, { on_progress = function() %s end }); panel:clear()"
      local result = pi:lua(source:format(body))
      assert.truthy(result.status == 1 or result.status == 3, result.err)
      assert.equal(0, pi:look().refreshes)
      assert_powered_down_properly(pi)
    end)
  end
end)

rig.describe("a script with a link and no panel", function()
  local function is_powered_after(source)
    local pi = rig.new "tcon-4.41"
    pi:script(("local link = %s\nlink:write('on', 1)\n%s"):format(pi.opener, source))
    return pi:look().powered
  end

  for ending, source in pairs {
    ["a Lua error"] = 'error "oops"',
    ["an error in a block"] = 'local _ <close> = link error "oops"',
    ["os.exit"] = "os.exit(3)",
    ["SIGTERM"] = 'os.execute "kill -TERM $PPID" while true do end',
    ["make_safe"] = "link:make_safe() link:close()",
  } do
    it("has its supply switched off by " .. ending, function()
      assert.is_false(is_powered_after(source))
    end)
  end

  it("keeps its pins as they are if it closes the link, or asks for that", function()
    assert.is_true(is_powered_after "link:close()")
    assert.is_true(is_powered_after "local _ <close> = link")
    assert.is_true(is_powered_after 'link:safe_level "on" error "oops"')
  end)

  it("can give any pin a safe level, also under epaper run", function()
    for source, is_powered in pairs { [""] = true, ['link:safe_level("enable", 1)'] = false } do
      local pi = rig.new "tcm-p441"
      local script = 'link:write("enable", 0) ' .. source .. ' error "oops"'
      pi:epaper { "run", helpers.write(helpers.path "raw.lua", script), table.unpack(pi.wiring) }
      assert.equal(is_powered, pi:look().powered)
    end
  end)

  it("leaves the prompt with its supply off", function()
    local pi = rig.new "tcon-4.41"
    local result = pi:epaper({ "repl", table.unpack(pi.wiring) }, { stdin = 'link:write("on", 1)' })
    assert.same({ 0, false }, { result.status, pi:look().powered })
  end)
end)

rig.describe("a signal that a program calls its own", function()
  local SOURCE = [[
    epaper.own_signals { "HUP" }
    %s
    panel:clear()
    print(require("host_program").signals())
  ]]

  it("reaches its handler, and lets the update go on", function()
    local pi = rig.new("cog2-1.44", { signal_at = 100, signal = SIGNALS.HUP })
    local result = pi:lua(SOURCE:format 'require("host_program").count_signal(1)')
    assert.equal("1\n", result.out, result.err)
    assert.same({}, pi:look().violations)
  end)

  it("still powers down while it has no handler", function()
    local pi = rig.new("cog2-1.44", { signal_at = 100, signal = SIGNALS.HUP })
    assert.equal(SIGNALS.HUP, pi:lua(SOURCE:format "").signal)
    assert_powered_down_properly(pi)
  end)
end)

describe("a temperature function", function()
  local epaper = require "epaper"

  it("that fails gives way to the board's sensor", function()
    local said
    local panel <close> = epaper.open("cog2-1.44", epaper.sim { temperature = 7 }, {
      temperature = error,
      on_warning = function(message)
        said = message
      end,
    })
    assert.equal(7, panel:temperature())
    assert.matches("temperature function failed", said)
  end)

  it("does not swallow Ctrl-C", function()
    local result = helpers.lua [[
      local epaper = require "epaper"
      local link = epaper.sim()
      local panel = epaper.open("cog2-1.44", link, { temperature = function()
        io.popen "kill -INT $PPID" while true do end
      end })
      print(select(2, pcall(panel.clear, panel)), link:status().refreshes)
    ]]
    assert.matches("interrupted!\t0\n", result.out)
  end)
end)
