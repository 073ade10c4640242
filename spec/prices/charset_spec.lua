local charset = require "epaper.private.charset"
local helpers = require "spec.support.helpers"

describe("a decoder", function()
  it("hands back an unfinished character, and grows with the text", function()
    local decoder <close> = charset.decoder "UTF-16LE"
    assert.same({ "a", "\61\216" }, { decoder:decode "a\0\61\216" })
    assert.same({ "😀", "" }, { decoder:decode "\61\216\0\222" })
    assert.equal(("€"):rep(50000), (decoder:decode(("\172\32"):rep(50000))))
  end)

  it("gives at the end a letter that was waiting for its accent", function()
    local decoder <close> = charset.decoder "CP1258"
    assert.equal("ab", decoder:decode "ab" .. decoder:decode "")
  end)

  it("refuses wrong arguments, and use after closing", function()
    helpers.raises("argument", "unknown encoding", charset.decoder, "")
    helpers.raises("argument", "the encoding", charset.decoder, {})
    local decoder = charset.decoder "latin1"
    helpers.raises("argument", "the input", decoder.decode, decoder, nil)
    helpers.raises("argument", "the decoder", decoder.decode, io.stdin, "a")
    decoder:close()
    decoder:close()
    assert.equal("epaper.Decoder (closed)", tostring(decoder))
    helpers.raises("closed", "closed", decoder.decode, decoder, "a")
  end)
end)
