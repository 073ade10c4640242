-- A failure at each call of an update, on the simulator's link.
local epaper = require "epaper"
local panels = require "spec.support.panels"

-- What a broken-off update is bound to cause. Anything else, such as a discharge while powered or a
-- half-sent picture on the glass, is the driver's fault.
local UNAVOIDABLE = {
  ["weak-drive"] = true,
  ghost = true,
  ["missing-flashes"] = true,
  ["unclean-power-off"] = true,
  ["short-discharge"] = true,
  ["border-pulse"] = true,
  ["power-off-wait"] = true,
}

local function prepare(name, is_plain)
  -- Warm, for the shortest stages.
  local panel, link = panels.simulate(name, {}, { temperature = name:find "^itc" and 40 or 41 })
  panel:show(panels.noise(panel, 1, is_plain))
  return panel, link, link:status().calls
end

-- The calls of a COG's stages are all alike, so the middle of a long update is sampled.
local function calls_to_try(count)
  local calls = {}
  for call = 1, count do
    calls[#calls + 1] = (
      count < 700 and call or (call < 100 or call > count - 100 or call % 37 == 0)
    )
        and call
      or nil
  end
  return calls
end

local QUICK = "tcon-1.44 usb-64x24 waveshare-1.02"

for _, name in ipairs {
  "waveshare-4.2b-v2",
  "inky-phat-old-yellow",
  table.unpack(panels.each_driver),
} do
  describe(name .. panels.slow_unless(name, QUICK), function()
    for _, partial in ipairs { false, epaper.panel_info(name).partial or nil } do
      it(
        "survives a failure of any one call" .. (partial and " of a partial update" or ""),
        function()
          local picture = panels.noise(name, 2, partial)
          local panel, link, before = prepare(name, partial)
          panel:show(picture, { partial = partial })
          for _, call in ipairs(calls_to_try(link:status().calls - before)) do
            panel, link = prepare(name, partial)
            link:inject { fail_at = before + call }
            local ok, failure = pcall(panel.show, panel, picture, { partial = partial })
            local where = "at call " .. call
            assert(ok and link:glass() == picture or failure.code == "io", where)
            assert.is_false(link:status().powered, where)
            assert(panel:picture() == nil or panel:picture() == link:glass(), where)
            for _, violation in ipairs(panels.violations(link)) do
              assert(UNAVOIDABLE[violation], violation .. " " .. where)
            end
            if call % 10 == 0 then
              panel:show(picture, { partial = partial })
              assert(link:glass() == picture, "no recovery " .. where)
            end
            link:close()
          end
        end
      )
    end

    it("ends, and remembers nothing false, when the link dies for good", function()
      local picture = panels.noise(name, 2)
      local panel, link, before = prepare(name)
      panel:show(picture)
      local count = link:status().calls - before
      for call = 1, count, count // 12 do
        panel, link = prepare(name)
        link:inject { fail_at = before + call, fail_count = 0 }
        assert.equal("io", select(2, pcall(panel.show, panel, picture)).code)
        assert(panel:picture() == nil or panel:picture() == link:glass())
        assert.is_false(panel.powered)
      end
    end)
  end)
end
