-- A session with a radio tag, for the commands that only put pictures on displays.
local errors = require "epaper.base.errors"
local links = require "epaper.sync.links"
local output = require "epaper.cli.output"

---@class epaper.cli.TagSession
---@field panel epaper.Tag
---@field simulated boolean
---@field private preview? string
local Session = {}
Session.__index = Session

function Session:__close()
  self.panel:close()
end

function Session:finish()
  local picture = self.preview and self.panel:picture()
  if picture then
    picture:preview({ inks = self.panel.inks }):save(self.preview)
    output.note("the picture that was sent is saved as " .. self.preview)
  end
end

---@param chosen epaper.Display
---@param options table<string, any> as parsed
---@return epaper.cli.TagSession
return function(chosen, options)
  if options.trace then
    errors.raise("usage", "a radio tag has no wires for --trace")
  end
  local tag = links.open(chosen, function(message)
    output.warn((chosen.name or chosen.tag) .. ": " .. message)
  end)
  return setmetatable({ panel = tag, simulated = false, preview = options.preview }, Session)
end
