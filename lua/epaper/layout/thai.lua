-- Thai has no spaces between its words, so a line breaker has to be told where they end.
local optional = require "epaper.base.optional"

-- The block from U+0E00, and where TIS-620 has the same characters.
local CHARACTER, FIRST_CODE, FIRST_BYTE = "\xE0[\xB8\xB9][\x80-\xBF]", 0x0E00, 0xA0
local LAST_LETTER, ZERO_WIDTH_SPACE = 0x0E5B, "\u{200B}"

---@param text string
---@param page epaper.layout.Page
---@return string text with an invisible space after each Thai word
return function(text, page)
  if not (text:find(CHARACTER) and utf8.len(text)) then
    return text
  end
  local ok, thai = pcall(optional, "thai", "break Thai text between its words")
  if not ok then
    page:warn("%s", thai)
    return text
  end
  local characters, bytes = {}, {}
  for _, code in utf8.codes(text) do
    local is_thai = code > FIRST_CODE and code <= LAST_LETTER
    characters[#characters + 1] = utf8.char(code)
    bytes[#characters] = is_thai and string.char(code - FIRST_CODE + FIRST_BYTE) or " "
  end
  for place in pairs(thai.breaks(table.concat(bytes))) do
    if bytes[place] ~= " " and (bytes[place + 1] or " ") ~= " " then
      characters[place] = characters[place] .. ZERO_WIDTH_SPACE
    end
  end
  return table.concat(characters)
end
