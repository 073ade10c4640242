/* The parts of epaper.private.core. Each adds its functions to the table on top of the stack. */
#ifndef EPD_BINDING_CORE_H
#define EPD_BINDING_CORE_H

#include "binding/support.h"

void epd_lua_add_image(lua_State *L);
void epd_lua_add_system(lua_State *L);

#endif
