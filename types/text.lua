---@meta

---Shaped text, at no size yet. Sizes are pixels an em.
---@class epaper.private.Paragraph
local Paragraph = {}

---@alias epaper.private.TextOutcome
---| "whole"
---| "split" # a word was broken
---| "cut" # it ends in an ellipsis
---| "no room"

---Finds the largest size at which the text stays whole in a frame; failing that, the smallest.
---@param largest integer
---@param smallest integer
---@param width integer
---@param height integer
---@param lines integer
---@return integer width
---@return integer height
---@return integer size
---@return epaper.private.TextOutcome
function Paragraph:fit(largest, smallest, width, height, lines) end

---Paints the lines that `fit` found for this size and frame.
---@param size integer
---@param image epaper.Image
---@param color integer
---@param x integer
---@param y integer
---@param width integer
---@param height integer
---@param lines integer
---@param align "start"|"left"|"center"|"right"
---@param strike? boolean
function Paragraph:paint(size, image, color, x, y, width, height, lines, align, strike) end

---Measures the ink of the text as one line.
---@param size integer
---@return integer width
---@return integer above the baseline
---@return integer below
function Paragraph:ink(size) end

---Paints the text as one line whose ink starts at x.
---@param size integer
---@param image epaper.Image
---@param color integer
---@param x integer
---@param baseline integer
function Paragraph:stamp(size, image, color, x, baseline) end

---@class epaper.private.text
local text = {}

---@param content string UTF-8
---@param levels integer glyphs are smooth when it is more than 2
---@param font? string a family or a file
---@param language? string
---@param bold? boolean
---@param italic? boolean
---@return epaper.private.Paragraph
function text.shape(content, levels, font, language, bold, italic) end

return text
