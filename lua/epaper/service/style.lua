-- What the services' pages share.
local ICON = [[<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<rect x=".5" y="3.5" width="15" height="9" rx="1.5" fill="#fff" stroke="#222"/>
<path d="M3 6h6M8 9.5h5" stroke="#222" stroke-width="1.6"/></svg>]]

local CSS = [[
body { font: 15px/1.4 system-ui, sans-serif; color: #1c1c1a; background: #f6f5f1; margin: 0 auto;
  padding: 0 16px 32px; }
header { display: flex; flex-wrap: wrap; gap: 0 24px; align-items: baseline;
  justify-content: space-between; }
h1 { font-size: 22px; margin: 16px 0 8px; }
a { color: inherit; }
input, button { font: inherit; padding: 4px 10px; }
small { display: block; font-weight: normal; color: #55534d; overflow-wrap: anywhere; }
.problem { background: #fde7e4; border-left: 4px solid #b3261e; padding: 8px 12px;
  overflow-wrap: anywhere; white-space: pre-wrap; }
]]

---@param css string the page's own
---@param script string
---@return table<string, string[]> assets by path: the content, and its type
return function(css, script)
  return {
    ["/page.css"] = { CSS .. css, "text/css" },
    ["/page.js"] = { script, "text/javascript" },
    ["/icon.svg"] = { ICON, "image/svg+xml" },
  }
end
