---@meta

---@class epaper.private.pixbuf
---@field reader lightuserdata an epd_foreign_reader, for the core
