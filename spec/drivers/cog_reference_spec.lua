-- Our wire against what repaper/gratis and Nayuki's driver send.
local epaper = require "epaper"
local helpers = require "spec.support.helpers"
local panels = require "spec.support.panels"
local traces = require "spec.support.reference_traces"

local function our_steps(reference, name, operation, conditions)
  local panel, link = panels.simulate(name, {}, conditions)
  local pictures = reference .. "/cog/" .. name:match "[^-]*$"
  if operation == "full" or operation == "partial" then
    panel:show(epaper.image.load(pictures .. "-old.pbm"))
  end
  local events = panels.record(link, function()
    if operation == "clear" or conditions then
      return pcall(panel.clear, panel)
    end
    panel:show(epaper.image.load(pictures .. "-new.pbm"), { partial = operation == "partial" })
  end)
  local steps, levels, last = {}, {}, 0
  for _, event in ipairs(events) do
    local role, level = event.rest:match "^(%S+) (%d)$"
    local counts = event.verb == "spi" and event.rest ~= "00"
      or (event.verb == "pin" or event.verb == "pwm") and level ~= (levels[role] or "0")
    if counts then
      levels[role or ""] = level
      steps[#steps + 1] =
        { text = event.verb .. " " .. event.rest:gsub(" <.*", ""), wait = event.time - last }
      last = event.time
    end
  end
  return steps
end

local function is_same(ours, at, theirs, first, last)
  for index = first, last do
    if not ours[at + index - first] or ours[at + index - first].text ~= theirs[index].text then
      return false
    end
  end
  return true
end

-- Each stage's frame may repeat, for its time and less than a frame more. Waits are minimums.
-- Gives how far into `ours` that reached.
local function assert_follows(ours, theirs, from)
  local at, index = from or 1, 1
  while theirs[index] do
    local stage, last = theirs[index].stage, index
    while stage and theirs[last + 1] and theirs[last + 1].stage == stage do
      last = last + 1
    end
    if not is_same(ours, at, theirs, index, last) then
      error(("step %d is %s, not %s"):format(index, ours[at].text, theirs[index].text))
    end
    assert(ours[at].wait >= theirs[index].wait - 1e-9, "too short a wait before " .. ours[at].text)
    local elapsed = 0
    repeat
      for step = at, at + last - index do
        elapsed = elapsed + (ours[step + 1] and ours[step + 1].wait or 0)
      end
      at = at + last - index + 1
    until not stage
      or elapsed >= stage.seconds - 20e-6
      or not is_same(ours, at, theirs, index, last)
    assert(not stage or elapsed >= stage.seconds - 20e-6, "too short a stage")
    index = last + 1
  end
  return at
end

local function find(steps, text, from)
  for index = from or 1, #steps do
    if steps[index].text == text then
      return index
    end
  end
  error("no " .. text)
end

local function slice(steps, first, last)
  return table.move(steps, first, last or #steps, 1, {})
end

describe("COG generation 1 #slow", function()
  for _, size in ipairs { "1.44", "2.0", "2.7" } do
    for _, operation in ipairs { "full", "partial", "clear" } do
      helpers.it_with_reference(
        ("%s %s equals gratis from power-on to discharge"):format(size, operation),
        function(reference)
          local theirs = traces.read(("%s/cog/g1-%s-%s.trace"):format(reference, size, operation))
          for _, step in ipairs(theirs) do
            -- The border pulse may be 200 to 300 ms; the model checks that.
            step.wait = step.text == "pin border 1" and math.min(step.wait, 0.2) or step.wait
          end
          local ours = our_steps(reference, "cog-" .. size, operation)
          assert.equal(#ours + 1, assert_follows(ours, theirs))
        end
      )
    end
  end
end)

describe("COG generation 2 #slow", function()
  for size, has_partial in pairs {
    ["1.44"] = true,
    ["1.9"] = false,
    ["2.0"] = true,
    ["2.6"] = false,
    ["2.7"] = true,
  } do
    for _, operation in ipairs { "full", "clear", has_partial and "partial" or nil } do
      helpers.it_with_reference(
        ("%s %s equals gratis up to the power-off"):format(size, operation),
        function(reference)
          local theirs = traces.read(("%s/cog/g2-%s-%s.trace"):format(reference, size, operation))
          local last = #theirs
          while not theirs[last].stage do
            last = last - 1
          end
          -- PDi's later document has 06 where gratis has 04.
          theirs[find(theirs, "spi 7204")].text = "spi 7206"
          local ours = our_steps(reference, "cog2-" .. size, operation)
          local nothing_line = ours[assert_follows(ours, slice(theirs, 1, last)) + 1].text
          assert.matches("^spi 72[0C3A]+$", nothing_line)
        end
      )
    end
  end

  for size, height in pairs { ["1.44"] = 96, ["2.0"] = 96, ["2.7"] = 176 } do
    helpers.it_with_reference(size .. " powers off as Nayuki's driver does", function(reference)
      local theirs = traces.read(("%s/cog/g2-%s-full-nayuki.trace"):format(reference, size))
      local ours = our_steps(reference, "cog2-" .. size, "full")
      local function ending(steps)
        local first = find(steps, "spi 700B", find(steps, "spi 700A")) - 4 * (height + 1)
        local kept = {}
        for _, step in ipairs(slice(steps, first - (size == "2.7" and 2 or 0))) do
          -- That driver leaves BORDER high, and works it on the 2.7" only.
          kept[#kept + 1] = not step.text:find "border" and step or nil
        end
        return kept
      end
      ours, theirs = ending(ours), ending(theirs)
      theirs[find(theirs, "pin panel_on 0")].wait = 0
      assert.equal(#ours + 1, assert_follows(ours, theirs))
    end)
  end

  for failure, conditions in pairs { broken = { broken = true }, dc = { pump_failures = 4 } } do
    helpers.it_with_reference("gives up where gratis does: " .. failure, function(reference)
      local theirs = traces.read(("%s/cog/g2-2.0-fail-%s.trace"):format(reference, failure))
      local ours = our_steps(reference, "cog2-2.0", "clear", conditions)
      local at = assert_follows(ours, slice(theirs, 1, #theirs - 5))
      assert.equal(failure == "dc" and "spi 700B" or "pin border 0", ours[at].text)
      assert.equal("pin discharge 0", ours[#ours].text)
    end)
  end
end)
