/* epaper.image and the Image class. */
#include "binding/core.h"

#include <string.h>

static int image_new(lua_State *L)
{
    int width = epd_lua_check_int(L, 1, "width", 1, EPD_IMAGE_MAX_SIDE);
    int height = epd_lua_check_int(L, 2, "height", 1, EPD_IMAGE_MAX_SIDE);
    uint8_t color = lua_isnoneornil(L, 3) ? EPD_WHITE : epd_lua_check_color(L, 3, "color");
    epd_image *image = epd_lua_push_image(L);
    epd_error err;
    if (!epd_image_create(image, width, height, color, &err))
        epd_lua_raise(L, &err);
    epd_lua_report_image(L, image);
    return 1;
}

static int image_close(lua_State *L)
{
    epd_image_free(epd_lua_check_object(L, 1, EPD_LUA_IMAGE, "self"));
    return 0;
}

static int image_property(lua_State *L, const char *key)
{
    bool is_width = strcmp(key, "width") == 0;
    if (!is_width && strcmp(key, "height") != 0)
        return 0;
    const epd_image *image = epd_lua_check_image(L, 1, "self");
    lua_pushinteger(L, is_width ? image->width : image->height);
    return 1;
}

void epd_lua_add_image(lua_State *L)
{
    static const luaL_Reg methods[] = {{"close", image_close}, {0}};
    static const luaL_Reg functions[] = {{"new", image_new}, {0}};
    static const epd_lua_class class = {
        .name = EPD_LUA_IMAGE,
        .methods = methods,
        .property = image_property,
        .release = image_close,
    };
    epd_lua_define_class(L, &class);
    luaL_newlib(L, functions);
    lua_setfield(L, -2, "image");
}
