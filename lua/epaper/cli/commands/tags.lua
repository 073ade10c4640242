-- epaper tags: the radio tags that an access point knows.
local output = require "epaper.cli.output"
local print_table = require "epaper.cli.table"

---@param tag epaper.TagInfo
---@return (string|integer|false)[]
local function cells_of(tag)
  return {
    tag.tag,
    tag.width and ("%dx%d"):format(tag.width, tag.height) or false,
    tag.inks and table.concat(tag.inks, " "):gsub(" white", "") or false,
    tag.battery_mv and ("%.2f V"):format(tag.battery_mv / 1000) or false,
    tag.signal_dbm and tag.signal_dbm .. " dBm" or false,
    tag.last_seen and os.date("%Y-%m-%d %H:%M", tag.last_seen) or false,
    tag.pending,
    tag.alias or "",
  }
end

---@type epaper.cli.Command
return {
  usage = { "tags ACCESS_POINT_URL" },
  summary = "List the radio tags of an OpenEPaperLink access point, with battery and signal.",
  operands = { "ACCESS_POINT_URL" },
  options = {},
  run = function(operands)
    local tags = require("epaper.tags").list(operands[1])
    print_table(
      { "TAG", "SIZE", "ON WHITE", "BATTERY", "SIGNAL", "LAST SEEN", "PENDING", "ALIAS" },
      tags,
      cells_of
    )
    if not tags[1] then
      output.note "the access point has not heard any tag yet"
    end
  end,
}
