/* epaper.image and the Image class: making pictures, and their pixels. */
#include "binding/image.h"

#include <string.h>

#include "binding/core.h"

int epd_lua_return_image(lua_State *L, bool made, const epd_error *err)
{
    if (!made)
        epd_lua_raise(L, err);
    epd_lua_report_image(L, lua_touserdata(L, -1));
    return 1;
}

static int image_new(lua_State *L)
{
    int width = epd_lua_check_int(L, 1, "width", 1, EPD_IMAGE_MAX_SIDE);
    int height = epd_lua_check_int(L, 2, "height", 1, EPD_IMAGE_MAX_SIDE);
    uint8_t color = lua_isnoneornil(L, 3) ? EPD_WHITE : epd_lua_check_color(L, 3, "color");
    epd_image *out = epd_lua_push_image(L);
    epd_error err;
    return epd_lua_return_image(L, epd_image_create(out, width, height, color, &err), &err);
}

static int image_from_pixels(lua_State *L)
{
    int width = epd_lua_check_int(L, 1, "width", 1, EPD_IMAGE_MAX_SIDE);
    int height = epd_lua_check_int(L, 2, "height", 1, EPD_IMAGE_MAX_SIDE);
    epd_bytes pixels = epd_lua_check_bytes(L, 3, "pixels");
    const epd_image source = {width, height, (uint8_t *)pixels.data};
    if (pixels.length != epd_image_area(&source))
        epd_lua_fail(L, EPD_E_ARGUMENT, "a picture of %dx%d takes %zu bytes, one a pixel, not %zu",
                     width, height, epd_image_area(&source), pixels.length);
    epd_image *out = epd_lua_push_image(L);
    epd_error err;
    return epd_lua_return_image(L, epd_image_copy(out, &source, &err), &err);
}

static int image_copy(lua_State *L)
{
    lua_settop(L, 1);
    epd_image *out = epd_lua_push_image(L);
    epd_error err;
    return epd_lua_return_image(L, epd_image_copy(out, epd_lua_self_image(L), &err), &err);
}

static int image_pixels(lua_State *L)
{
    const epd_image *image = epd_lua_self_image(L);
    lua_pushlstring(L, (const char *)image->pixels, epd_image_area(image));
    return 1;
}

static uint8_t *check_pixel(lua_State *L)
{
    const epd_image *image = epd_lua_self_image(L);
    int x = epd_lua_check_int(L, 2, "x", 0, image->width - 1);
    int y = epd_lua_check_int(L, 3, "y", 0, image->height - 1);
    return epd_image_row(image, y) + x;
}

static int image_get(lua_State *L)
{
    lua_pushinteger(L, *check_pixel(L));
    return 1;
}

static int image_set(lua_State *L)
{
    uint8_t *pixel = check_pixel(L);
    *pixel = epd_lua_check_color(L, 4, "color");
    lua_settop(L, 1);
    return 1;
}

static int image_close(lua_State *L)
{
    epd_image_free(epd_lua_check_object(L, 1, EPD_LUA_IMAGE, "self"));
    return 0;
}

static int image_equal(lua_State *L)
{
    const epd_image *a = luaL_testudata(L, 1, EPD_LUA_IMAGE);
    const epd_image *b = luaL_testudata(L, 2, EPD_LUA_IMAGE);
    lua_pushboolean(L, a && b && epd_image_equal(a, b));
    return 1;
}

static int image_tostring(lua_State *L)
{
    const epd_image *image = epd_lua_check_object(L, 1, EPD_LUA_IMAGE, "self");
    if (image->pixels)
        lua_pushfstring(L, EPD_LUA_IMAGE " (%dx%d)", image->width, image->height);
    else
        lua_pushliteral(L, EPD_LUA_IMAGE " (closed)");
    return 1;
}

static int image_property(lua_State *L, const char *key)
{
    bool is_width = strcmp(key, "width") == 0;
    if (!is_width && strcmp(key, "height") != 0)
        return 0;
    const epd_image *image = epd_lua_self_image(L);
    lua_pushinteger(L, is_width ? image->width : image->height);
    return 1;
}

void epd_lua_add_image(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"new", image_new},
        {"from_pixels", image_from_pixels},
        {"load", epd_lua_image_load},
        {"decode", epd_lua_image_decode},
        {0},
    };
    static const luaL_Reg methods[] = {
        {"close", image_close},
        {"copy", image_copy},
        {"pixels", image_pixels},
        {"get", image_get},
        {"set", image_set},
        {"encode", epd_lua_image_encode},
        {"save", epd_lua_image_save},
        {"fit", epd_lua_image_fit},
        {"rotate", epd_lua_image_rotate},
        {"flip", epd_lua_image_flip},
        {"crop", epd_lua_image_crop},
        {"invert", epd_lua_image_invert},
        {"adjust", epd_lua_image_adjust},
        {"dither", epd_lua_image_dither},
        {"prepare", epd_lua_image_prepare},
        {"fill", epd_lua_image_fill},
        {"line", epd_lua_image_line},
        {"rectangle", epd_lua_image_rectangle},
        {"circle", epd_lua_image_circle},
        {"paste", epd_lua_image_paste},
        {0},
    };
    static const luaL_Reg metamethods[] = {
        {"__eq", image_equal},
        {"__tostring", image_tostring},
        {0},
    };
    static const epd_lua_class class = {
        .name = EPD_LUA_IMAGE,
        .methods = methods,
        .metamethods = metamethods,
        .property = image_property,
        .release = image_close,
    };
    epd_lua_define_class(L, &class);
    luaL_newlib(L, functions);
    lua_setfield(L, -2, "image");
}
