-- Draws the steps of a display's label: one for now, and one for each date of an offer.
local images = require("epaper.private.core").image
local labels = require "epaper.shop.label"
local spans = require "epaper.history.spans"
local states = require "epaper.shop.state"
local ui = require "epaper.layout"

local steps = {}

local MAX_TEXT_BYTES = 600

---@param text? string
---@return string? text short enough for a label's facts
local function abridge(text)
  return text
      and #text > MAX_TEXT_BYTES
      and text:sub(1, MAX_TEXT_BYTES):gsub("[\xC0-\xFF][\x80-\xBF]*$", "") .. "…"
    or text
end

---@param image epaper.Image
---@param facts epaper.shop.Facts
---@return epaper.shop.Step
local function step_of(image, facts)
  local _ <close> = image
  facts.name, facts.problem, facts.warning =
    abridge(facts.name), abridge(facts.problem), abridge(facts.warning)
  return labels.step(image:encode "png", facts)
end

---A picture with no price, which still tells the staff what belongs here.
---@param target epaper.Target
---@param facts epaper.shop.Facts
---@return epaper.shop.Step
function steps.blank(target, facts)
  local tree = ui.column {
    padding = "5%",
    ui.text { facts.name, bold = true, size = { 11, "14%" }, lines = 2, optional = true },
    ui.text {
      facts.item and "—",
      grow = 1,
      size = { 9, "35%" },
      align = "center",
      valign = "center",
    },
    ui.text { facts.item, size = { 10, "9%" }, lines = 1, optional = true },
  }
  local ok, image = pcall(ui.render, tree, target, { on_warning = function() end })
  return step_of(ok and image or images.new(target.width, target.height), facts)
end

---@param label epaper.shop.Label
---@param field "held"|"warning"
---@param value string
---@return epaper.shop.Step[] steps those that are still to run, each with that fact
function steps.kept(label, field, value)
  local kept = {}
  for index = labels.due(label), #label.steps do
    local step = states.copy(label.steps[index])
    step.facts = states.copy(step.facts)
    step.facts.held = nil
    step.facts[field] = abridge(value)
    kept[#kept + 1] = step
  end
  return kept
end

---@class epaper.shop.Order
---@field layout epaper.service.Layout
---@field list epaper.PriceList
---@field target epaper.Target
---@field name? string what the item was last called
---@field warning? string
---@field ledger epaper.shop.Ledger

---@param row epaper.PriceListRow
---@param order epaper.shop.Order
---@return epaper.shop.Step[] steps
---@return epaper.Error? failure of the layout
function steps.draw(row, order)
  local drawn, layout_failure, from = {}, nil, nil
  repeat
    local image, failure, warnings = order.layout:draw(order.list, row, order.target)
    local facts = image and spans.facts(row.item) or { item = row.key, problem = failure.message }
    facts.name, facts.changes_at = row.item and row.item.name or order.name, row.changes_at
    if image then
      facts.text = tostring(row.item.price)
      table.insert(warnings, 1, order.ledger:check_reduction(facts, from) or "")
      warnings[#warnings + 1] = order.warning
      facts.warning = table.concat(warnings, "; ", warnings[1] == "" and 2 or 1):match ".+"
    end
    layout_failure = layout_failure or row.item and failure
    drawn[#drawn + 1] = image and step_of(image, facts) or steps.blank(order.target, facts)
    row, from = row.next, row.changes_at
  until not row
  return drawn, layout_failure
end

return steps
