-- What the elements that show text share.
local element = require "epaper.layout.element"
local mark_thai_words = require "epaper.layout.thai"
local optional = require "epaper.base.optional"

local typeset = {}

local MAX_SIZE = 2000

---@param self epaper.layout.Box
---@param content string
---@param bold? boolean
---@param italic? boolean
---@return epaper.private.Paragraph
function typeset.shape(self, content, bold, italic)
  local page = self.page
  local text = optional("text", "draw text")
  content = mark_thai_words(content, page)
  return text.shape(content, page.target.levels, self.font, page.language, bold, italic)
end

---Resolves the element's `size`, or else the defaults.
---@param self epaper.layout.Box
---@param smallest integer
---@param largest integer
---@return integer smallest
---@return integer largest
function typeset.sizes(self, smallest, largest)
  local range = self.element.size
  if range then
    smallest, largest = self.page:pixels(range[1]), self.page:pixels(range[2])
    if smallest < 1 or smallest > MAX_SIZE then
      local problem = "size must come to between 1 and %d pixels, not %d"
      element.refuse(self.element, "argument", problem, MAX_SIZE, smallest)
    elseif smallest > largest and type(range[1]) == "number" and type(range[2]) == "number" then
      element.refuse(self.element, "argument", "size is { smallest, largest }; swap the two")
    end
  end
  smallest = math.min(smallest, MAX_SIZE)
  return smallest, math.max(smallest, math.min(largest, MAX_SIZE))
end

return typeset
