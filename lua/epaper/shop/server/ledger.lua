-- What the server keeps in the database: the history, what it needs after a restart, and what the
-- commands `status` and `confirm` read and write.
local database = require "epaper.history.database"
local process = require "epaper.private.process"
local spans = require "epaper.history.spans"

---@alias epaper.shop.Kind "state"|"label"|"accepted"|"held"|"confirmed"|"origin"|"problems"

---@class epaper.shop.Ledger: epaper.service.Part
---@field package connection epaper.private.Database
---@field package names epaper.shop.Names
---@field package log? epaper.shop.Log
---@field package unwritten table<epaper.shop.Kind, table<string, string|false>>
---@field package shown { display: string, state: epaper.shop.State }[] yet to be written
---@field package retry_at number
---@field package lock? epaper.private.Descriptor held while what is written can be trusted
local Ledger = {}
Ledger.__index = Ledger

local RETRY_SECONDS, MOST_UNWRITTEN = 5, 100000

---@param kind epaper.shop.Kind
---@return table<string, string> values by name
function Ledger:all(kind)
  local sql, values = "SELECT name, value FROM server WHERE shop = ? AND kind = ?", {}
  for _, row in ipairs(self.connection:run(sql, self.names.shop, kind)) do
    values[row.name] = row.value
  end
  return values
end

---It is written by the next commit.
---@param kind epaper.shop.Kind
---@param name string
---@param value? string
function Ledger:set(kind, name, value)
  self.unwritten[kind] = self.unwritten[kind] or {}
  self.unwritten[kind][name] = value or false
end

---@param display string
---@param state epaper.shop.State with something that it has `shown`
function Ledger:add_history(display, state)
  self.shown[math.min(#self.shown + 1, MOST_UNWRITTEN)] = { display = display, state = state }
end

---@param facts epaper.shop.Facts
---@param from? integer
---@return string? warning
function Ledger:check_reduction(facts, from)
  local ok, warning = pcall(spans.check_reduction, self.connection, self.names.shop, facts, from)
  return ok and warning or nil
end

---@param display string
---@param state epaper.shop.State
function Ledger:write_history(display, state)
  local place = { shop = self.names.shop, display = display, simulated = state.simulated }
  local is_live = state.state ~= "offline"
  local last = (state.earlier or not is_live) and spans.last(self.connection, place.shop, display)
  local known_until = last and (last.shown_until or last.shown_from) or 0
  for _, shown in ipairs(state.earlier or {}) do
    if (shown.since or 0) > known_until then
      spans.add(self.connection, place, shown, shown.since)
    end
  end
  if is_live or (state.shown.since or 0) > known_until then
    spans.add(self.connection, place, state.shown, state.shown.since)
  end
end

function Ledger:commit()
  local connection, shop = self.connection, self.names.shop
  database.transact(connection, function()
    for kind, values in pairs(self.unwritten) do
      for name, value in pairs(values) do
        if value then
          local sql = "INSERT INTO server VALUES (?, ?, ?, ?4) ON CONFLICT DO UPDATE SET value = ?4"
          connection:run(sql, shop, kind, name, { value })
        else
          connection:run(
            "DELETE FROM server WHERE shop = ? AND kind = ? AND name = ?",
            shop,
            kind,
            name
          )
        end
      end
    end
    for _, entry in ipairs(self.shown) do
      self:write_history(entry.display, entry.state)
    end
  end)
  self.unwritten, self.shown = {}, {}
end

---@return string
function Ledger:lock_path()
  return self.names.folder .. "/states.lock"
end

---@return boolean is_current a server runs, and has written all that it knows
function Ledger:is_current()
  return process.is_locked(self:lock_path())
end

---A full disk must not keep a price off the shelf.
function Ledger:step()
  if self.lock and not (next(self.unwritten) or self.shown[1]) or process.now() < self.retry_at then
    return
  end
  local ok, failure = pcall(function()
    self:commit()
    self.lock = self.lock or process.lock(self:lock_path())
  end)
  if ok then
    return self.log:settle("database", "the history is written again")
  end
  local _ <close> = self.lock
  self.lock, self.retry_at = nil, process.now() + RETRY_SECONDS
  self.log:trouble("database", "nothing is being recorded: " .. tostring(failure))
end

function Ledger:__close()
  local _ <close> = self.lock
  self.connection:close()
end

---@param names epaper.shop.Names
---@param log? epaper.shop.Log the server's
---@return epaper.shop.Ledger
return function(names, log)
  local self = { connection = database.open(), names = names, log = log, retry_at = 0 }
  self.unwritten, self.shown = {}, {}
  return setmetatable(self, Ledger)
end
