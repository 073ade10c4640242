-- 100,000 rows against 10,000: the time should be linear, and only the keys should add memory.
local system = require("epaper.private.core").system

-- In a round, the short list takes the mean of ten runs, as the best would be luckier than one
-- long run. Each side then takes its best round.
local SHORT, LONG, ROUNDS = 10000, 100000, 3
local DESCRIPTION = ("Slowly dried, and packed by the mill. "):rep(8)

-- Each run is a process of its own, which prints its processor time and its peak of memory.
local REPORT = [[
  local peak = io.open("/proc/self/status"):read("a"):match "VmHWM:%s*(%d+)"
  io.stderr:write(os.clock(), " ", peak * 1024)
]]
local READ = [[
  for row in require("epaper.pricelist").open("-"):rows() do assert(row.item) end
]]
local FIND = [[
  assert(require("epaper.pricelist").open("-"):find "ART-5000")
]]
-- Drawing has a benchmark of its own, and would take most of the time here.
local LAYOUT = [[
  local ui = require "epaper.layout"
  return function(item) return ui.text { item.name, size = 12 } end
]]
local LABEL = [[
  local words = { "label", "name.lua", "-", "--panel=cog-1.44", "--format=pbm", "--out=labels" }
  assert(require "epaper.cli.main"(words) == 0)
]]
local KEYS_ALONE = [[
  local lines, number = {}, 0
  for line in io.lines() do number = number + 1; lines[line:match "[^;]*"] = number end
]]

local scratch = os.tmpname()
os.remove(scratch)
system.make_folder(scratch)

local function write_list(rows)
  local file <close> = assert(io.open(("%s/%d.csv"):format(scratch, rows), "w"))
  file:write "SKU;Name;Price;Quantity;Barcode;Description\n"
  for number = 1, rows do
    local digits, sum = ("204%09d"):format(number), 0
    for at = 1, #digits do
      sum = sum + tonumber(digits:sub(at, at)) * (at % 2 == 0 and 3 or 1)
    end
    local price = ("%d,%02d €"):format(1 + number % 40, number % 100)
    local cells = { "ART-" .. number, "Rigatoni no. " .. number, price, 100 + number % 900 .. " g" }
    file:write(table.concat(cells, ";"), ";", digits, -sum % 10, ';"', DESCRIPTION, '"\n')
  end
end

local function measure(script, rows, runs)
  system.replace_file(scratch .. "/run.lua", script .. REPORT)
  local command = ("cd %s && cat %d.csv | lua5.4 run.lua 2>&1 >/dev/null"):format(scratch, rows)
  local all_seconds, best_bytes = 0, math.huge
  for _ = 1, runs do
    local child <close> = assert(io.popen(command))
    local said = child:read "a"
    local seconds, bytes = said:match "([%d.]+) (%d+)$"
    all_seconds = all_seconds + assert(tonumber(seconds), said)
    best_bytes = math.min(best_bytes, tonumber(bytes))
    os.execute("rm -rf " .. scratch .. "/labels")
  end
  return all_seconds / runs, best_bytes
end

local function compare(script)
  local short_seconds, long_seconds, short_bytes, long_bytes = math.huge, math.huge, 0, 0
  for _ = 1, ROUNDS do
    local short, long
    short, short_bytes = measure(script, SHORT, LONG // SHORT)
    long, long_bytes = measure(script, LONG, 1)
    short_seconds, long_seconds = math.min(short_seconds, short), math.min(long_seconds, long)
  end
  return long_seconds, short_seconds, (long_bytes - short_bytes) / (LONG - SHORT), long_bytes
end

system.replace_file(scratch .. "/name.lua", LAYOUT)
write_list(SHORT)
write_list(LONG)
local key_bytes = select(3, compare(KEYS_ALONE))
for _, work in ipairs {
  { "Read a price list from a pipe", READ },
  { "`epaper label` from a pipe to 128x96 PBM files of the name alone", LABEL },
} do
  local long, short, row_bytes, peak = compare(work[2])
  local time = "| %s: 100,000 rows against 10,000 | %.2f s | %.2f s | %.1f |"
  local memory = "| The same: memory a further row, against a bare table of the keys "
    .. "| %.0f bytes (peak %.0f MB) | %.0f bytes | %.1f |"
  print(time:format(work[1], long, short, long / short))
  print(memory:format(row_bytes, peak / 1e6, key_bytes, row_bytes / key_bytes))
end
local all, one = math.huge, math.huge
for _ = 1, ROUNDS do
  all, one = math.min(all, (measure(READ, LONG, 1))), math.min(one, (measure(FIND, LONG, 1)))
end
local finding = "| Find one item among 100,000, against reading all | %.2f s | %.2f s | %.2f |"
print(finding:format(one, all, one / all))
os.execute("rm -rf " .. scratch)
