/* Loads the optional module that reads further picture formats, when the first such file comes. */
#include "binding/foreign.h"

#include "binding/support.h"

static int find_reader(lua_State *L)
{
    lua_getglobal(L, "require");
    lua_pushliteral(L, "epaper.base.optional");
    lua_call(L, 1, 1);
    lua_pushliteral(L, "pixbuf");
    lua_pushfstring(L, "read %s files", (const char *)lua_touserdata(L, 1));
    lua_call(L, 2, 1);
    lua_getfield(L, -1, "reader");
    return 1;
}

static bool decode(void *L, const char *format, epd_image *out, epd_bytes file,
                   const epd_destination *destination, epd_error *err)
{
    lua_pushcfunction(L, find_reader);
    lua_pushlightuserdata(L, (void *)format);
    const epd_foreign_reader *reader =
        lua_pcall(L, 1, 1, 0) == LUA_OK ? lua_touserdata(L, -1) : NULL;
    if (!reader) {
        if (lua_istable(L, -1)) {
            lua_getfield(L, -1, "message");
            lua_remove(L, -2);
        }
        epd_error_set(err, EPD_E_UNSUPPORTED, "%s",
                      lua_isstring(L, -1) ? lua_tostring(L, -1) : format);
    }
    lua_pop(L, 1);
    return reader && reader->decode(reader->context, format, out, file, destination, err);
}

epd_foreign_reader epd_lua_foreign_reader(lua_State *L)
{
    return (epd_foreign_reader){decode, L};
}
