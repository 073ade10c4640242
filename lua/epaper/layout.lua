-- Labels from trees of elements. See docs/reference/layout.md.
local checks = require "epaper.layout.checks"
local element = require "epaper.layout.element"
local errors = require "epaper.base.errors"
local pages = require "epaper.layout.page"
local root = require "epaper.layout.root"
local script = require "epaper.layout.script"
local warnings = require "epaper.layout.warnings"

---@alias epaper.Layout fun(item: table, target: epaper.Target): epaper.Element
---@alias epaper.AnyTarget epaper.Target|epaper.Panel|string

---@class epaper.RenderOptions
---@field on_warning? fun(message: string) by default, warnings go to standard error

local ui = { kit = require "epaper.layout.kit" }
for name, constructor in pairs(require "epaper.layout.elements") do
  ui[name] = constructor
end

---Runs a step over a tree, and names the element at fault in any error that does not.
---@param step function
---@param tree any
---@param page epaper.layout.Page
---@param ... any
---@return any
local function run(step, tree, page, ...)
  if not element.is(tree) then
    local problem = "expected an element such as ui.column { ... }, not %s"
    errors.raise("argument", problem, checks.show(tree))
  end
  local ok, result = pcall(script.call, step, tree, page, ...)
  if ok then
    return result
  elseif errors.is(result) and page.current and result.code ~= "interrupted" then
    script.blame(result, element.describe(page.current) .. ": ")
  end
  error(result, 0)
end

---@param tree epaper.Element
---@param page epaper.layout.Page
---@param on_warning fun(message: string)
---@return epaper.Image
local function render(tree, page, on_warning)
  run(root.draw, tree, page)
  for _, message in ipairs(page.warnings) do
    on_warning(message)
  end
  return page.image
end

---@param tree epaper.Element
---@param target epaper.AnyTarget
---@param options? epaper.RenderOptions
---@return epaper.Image
function ui.render(tree, target, options)
  return render(tree, pages.new(pages.target(target)), warnings.receiver(options))
end

---@param tree epaper.Element
---@param target epaper.AnyTarget
---@return integer width
---@return integer height
function ui.measure(tree, target)
  local page = pages.new(pages.target(target))
  local top = run(root.arrange, tree, page, page.target.width, false)
  return top and top.width or 0, top and top.height or 0
end

---@param name string a built-in layout's, or a file's path
---@return epaper.Layout
function ui.load(name)
  return script.load(name)
end

---@param name string
---@return string source of that built-in layout
function ui.source(name)
  return script.source(name)
end

---@param layout epaper.Layout|string
---@param item table
---@param target epaper.AnyTarget
---@param options? epaper.RenderOptions
---@return epaper.Image
function ui.label(layout, item, target, options)
  local on_warning = warnings.receiver(options)
  layout = type(layout) == "function" and layout or script.load(layout)
  if type(item) ~= "table" then
    errors.raise("argument", "the item must be a table, not %s", checks.show(item))
  end
  target = pages.target(target)
  local page = pages.new(target, item.locale)
  -- The script gets its own copy, to do with as it likes.
  local tree = script.call(layout, item, pages.target(target))
  if not element.is(tree) then
    local defined = debug.getinfo(layout, "S")
    local problem = "%s:%d: the layout returned %s, not an element such as ui.column { ... }"
    errors.raise("script", problem, defined.short_src, defined.linedefined, checks.show(tree))
  end
  return render(tree, page, on_warning)
end

return ui
