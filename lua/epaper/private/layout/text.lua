-- ui.text.
local box = require "epaper.private.layout.box"
local checks = require "epaper.private.layout.checks"
local element = require "epaper.private.layout.element"
local price = require "epaper.price"
local typeset = require "epaper.private.layout.typeset"

local min, max = math.min, math.max
local UNLIMITED = 1 << 24
local SMALLEST_LEGIBLE, USUAL_SIZE, SIZES_A_SIDE = 9, 12, 16
-- The widths, in ems, down to which text gives way in a row: if it must, and to be fair.
local LEAST_EMS, FAIR_EMS = 3, 8

---@type epaper.layout.Kind
local text = {
  name = "text",
  options = {
    size = checks.range,
    lines = checks.count,
    bold = checks.flag,
    italic = checks.flag,
    strike = checks.flag,
    overflow = checks.one_of("ellipsis", "refuse"),
  },
}

function text.accept(content, made)
  if type(content) == "string" then
    return content:find "%S" and content or false
  elseif price.is(content) then
    made.is_price, made.overflow, made.lines = true, "refuse", 1
    return tostring(content)
  elseif type(content) == "number" then
    return tostring(content)
  elseif not content then
    return false
  end
  return nil, "a string, a number or a price"
end

---@param self epaper.layout.Box
---@return string
local function title(self)
  return checks.show(self.element.content)
end

function text.open(self, width)
  local made = self.element
  if not made.content then
    return nil
  end
  local usual = max(USUAL_SIZE, self.page.side // SIZES_A_SIDE)
  local smallest, largest = typeset.sizes(self, max(SMALLEST_LEGIBLE, usual // 2), usual)
  local paragraph = typeset.shape(self, made.content, made.bold, made.italic)
  self.paragraph, self.smallest, self.largest, self.title = paragraph, smallest, largest, title

  local narrow = paragraph:fit(smallest, smallest, UNLIMITED, UNLIMITED, UNLIMITED)
  local wide = largest == smallest and narrow
    or paragraph:fit(largest, largest, UNLIMITED, UNLIMITED, UNLIMITED)
  local is_rigid = made.overflow == "refuse" and made.lines == 1
  local fair = is_rigid and narrow or min(narrow, FAIR_EMS * smallest)
  return is_rigid and narrow or min(narrow, LEAST_EMS * smallest), fair, max(fair, min(wide, width))
end

---@param self epaper.layout.Box
---@param outcome epaper.private.TextOutcome
---@return boolean
local function is_acceptable(self, outcome)
  return outcome == "whole" or outcome ~= "no room" and self.element.overflow ~= "refuse"
end

---@param self epaper.layout.Box
---@param outcome epaper.private.TextOutcome
---@param width integer
local function check_outcome(self, outcome, width)
  if not is_acceptable(self, outcome) then
    local problem = "%s does not fit a width of %d pixels at size %d; give it more room or lines, "
      .. "or allow it a smaller size"
    element.refuse(self.element, "no_room", problem, title(self), width, self.smallest)
  end
end

function text.set_width(self, width)
  local made, paragraph, smallest = self.element, self.paragraph, self.smallest
  local lines = made.lines or UNLIMITED
  local _, fair, _, outcome = paragraph:fit(smallest, smallest, width, UNLIMITED, lines)
  if made.optional and not is_acceptable(self, outcome) then
    -- No parent has this much height, so it is dropped.
    local too_high = self.page.target.height + 1
    return too_high, too_high, too_high
  end
  check_outcome(self, outcome, width)
  local least, most = fair, fair
  if made.overflow ~= "refuse" and fair >= 2 * smallest then
    _, least = paragraph:fit(smallest, smallest, width, UNLIMITED, 1)
    fair = max(least, min(fair, self.room))
  end
  if self.largest > smallest then
    _, most = paragraph:fit(self.largest, smallest, width, self.room, lines)
  end
  self.frame_width = width
  return least, fair, max(fair, min(most, self.room))
end

function text.set_height(self, height)
  local lines = self.element.lines or UNLIMITED
  local _, taken, size, outcome =
    self.paragraph:fit(self.largest, self.smallest, self.frame_width, height, lines)
  check_outcome(self, outcome, self.frame_width)
  self.size, self.taken, self.frame_height, self.outcome = size, taken, height, outcome
  return taken
end

function text.draw(self, x, y, width, height)
  local made = self.element
  box.check_contrast(self)
  if self.outcome == "cut" then
    self.page:warn("%s is too long, and ends in an ellipsis", title(self))
  end
  y = y + box.offset(height - self.taken, made.valign)
  -- stylua: ignore
  self.paragraph:paint(self.size, self.page.image, self.color, x, y, width, self.frame_height,
    made.lines or UNLIMITED, self.align or "start", made.strike)
  if made.is_price and self.layered then
    local used = self.paragraph:fit(self.size, self.size, width, self.frame_height, 1)
    box.protect(self, x + box.offset(width - used, self.align), y, used, self.taken)
  end
end

return element.define(text)
