/* epaper.private.barcode: see types/barcode.lua. */
#include "binding/support.h"
#include "render/barcode.h"

static int barcode_encode(lua_State *L)
{
    static const char *const kinds[] = {
        [EPD_EAN13] = "ean13",
        [EPD_EAN8] = "ean8",
        [EPD_UPCA] = "upca",
        [EPD_CODE128] = "code128",
        [EPD_QR] = "qr",
        [EPD_DATAMATRIX] = "datamatrix",
        NULL,
    };
    epd_barcode_kind kind = (epd_barcode_kind)epd_lua_check_choice(L, 1, "kind", kinds);
    epd_bytes data = epd_lua_check_bytes(L, 2, "the data");
    epd_buffer *storage = epd_lua_push_scratch(L);
    epd_barcode barcode;
    epd_error err;
    if (!epd_barcode_encode(kind, data, storage, &barcode, &err))
        epd_lua_raise(L, &err);
    lua_pushlstring(L, (const char *)barcode.modules.data, barcode.modules.length);
    lua_pushinteger(L, barcode.columns);
    return 2;
}

static int barcode_paint(lua_State *L)
{
    epd_image *image = epd_lua_check_image(L, 1, "the image");
    epd_barcode barcode = {
        .modules = epd_lua_check_bytes(L, 2, "the modules"),
        .columns = epd_lua_check_int(L, 3, "columns", 1, EPD_IMAGE_MAX_SIDE),
    };
    int x = epd_lua_check_int(L, 4, "x", 0, EPD_IMAGE_MAX_SIDE);
    int y = epd_lua_check_int(L, 5, "y", 0, EPD_IMAGE_MAX_SIDE);
    int module_width = epd_lua_check_int(L, 6, "the module's width", 1, EPD_IMAGE_MAX_SIDE);
    int module_height = epd_lua_check_int(L, 7, "the module's height", 1, EPD_IMAGE_MAX_SIDE);
    epd_error err;
    if (!epd_barcode_paint(&barcode, image, x, y, module_width, module_height, &err))
        epd_lua_raise(L, &err);
    return 0;
}

EPD_EXPORT int luaopen_epaper_private_barcode(lua_State *L);

int luaopen_epaper_private_barcode(lua_State *L)
{
    static const luaL_Reg functions[] = {{"encode", barcode_encode}, {"paint", barcode_paint}, {0}};
    luaL_newlib(L, functions);
    return 1;
}
