/* A call into a panel, with the script's callbacks around it: the thermometer before, progress
 * during, and the warnings after. The panel is at index 1. */
#ifndef EPD_BINDING_PANEL_CALL_H
#define EPD_BINDING_PANEL_CALL_H

#include "binding/handles.h"

/* The user values of a panel. */
enum { EPD_PANEL_LINK = 1, EPD_PANEL_THERMOMETER, EPD_PANEL_ON_PROGRESS, EPD_PANEL_ON_WARNING };

typedef struct {
    lua_State *L;
    epd_panel_handle *handle;
    epd_display *display;
    bool callback_failed; /* its error is on top of the stack */
    epd_error err;
} epd_panel_call;

epd_panel_handle *epd_lua_check_panel(lua_State *L);

/* Runs Lua code, which may close anything: call it before borrowing images or strings. */
void epd_panel_call_thermometer(lua_State *L);

/* Nothing may raise between these. The second raises if `ok` is false. */
void epd_panel_call_begin(lua_State *L, epd_panel_call *call);
void epd_panel_call_finish(epd_panel_call *call, bool ok);

/* panel_open.c and panel_raw.c, for the class. The last pushes a method and returns 1, or 0. */
int epd_lua_open_panel(lua_State *L);
int epd_lua_panel_command(lua_State *L);
int epd_lua_push_step(lua_State *L, const epd_driver *driver, const char *name);

#endif
