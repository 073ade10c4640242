/* epaper.private.json: reading JSON, with jansson. */
#include <jansson.h>

#include "binding/support.h"

/* NOLINTNEXTLINE(misc-no-recursion): jansson limits the depth */
static void push_value(lua_State *L, json_t *value)
{
    luaL_checkstack(L, 3, "JSON");
    if (json_is_object(value)) {
        lua_createtable(L, 0, (int)json_object_size(value));
        for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
            push_value(L, json_object_iter_value(at));
            lua_setfield(L, -2, json_object_iter_key(at));
        }
    } else if (json_is_array(value)) {
        lua_createtable(L, (int)json_array_size(value), 0);
        for (size_t i = 0; i < json_array_size(value); i++) {
            push_value(L, json_array_get(value, i));
            lua_rawseti(L, -2, (lua_Integer)i + 1);
        }
    } else if (json_is_string(value)) {
        lua_pushlstring(L, json_string_value(value), json_string_length(value));
    } else if (json_is_integer(value)) {
        lua_pushinteger(L, json_integer_value(value));
    } else if (json_is_real(value)) {
        lua_pushnumber(L, json_real_value(value));
    } else if (json_is_boolean(value)) {
        lua_pushboolean(L, json_is_true(value));
    } else {
        lua_pushnil(L);
    }
}

static int convert(lua_State *L)
{
    push_value(L, lua_touserdata(L, 1));
    return 1;
}

static int json_decode(lua_State *L)
{
    epd_bytes text = epd_lua_check_bytes(L, 1, "the text");
    json_error_t problem;
    json_t *value = json_loadb((const char *)text.data, text.length, JSON_ALLOW_NUL, &problem);
    if (!value) {
        lua_pushnil(L);
        lua_pushstring(L, problem.text);
        return 2;
    }
    /* Protected, so that the value is freed even if Lua runs out of memory. */
    lua_pushcfunction(L, convert);
    lua_pushlightuserdata(L, value);
    bool ok = lua_pcall(L, 1, 1, 0) == LUA_OK;
    json_decref(value);
    return ok ? 1 : lua_error(L);
}

EPD_EXPORT int luaopen_epaper_private_json(lua_State *L);

int luaopen_epaper_private_json(lua_State *L)
{
    luaL_newlib(L, ((const luaL_Reg[]){{"decode", json_decode}, {0}}));
    return 1;
}
