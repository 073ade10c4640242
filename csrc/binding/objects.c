/* Classes, and the two kinds of object that every module handles: images and scratch buffers. */
#include "binding/support.h"

#include <string.h>

#define SCRATCH "epaper.Scratch"

static int object_index(lua_State *L)
{
    const epd_lua_class *class = lua_touserdata(L, lua_upvalueindex(2));
    lua_settop(L, 2);
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) != LUA_TNIL)
        return 1;
    bool may_be_property = class->property && lua_type(L, 2) == LUA_TSTRING;
    return may_be_property ? class->property(L, lua_tostring(L, 2)) : 0;
}

static int object_newindex(lua_State *L)
{
    epd_lua_fail(L, EPD_E_ARGUMENT, "cannot set \"%.60s\": this object's fields are read-only",
                 luaL_tolstring(L, 2, NULL));
}

/* The metatable is registered last, so that running out of memory leaves no half-made class. */
void epd_lua_define_class(lua_State *L, const epd_lua_class *class)
{
    /* When a module is loaded again, its living objects must stay members of their class. */
    bool is_defined = luaL_getmetatable(L, class->name) != LUA_TNIL;
    lua_pop(L, 1);
    if (is_defined)
        return;
    lua_newtable(L);
    if (class->metamethods)
        luaL_setfuncs(L, class->metamethods, 0);
    const luaL_Reg common[] = {
        {"__gc", class->release},
        {"__close", class->release},
        {"__newindex", object_newindex},
        {0},
    };
    luaL_setfuncs(L, common, 0);
    lua_pushstring(L, class->name);
    lua_setfield(L, -2, "__name");
    lua_pushstring(L, class->name);
    lua_setfield(L, -2, "__metatable");

    lua_newtable(L);
    if (class->methods)
        luaL_setfuncs(L, class->methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, "__methods"); /* for the REPL's completion and help */
    lua_pushlightuserdata(L, (void *)class);
    lua_pushcclosure(L, object_index, 2);
    lua_setfield(L, -2, "__index");
    lua_setfield(L, LUA_REGISTRYINDEX, class->name);
}

void *epd_lua_new_object(lua_State *L, const char *class_name, size_t size, int user_values)
{
    void *object = lua_newuserdatauv(L, size, user_values);
    memset(object, 0, size);
    luaL_setmetatable(L, class_name);
    return object;
}

void *epd_lua_check_object(lua_State *L, int index, const char *class_name, const char *what)
{
    void *object = luaL_testudata(L, index, class_name);
    if (!object) {
        bool is_path = strcmp(class_name, EPD_LUA_IMAGE) == 0 && lua_type(L, index) == LUA_TSTRING;
        const char *hint = strcmp(what, "self") == 0 ? " (call methods with a colon)"
                           : is_path                 ? " (epaper.image.load reads a file)"
                                                     : "";
        epd_error expected;
        epd_error_set(&expected, EPD_E_ARGUMENT, "an %s%s", class_name, hint);
        epd_lua_expected(L, index, what, expected.message);
    }
    return object;
}

static int scratch_release(lua_State *L)
{
    epd_buffer_free(luaL_checkudata(L, 1, SCRATCH));
    return 0;
}

epd_buffer *epd_lua_push_scratch(lua_State *L)
{
    static const epd_lua_class class = {.name = SCRATCH, .release = scratch_release};
    epd_lua_define_class(L, &class);
    epd_buffer *buffer = epd_lua_new_object(L, SCRATCH, sizeof *buffer, 0);
    lua_toclose(L, -1);
    return buffer;
}

epd_image *epd_lua_push_image(lua_State *L)
{
    return epd_lua_new_object(L, EPD_LUA_IMAGE, sizeof(epd_image), 0);
}

/* In generational mode, which the interpreter starts in, an image that has outlived two steps waits
 * for Lua's own heap to double, and pixels do not count towards that. So after every so many pixels
 * comes a full collection; the allowance grows with the heap, which keeps the cost linear. */
static void collect_when_due(lua_State *L, const epd_image *image)
{
    enum { ALLOWANCE = 16 << 20, ALLOWANCE_PER_KIBIBYTE = 8 << 10 };
    static const char PIXELS_MADE = 0; /* its address is a key in the registry */
    lua_rawgetp(L, LUA_REGISTRYINDEX, &PIXELS_MADE);
    lua_Integer made = lua_tointeger(L, -1) + (lua_Integer)epd_image_bytes(image);
    lua_pop(L, 1);
    bool is_due = lua_gc(L, LUA_GCISRUNNING) == 1 &&
                  made > ALLOWANCE + (lua_Integer)lua_gc(L, LUA_GCCOUNT) * ALLOWANCE_PER_KIBIBYTE;
    lua_pushinteger(L, is_due ? 0 : made);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &PIXELS_MADE);
    if (is_due)
        lua_gc(L, LUA_GCCOLLECT);
}

void epd_lua_report_image(lua_State *L, const epd_image *image)
{
    collect_when_due(L, image);
    int kibibytes = (int)(epd_image_bytes(image) / 1024);
    if (kibibytes > 0 && lua_gc(L, LUA_GCISRUNNING) == 1)
        lua_gc(L, LUA_GCSTEP, kibibytes);
}

epd_image *epd_lua_check_image(lua_State *L, int index, const char *what)
{
    epd_image *image = epd_lua_check_object(L, index, EPD_LUA_IMAGE, what);
    if (!image->pixels)
        epd_lua_fail(L, EPD_E_CLOSED, "%s is a closed image", what);
    return image;
}

int epd_lua_return_image(lua_State *L, bool made, const epd_error *err)
{
    if (!made)
        epd_lua_raise(L, err);
    epd_lua_report_image(L, lua_touserdata(L, -1));
    return 1;
}
