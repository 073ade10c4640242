/* epaper.private.charset: decoders from other encodings to UTF-8. */
#include "binding/support.h"
#include "format/charset.h"

#define DECODER "epaper.Decoder"

static epd_charset *check_decoder(lua_State *L)
{
    return epd_lua_check_object(L, 1, DECODER, "the decoder");
}

static int decoder_decode(lua_State *L)
{
    epd_charset *charset = check_decoder(L);
    epd_bytes input = epd_lua_check_bytes(L, 2, "the input");
    epd_buffer *text = epd_lua_push_scratch(L);
    if (!charset->is_open)
        epd_lua_fail(L, EPD_E_CLOSED, "the decoder is closed");
    epd_error err;
    if (!epd_charset_decode(charset, &input, text, &err))
        epd_lua_raise(L, &err);
    lua_pushlstring(L, (const char *)text->data, text->length);
    lua_pushlstring(L, (const char *)input.data, input.length);
    return 2;
}

static int decoder_close(lua_State *L)
{
    epd_charset_close(check_decoder(L));
    return 0;
}

static int decoder_tostring(lua_State *L)
{
    lua_pushfstring(L, DECODER " (%s)", check_decoder(L)->is_open ? "open" : "closed");
    return 1;
}

static int charset_decoder(lua_State *L)
{
    const char *encoding = epd_lua_check_text(L, 1, "the encoding");
    epd_charset *charset = epd_lua_new_object(L, DECODER, sizeof *charset, 0);
    epd_error err;
    if (!epd_charset_open(charset, encoding, &err))
        epd_lua_raise(L, &err);
    return 1;
}

EPD_EXPORT int luaopen_epaper_private_charset(lua_State *L);

int luaopen_epaper_private_charset(lua_State *L)
{
    static const luaL_Reg methods[] = {{"decode", decoder_decode}, {"close", decoder_close}, {0}};
    static const luaL_Reg metamethods[] = {{"__tostring", decoder_tostring}, {0}};
    static const epd_lua_class class = {
        .name = DECODER,
        .methods = methods,
        .metamethods = metamethods,
        .release = decoder_close,
    };
    static const luaL_Reg functions[] = {{"decoder", charset_decoder}, {0}};
    epd_lua_define_class(L, &class);
    luaL_newlib(L, functions);
    return 1;
}
