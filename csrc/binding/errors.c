/* The error object, which the Lua layer raises too. */
#include "binding/support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int error_tostring(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_getfield(L, 1, "message");
    return 1;
}

/* So that `"failed: " .. err` works as it does with a plain message. */
static int error_concat(lua_State *L)
{
    lua_settop(L, 2);
    luaL_tolstring(L, 1, NULL);
    luaL_tolstring(L, 2, NULL);
    lua_concat(L, 2);
    return 1;
}

void epd_lua_push_error_metatable(lua_State *L)
{
    static const luaL_Reg metamethods[] = {
        {"__tostring", error_tostring},
        {"__concat", error_concat},
        {0},
    };
    luaL_newmetatable(L, "epaper.Error");
    luaL_setfuncs(L, metamethods, 0);
}

void epd_lua_raise(lua_State *L, const epd_error *err)
{
    luaL_checkstack(L, 4, NULL);
    lua_createtable(L, 0, 2);
    lua_pushstring(L, epd_code_name(err->code));
    lua_setfield(L, -2, "code");
    lua_pushstring(L, err->message);
    lua_setfield(L, -2, "message");
    epd_lua_push_error_metatable(L);
    lua_setmetatable(L, -2);
    lua_error(L);
    abort(); /* lua_error does not return, but is not declared so */
}

void epd_lua_fail(lua_State *L, epd_code code, const char *format, ...)
{
    epd_error err = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err.message, sizeof err.message, format, arguments);
    va_end(arguments);
    epd_lua_raise(L, &err);
}

void epd_lua_expected(lua_State *L, int index, const char *what, const char *expected)
{
    int type = lua_type(L, index);
    if (type == LUA_TSTRING)
        epd_lua_fail(L, EPD_E_ARGUMENT, "%s must be %s, not \"%.60s\"", what, expected,
                     lua_tostring(L, index));
    const char *found = lua_isnoneornil(L, index) ? "nil"
                        : type == LUA_TNUMBER     ? luaL_tolstring(L, index, NULL)
                                              : lua_pushfstring(L, "a %s", lua_typename(L, type));
    epd_lua_fail(L, EPD_E_ARGUMENT, "%s must be %s, not %s", what, expected, found);
}
