-- A read-only web server for a service's page: on loopback, or else behind a token.
local errors = require "epaper.base.errors"
local optional = require "epaper.base.optional"
local process = require "epaper.private.process"

---Gives a body and its type, or nothing for an unknown path. The third value lets browsers keep it.
---@alias epaper.service.Site fun(path: string, query: table): string?, string?, boolean?

---@class epaper.service.Web: epaper.service.Part
---@field url string
---@field package server epaper.private.WebServer
---@field package site epaper.service.Site
---@field package host string
---@field package token? string
---@field package due? number
local Web = {}
Web.__index = Web

local web = {}

local USUAL_HOST, USUAL_PORT, SHORTEST_TOKEN = "127.0.0.1", 8080, 8
local POLICY = "default-src 'none'; img-src 'self'; style-src 'self'; script-src 'self'; "
  .. "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
local ENTITIES =
  { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

---@class epaper.service.Html markup that is safe to send
local Html = {}

---@param value any
---@return string
local function as_markup(value)
  if getmetatable(value) == Html then
    return value.markup
  elseif type(value) ~= "table" then
    return (tostring(value or ""):gsub("[&<>\"']", ENTITIES))
  end
  local parts = {}
  for index, part in ipairs(value) do
    parts[index] = as_markup(part)
  end
  return table.concat(parts)
end

---Fills each $name. A value is text, unless it is itself a result of this; a list is joined.
---@param template string
---@param values? table<string, any>
---@return epaper.service.Html|{ markup: string }
function web.html(template, values)
  local markup = template:gsub("%$([%l_]+)", function(name)
    return as_markup(values and values[name])
  end)
  return setmetatable({ markup = markup }, Html)
end

---@param text any
---@return string value for the query of a URL
function web.encode(text)
  return (
    tostring(text):gsub("[^%w._~-]", function(byte)
      return ("%%%02X"):format(byte:byte())
    end)
  )
end

---Takes as long wherever the two differ.
---@param given? string
---@param token string
---@return boolean
local function is_token(given, token)
  local difference = #(given or "") ~ #token
  for index = 1, #token do
    difference = difference | ((given or ""):byte(index) or 0) ~ token:byte(index)
  end
  return difference == 0
end

---@param status integer
---@param body string
---@param kind? string
---@return integer status
---@return table<string, string> headers
---@return string body
local function reply(status, body, kind)
  kind = kind or "text/plain"
  return status,
    {
      ["Content-Type"] = kind:find "^text/" and kind .. "; charset=utf-8" or kind,
      ["Content-Security-Policy"] = POLICY,
      ["X-Content-Type-Options"] = "nosniff",
      ["Referrer-Policy"] = "no-referrer",
      ["Cache-Control"] = "no-store",
    },
    body
end

---A page elsewhere can point its own name at loopback, but cannot use these.
---@param host string the request's header
---@return boolean
function Web:is_own_name(host)
  local name = host:lower():gsub(":%d+$", "")
  return name == "localhost"
    or name == "[::1]"
    or name == self.host
    or name:find "^127[%d.]+$" ~= nil
end

---@param request epaper.private.WebRequest
---@return integer status
---@return table<string, string> headers
---@return string body
function Web:answer(request)
  local token, cookie = self.token, "epaper-" .. self.server.port
  local bearer = (request.headers.authorization or ""):match "^[Bb]earer (.*)"
  local is_in_address = token and is_token(request.query.token, token)
  if request.method ~= "GET" and request.method ~= "HEAD" then
    local status, headers, body = reply(405, "This page is read-only.\n")
    headers.Allow = "GET, HEAD"
    return status, headers, body
  elseif not token and not self:is_own_name(request.headers.host or self.host) then
    return reply(403, ("Open this page as %s\n"):format(self.url))
  elseif
    token
    and not (
      is_in_address
      or is_token(bearer, token)
      or is_token(request.cookies[cookie], web.encode(token))
    )
  then
    local status, headers, body = reply(401, "Add ?token= and the token to the address.\n")
    headers["WWW-Authenticate"] = "Bearer"
    return status, headers, body
  end
  local ok, content, kind, is_lasting = pcall(self.site, request.path, request.query)
  if not ok then
    return reply(500, tostring(content) .. "\n")
  elseif not content then
    return reply(404, "There is no such page.\n")
  end
  local status, headers, body = reply(200, content, kind)
  headers["Cache-Control"] = is_lasting and "private, max-age=86400" or "no-store"
  if is_in_address then
    headers["Set-Cookie"] = ("%s=%s; HttpOnly; SameSite=Lax"):format(cookie, web.encode(token))
  end
  return status, headers, body
end

function Web:step(ready)
  if ready[self.server.number] or self.due and process.now() >= self.due then
    local seconds = self.server:run(function(request)
      return self:answer(request)
    end)
    self.due = seconds and process.now() + seconds
  end
end

function Web:wait(descriptors)
  descriptors[self.server.number] = false
  return self.due and self.due - process.now()
end

function Web:__close()
  self.server:close()
end

---@param address string
---@return string host
---@return integer port
local function split(address)
  local host, digits = address:match "^(.*):(%d+)$"
  local port = math.tointeger(digits or address:match "^%d+$")
  if not port or port > 65535 then
    errors.raise("argument", '--http takes HOST:PORT, such as 127.0.0.1:8080, not "%s"', address)
  end
  return host and host ~= "" and host:lower() or USUAL_HOST, port
end

---@param address? string HOST:PORT; by default on loopback, at any port if the usual one is taken
---@param site epaper.service.Site
---@param token? string
---@param refusal string says why an address other than loopback is refused without a token
---@return epaper.service.Web
function web.open(address, site, token, refusal)
  local httpd = optional("httpd", "serve a web page")
  local host, port = split(address or tostring(USUAL_PORT))
  if token and #token < SHORTEST_TOKEN then
    errors.raise(
      "argument",
      "the token is too easy to guess; give it %d characters or more",
      SHORTEST_TOKEN
    )
  end
  local ok, server = pcall(httpd.listen, host:match "^%[(.*)%]$" or host, port)
  if not ok then
    server = not address and httpd.listen(host, 0) or error(server, 0)
  end
  if not (server.is_loopback or token) then
    server:close()
    errors.raise("argument", "%s can be reached from other computers; %s", address, refusal)
  end
  local url = ("http://%s:%d/"):format(host, server.port)
  return setmetatable({ server = server, site = site, token = token, host = host, url = url }, Web)
end

return web
