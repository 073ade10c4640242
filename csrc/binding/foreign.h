#ifndef EPD_BINDING_FOREIGN_H
#define EPD_BINDING_FOREIGN_H

#include <lua.h>

#include "format/decode.h"

/* It may run Lua code, but never raises. */
epd_foreign_reader epd_lua_foreign_reader(lua_State *L);

#endif
