-- The dates of an offer, as shop systems write them and as spreadsheets then rewrite them.
local dates = {}

local LAST_SECOND = { hour = 23, min = 59, sec = 59 }
local FIRST_SECOND = { hour = 0, min = 0, sec = 0 }

---@param rest string what follows the date
---@param is_end boolean
---@return table? time
local function time_of(rest, is_end)
  if rest == "" then
    return is_end and LAST_SECOND or FIRST_SECOND
  end
  local hour, minute, second, half = rest:upper():match "^[ T](%d%d?):(%d%d):?(%d?%d?) ?([AP]?)M?$"
  if not hour then
    return nil
  end
  hour = half == "" and tonumber(hour) or tonumber(hour) % 12 + (half == "P" and 12 or 0)
  return { hour = hour, min = tonumber(minute), sec = tonumber(second) or 0 }
end

---@param moments integer[] gets the moment, if there is such a day
---@param year string
---@param month string
---@param day string
---@param time table
local function add(moments, year, month, day, time)
  local date = { hour = time.hour, min = time.min, sec = time.sec }
  date.year = tonumber(#year == 2 and "20" .. year or year)
  date.month, date.day = tonumber(month), tonumber(day)
  -- A 32-bit system's clock ends in 2038, and os.time moves 31 June into July.
  local ok, moment = pcall(os.time, date)
  if not ok then
    moments[#moments + 1] = date.year > 2000 and math.maxinteger or 0
  elseif date.month == tonumber(month) and date.day == tonumber(day) then
    moments[#moments + 1] = moment
  end
end

---@param cell string
---@param is_end boolean a day without a time then lasts to its end
---@return integer[] moments in local time: none for no date, two for one such as 03/04/2027
function dates.readings(cell, is_end)
  local moments = {}
  local first, mark, second, third, rest = cell:match "^(%d%d?%d?%d?)([./-])(%d%d?)%2(%d+)(.*)$"
  local time = first and #third <= 4 and time_of(rest, is_end)
  if time and #first == 4 then
    add(moments, first, second, third, time)
  elseif time and (#third == 2 or #third == 4) then
    add(moments, third, second, first, time)
    if mark ~= "." then
      add(moments, third, first, second, time)
    end
  end
  return moments
end

return dates
