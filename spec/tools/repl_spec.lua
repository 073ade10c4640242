local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local rig = require "spec.support.rig"

local function repl(input, ...)
  return helpers.epaper({ "repl", ... }, { stdin = input })
end

describe("epaper repl, with piped input", function()
  it("gives the manual's transcript", function()
    local transcript = helpers.read("docs/commands/repl.md"):match "\n```\n(> .-)```"
    local input, expected = {}, {}
    for line in transcript:gmatch "([^\n]*)\n" do
      local typed = line:match "^>>? (.*)"
      table.insert(typed and input or expected, (typed or line) .. "\n")
    end
    local command = helpers.build .. "/epaper repl --panel tcm-p441 2>&1"
    local result = helpers.run(
      { "sh", "-c", command },
      { stdin = table.concat(input), env = { LD_PRELOAD = os.getenv "LD_PRELOAD" } }
    )
    assert.equal(table.concat(expected), result.out:match "simulated\n(.*)")
  end)

  it("carries on after errors, and reports them in its status", function()
    local result = repl [[
      error "first"
      1 +* 2
      error(setmetatable({}, { __tostring = error }))
      local x = 6
      x * 7
      if x then]]
    assert.same({ 1, "42\n" }, { result.status, result.out })
    assert.matches("first.*unexpected symbol.*no message.*<eof>", result.err)
  end)

  it("lays out tables, cycles and bytes", function()
    local result = repl 't = { 1.5, "a\\n", ["b c"] = "\\0\\1" }; t.t = t\nt\n"\\255A"\nnil, 2.0'
    local dump = ("0000  %-47s  |.A|"):format "FF 41"
    assert.equal(
      '{ 1.5, "a\\n", ["b c"] = <00 01>, t = {...} }\n' .. dump .. "\nnil\t2.0\n",
      result.out
    )
  end)

  it("has help on functions, steps, names and objects", function()
    local result = repl(
      'help()\nhelp(panel.stage)\nhelp(epaper.image.load)\nhelp "barcode"\nhelp(link)',
      "--panel",
      "cog-2.0"
    )
    assert.equal(0, result.status, result.err)
    assert.matches(
      "Tab completes.*one stage of a waveform.*epaper.image.load%(path.*ui.barcode.*link:transfer",
      result.out
    )
  end)

  it("helps with the usual slips", function()
    local result =
      repl 'panel.info()\npanel:show "a.jpg"\nlink:write("busy", 1)\nhelp\nhelp(ui.text)\nexit\n42'
    assert.matches("with a colon.*cannot read a.jpg.*controller's output", result.err)
    assert.matches("Tab completes.*ui.text {", result.out)
    assert.not_matches("42\n$", result.out)
  end)

  it("survives a session that closes everything", function()
    assert.equal(0, repl("link:close()\n").status)
  end)

  for style, start in pairs { kitty = "\27_Ga=T", sixel = "\27Pq", blocks = "\27[38;5;" } do
    it("can draw in the style " .. style, function()
      local source = [[
        local card = require "epaper.panels.testcard"(64, 40, 16)
        io.write(require "epaper.cli.graphics"(card))
      ]]
      assert.equal(
        start,
        helpers.lua(source, { env = { EPAPER_GRAPHICS = style } }).out:sub(1, #start)
      )
    end)
  end
end)

describe("epaper run", function()
  it("gives a script the same objects, and its arguments", function()
    local script = helpers.write(
      helpers.path "script.lua",
      "\u{FEFF}panel:show(epaper.image.new(8, 8, 'black'))\r\nprint(panel.name, link.kind, ...)\r\n"
    )
    local glass = helpers.path "glass.png"
    local result = helpers.epaper {
      "run",
      script,
      "one",
      "--panel",
      "tcon-1.44",
      "--preview",
      glass,
      "--",
      "--two",
    }
    assert.equal("tcon-1.44\tsim\tone\t--two\n", result.out)
    assert.equal(0, epaper.image.load(glass):get(64, 48))
  end)

  it("names the script's line in an error", function()
    for _, line in ipairs { "panel:show(5)", "local a = nil + 1", "if" } do
      local result =
        helpers.epaper { "run", helpers.write(helpers.path "script.lua", "\n" .. line) }
      assert.equal(1, result.status)
      assert.matches("script.lua:2: ", result.err, 1, true)
      assert.not_matches("traceback", result.err)
    end
  end)
end)

rig.describe("epaper repl, in a terminal", function()
  local socket, pi

  local function tmux(...)
    return helpers.run({ "tmux", "-S", socket, "-u", ... }, { env = { LC_ALL = "C.UTF-8" } }).out
  end

  local function await(pattern)
    local screen
    for _ = 1, 600 do
      screen = tmux("capture-pane", "-p", "-J"):gsub("%s+$", "")
      if screen:find(pattern) then
        return screen
      end
      helpers.run { "sleep", "0.05" }
    end
    error(("no %q on this screen:\n%s"):format(pattern, screen))
  end

  local function start(...)
    local words = { "sh", "-c", '"$@"; echo "ended with $?"; read -r _', "sh", "env" }
    for name, value in pairs(pi.env) do
      words[#words + 1] = name .. "=" .. value
    end
    for _, word in ipairs { helpers.build .. "/epaper", "repl", ... } do
      words[#words + 1] = word
    end
    words[3] = "trap : INT; " .. words[3]
    socket = helpers.path "tmux"
    tmux("new-session", "-d", "-x", "100", "-y", "40", table.unpack(words))
    await "help%(%)%.\n>$"
  end

  local function press(...)
    tmux("send-keys", ...)
  end

  before_each(function()
    pi = rig.new("tcm-p441", { runs_in_real_time = true })
  end)

  after_each(function()
    tmux "kill-server"
  end)

  helpers.it_with(
    "editline",
    "completes, edits and remembers lines, and powers down at the end",
    function()
      start(table.unpack(pi.words))
      press("pane", "Tab", ":pow", "Tab", "Tab")
      await "power_off  power_on\n> panel:power_o$"
      press("n()", "Enter", "anel.powered, 'é'", "C-a", "p", "Enter")
      await "true%s+é\n>$"
      press("dropped", "C-c")
      await "dropped%^C\n>$"
      assert.is_true(pi:look().powered)
      press "C-d"
      await "ended with 0"
      assert.is_false(pi:look().powered)

      tmux "kill-server"
      start(table.unpack(pi.words))
      press("Up", "Enter")
      await "false%s+é\n>$"
    end
  )

  helpers.it_with(
    "editline",
    "ends a wait or a loop on Ctrl-C, powers down, and lives on",
    function()
      start(table.unpack(pi.words))
      for _, line in ipairs { 'link:wait("busy", 0, 600)', "while true do end" } do
        press('panel:power_on() print("wait" .. "ing") ' .. line, "Enter")
        await "waiting$"
        press "C-c"
        await "error %(interrupted%)[^\n]*\n>$"
        assert.is_false(pi:look().powered)
      end
      press("panel:info().panel", "Enter")
      await "tcm%-p441\n>$"
    end
  )

  it("draws an image", function()
    start("--panel", "cog2-2.0")
    press("link:glass()", "Enter")
    await "▀▀▀▀\n[^\n]*200x96"
  end)

  it("powers down when the terminal goes away", function()
    start(table.unpack(pi.words))
    press("panel:power_on() print(panel.powered)", "Enter")
    await "true\n>$"
    tmux "kill-server"
    for _ = 1, 200 do
      helpers.run { "sleep", pi:look().powered and "0.05" or "0" }
    end
    assert.is_false(pi:look().powered)
  end)
end)

describe("probing at the prompt", function()
  local tried = {}
  for _, info in ipairs(epaper.panels()) do
    if not tried[info.family] then
      tried[info.family] = true
      it("starts from a first probe in help() that works on " .. info.name, function()
        local help = repl("help()", "--panel", info.name).out
        local probe = assert(help:match "A first probe:\n\n(.-)\n\n", help)
        assert.equal(info.family:find "^tcm" ~= nil, help:find "30 01 01 00" ~= nil)
        local result = repl(probe, "--panel", info.name)
        assert.equal(0, result.status, result.err)
        assert.not_matches("simulator reports", result.err)
        assert.matches(probe, repl(("help %q"):format(info.family)).out, 1, true)
      end)
    end
  end

  it("shows a violation after its entry, once, and short times in microseconds", function()
    local result = repl [[
      panel:power_on()
      link:configure { lag_us = 0 }
      link:transfer(epaper.hex "30 01 01 00")
      io.stderr:write "later"
    ]]
    assert.matches("select%-lag: [^\n]* took 0 us[^\n]*\nlater$", result.err)
  end)

  it("hints at epaper.hex where text looks like bytes", function()
    local result = repl('#link:transfer "06 A0"\n#link:transfer "face it"', "--panel", "tcon-10.2")
    assert.equal("5\n7\n", result.out)
    assert.equal(1, select(2, result.err:gsub("letters", "")))
    assert.matches('link:transfer(epaper.hex "06 A0")', result.err, 1, true)
    assert.equal("\6\160", epaper.hex "06 A0")
    helpers.raises("argument", "hexadecimal", epaper.hex, "6 A0 x")
  end)

  it("gives a pin's edges with their times", function()
    local link <close> = epaper.sim { panel = "tcm-p441" }
    link:write("enable", 0)
    local edges = link:edges("busy", 1)
    assert.same({ 2, 0, 1 }, { #edges, edges[1].level, edges[2].level })
    assert.near(0.003, edges[1].time, 1e-4)
    assert.is_true(edges[2].time > edges[1].time)
    assert.near(1, link:now(), 1e-3)
  end)

  it("sweeps the clock up to the speed at which answers change", function()
    local link <close> = epaper.sim { max_speed = 1000000 }
    local panel = epaper.open("tcm-p441", link)
    panel:power_on()
    local fastest, failed = epaper.sweep_clock(link, function()
      link:transfer(epaper.hex "31 02 01 10")
      link:sleep(0.01)
      local answer = link:transfer(("\0"):rep(18))
      link:sleep(0.01)
      return answer
    end, { from = 500000 })
    assert.same({ 976563, 1220704 }, { fastest, failed })
    helpers.raises("no_answer", "changes even at", epaper.sweep_clock, link, function()
      return link:sleep(1) or link:now()
    end)
  end)

  it("names a script's line once, and offers no --json", function()
    local path = helpers.write(helpers.path "bad.lua", 'ui.render(ui.text { "caf\\233" }, panel)')
    assert.equal(1, select(2, helpers.epaper({ "run", path }).err:gsub("bad.lua:1:", "")))
    assert.not_matches("json", helpers.epaper({ "repl", "--help" }).out)
  end)
end)
