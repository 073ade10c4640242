-- Small text files as Notepad and PowerShell may save them. This needs no iconv, whose tables a
-- small system may lack.

---@param bytes string a whole file
---@return string? text in UTF-8, without a byte-order mark; nil unless the file is UTF-16
return function(bytes)
  local unit = (bytes:find "^\xFF\xFE" or bytes:find "^[^\0]\0") and "<I2"
    or (bytes:find "^\xFE\xFF" or bytes:find "^\0[^\0]") and ">I2"
  if not unit then
    return nil
  end
  local characters, high = {}, nil
  for at = 1, #bytes - 1, 2 do
    local code = unit:unpack(bytes, at)
    if code >= 0xD800 and code < 0xDC00 then
      high = code
    else
      code = high and 0x10000 + (high - 0xD800 << 10) + (code & 0x3FF) or code
      characters[#characters + 1], high = utf8.char(code), nil
    end
  end
  return (table.concat(characters):gsub("^\u{FEFF}", ""))
end
