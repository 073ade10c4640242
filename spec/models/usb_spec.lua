local panels = require "spec.support.panels"

describe("the model of the EPD Driver Board", function()
  for violation, message in pairs {
    ["bad-message"] = { id = 10, data = "\0" },
    ["wrong-size"] = { id = 1, data = "\9\0" },
    ["vcom-range"] = { id = 3, data = "\x0B\x18" },
    ["bad-value"] = { id = 5, data = "\12" },
    ["line-length"] = { id = 7, data = "abc" },
    ["line-order"] = { id = 7, counter = 2, data = "abcd" },
    ["incomplete-picture"] = { id = 8, data = "\1" },
  } do
    it("reports " .. violation, function()
      local panel, link = panels.simulate "usb-8x8"
      panel:message(message)
      assert.same({ violation }, panels.violations(link))
    end)
  end

  it("waits in silence for the rest of a frame, and then refuses its CRC", function()
    local _, link = panels.simulate "usb-8x8"
    link:send "\x8A\x09\x00\x05\0\0\x10"
    assert.equal("", link:receive(1, 5))
    link:send "\0\0"
    assert.equal("\2", link:receive(1))
  end)
end)
