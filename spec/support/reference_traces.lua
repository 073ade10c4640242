-- Reads the traces that other people's COG drivers left; their README has the format.
local traces = {}

-- Gives steps of `text`, such as "spi 7001" or "pin reset 1", with the `wait` in seconds before
-- each, and the `stage` whose frame it belongs to. Lone zeros and idle pin writes are dropped.
function traces.read(path)
  local steps, levels, wait, stage = {}, {}, 0, nil
  for line in io.lines(path) do
    local verb, rest = line:match "^(%S+) ?(.*)"
    local text
    if verb == "delay_us" then
      -- The 10 us are the gap between frames, which the model checks.
      wait = wait + (rest == "10" and 0 or tonumber(rest) / 1e6)
    elseif verb == "#" and (rest:find "^stage" or rest == "end") then
      stage = rest ~= "end" and { seconds = tonumber(rest:match "ms (%d+)") / 1e3 } or nil
    elseif verb == "pin" then
      local role, level = rest:lower():match "(%S+) (%d)"
      text = level ~= (levels[role] or "0") and ("pin %s %s"):format(role, level)
      levels[role] = level
    elseif verb == "pwm" then
      text = "pwm pwm " .. (rest == "on" and 1 or 0)
    elseif verb == "spi" then
      text = rest ~= "00" and "spi " .. rest:upper()
    end
    if text then
      steps[#steps + 1], wait = { text = text, wait = wait, stage = stage }, 0
    end
  end
  return steps
end

-- Writes steps as a text trace at 8 MHz, repeating each stage's frame for its time.
function traces.convert(steps)
  local lines, time = { "0 bus mode=0 speed=8000000 lag_us=2" }, 0
  local function put(step)
    time = time + math.max(step.wait, 10e-6)
    lines[#lines + 1] = ("%.9f %s"):format(time, step.text)
    time = time + (step.text:find "^spi" and (#step.text - 4) / 2 * 1e-6 + 2e-6 or 0)
  end
  local at = 1
  while steps[at] do
    local first, stage, start = at, steps[at].stage, time
    repeat
      at = first
      repeat
        put(steps[at])
        at = at + 1
      until not (stage and steps[at] and steps[at].stage == stage)
    until not stage or time - start >= stage.seconds
  end
  return table.concat(lines, "\n") .. "\n"
end

return traces
