local epaper = require "epaper"
local helpers = require "spec.support.helpers"

describe("error objects", function()
  it("print and concatenate as their message", function()
    local failure = helpers.raises("argument", "width must be", epaper.image.new, -1, 1)
    assert.equal(failure.message, tostring(failure))
    assert.equal("oh: " .. failure.message, "oh: " .. failure)
  end)

  it("reach a user of the command without a traceback", function()
    local result = helpers.epaper { "%s%n" }
    assert.equal(2, result.status)
    assert.matches('unknown command "%s%n"', result.err, 1, true)
    assert.not_matches("traceback", result.err)
  end)
end)
