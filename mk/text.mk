# Fontconfig keeps process-wide data that it would leak each time Lua unloaded it.
LIBS_text += -Wl,-z,nodelete
