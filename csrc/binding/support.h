/* What all bindings share: raising error objects, checking arguments, and making classes. */
#ifndef EPD_BINDING_SUPPORT_H
#define EPD_BINDING_SUPPORT_H

#include <lauxlib.h>
#include <lua.h>

#include "base/buffer.h"
#include "base/field.h"
#include "image/image.h"

#define EPD_EXPORT __attribute__((visibility("default")))

/* Errors: a table with `code` and `message`. */
void epd_lua_push_error_metatable(lua_State *L);
_Noreturn void epd_lua_raise(lua_State *L, const epd_error *err);
_Noreturn void epd_lua_fail(lua_State *L, epd_code code, const char *format, ...) EPD_PRINTF(3);

/* Arguments. `what` names the value in the message. */
_Noreturn void epd_lua_expected(lua_State *L, int index, const char *what, const char *expected);
int epd_lua_check_int(lua_State *L, int index, const char *what, int min, int max);
double epd_lua_check_real(lua_State *L, int index, const char *what, double min, double max);
int epd_lua_check_choice(lua_State *L, int index, const char *what, const char *const *choices);
epd_bytes epd_lua_check_bytes(lua_State *L, int index, const char *what);
const char *epd_lua_check_text(lua_State *L, int index, const char *what); /* no zero bytes */

/* Fills structs from the table (or nil) at `index`. A key that no list knows is an error. */
typedef struct {
    const epd_field *fields; /* may be NULL */
    void *target;
} epd_lua_options;
void epd_lua_read_option_sets(lua_State *L, int index, const epd_lua_options *sets, size_t count);
void epd_lua_read_options(lua_State *L, int index, const epd_field *fields, void *target);

/* Pushes an option's value, or nil, and returns whether there is one. */
bool epd_lua_push_option(lua_State *L, int index, const char *name);

/* Classes. Methods live apart from the metamethods, so that __gc is out of a script's reach. */
typedef struct {
    const char *name;
    const luaL_Reg *methods;
    const luaL_Reg *metamethods; /* may be NULL */
    /* Pushes the property `key` of the object at index 1 and returns 1, or returns 0. */
    int (*property)(lua_State *L, const char *key);
    lua_CFunction release; /* __gc and __close; must accept a closed object */
} epd_lua_class;
void epd_lua_define_class(lua_State *L, const epd_lua_class *class);

/* Pushes a zeroed, and so closed, object: do this before acquiring what it will hold. */
void *epd_lua_new_object(lua_State *L, const char *class_name, size_t size, int user_values);
void *epd_lua_check_object(lua_State *L, int index, const char *class_name, const char *what);

/* Pushes an empty buffer that is freed when the calling function returns or raises. */
epd_buffer *epd_lua_push_scratch(lua_State *L);

/* Images. Fill the pushed image, then report it, since the collector cannot see its pixels. */
#define EPD_LUA_IMAGE "epaper.Image"
epd_image *epd_lua_push_image(lua_State *L);
void epd_lua_report_image(lua_State *L, const epd_image *image);
epd_image *epd_lua_check_image(lua_State *L, int index, const char *what);

/* Ends a function whose new image is on top of the stack: returns that, or raises. */
int epd_lua_return_image(lua_State *L, bool made, const epd_error *err);

/* Colours: a grey from 0 to 255, an ink's name, "accent" or "#rrggbb". */
epd_color epd_lua_check_color(lua_State *L, int index, const char *what);
void epd_lua_push_color(lua_State *L, epd_color color);

/* The image at `index`, made able to hold this colour. */
epd_image *epd_lua_check_canvas(lua_State *L, int index, const char *what, epd_color color);

/* Between a palette and the keys `inks` and `ink_colors` of a table, which may have neither. */
epd_palette epd_lua_read_palette(lua_State *L, int table);
void epd_lua_push_inks(lua_State *L, const epd_palette *palette);
void epd_lua_push_ink_colors(lua_State *L, const epd_palette *palette); /* nil for a grey one */

#endif
