/* epaper.private.thai: where Thai words end, by libthai's dictionary. */
#include <string.h>
#include <thai/thbrk.h>

#include "binding/support.h"

static int thai_breaks(lua_State *L)
{
    const char *text = epd_lua_check_text(L, 1, "the text");
    size_t room = strlen(text);
    int *places = lua_newuserdatauv(L, room * sizeof *places, 0);
    int count = th_brk_find_breaks(NULL, (const thchar_t *)text, places, room);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushboolean(L, true);
        lua_rawseti(L, -2, places[i]);
    }
    return 1;
}

EPD_EXPORT int luaopen_epaper_private_thai(lua_State *L);

int luaopen_epaper_private_thai(lua_State *L)
{
    luaL_newlib(L, ((const luaL_Reg[]){{"breaks", thai_breaks}, {0}}));
    return 1;
}
