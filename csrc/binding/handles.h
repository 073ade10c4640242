/* Links and panels as Lua sees them. A link drives one panel at a time, and closes it first. */
#ifndef EPD_BINDING_HANDLES_H
#define EPD_BINDING_HANDLES_H

#include "binding/core.h"
#include "driver/display.h"
#include "sim/link.h"

#define EPD_LUA_LINK "epaper.Link"
#define EPD_LUA_PANEL "epaper.Panel"

typedef struct epd_panel_handle epd_panel_handle;

typedef struct {
    epd_link *link; /* NULL when closed */
    epd_panel_handle *panel;
    bool is_in_call; /* so a callback must leave it alone */
} epd_link_handle;

struct epd_panel_handle {
    epd_display *display; /* NULL when closed */
    epd_link_handle *link;
};

/* Both raise if it is closed; the second also if a callback of a call on it is running. */
epd_link_handle *epd_lua_check_link(lua_State *L, int index, const char *what);
epd_link_handle *epd_lua_check_idle_link(lua_State *L, int index, const char *what);
epd_link_handle *epd_lua_push_link(lua_State *L);

/* Every use of a link stands between these, and must not raise there. */
void epd_link_handle_enter(epd_link_handle *handle);
void epd_link_handle_leave(epd_link_handle *handle);

/* Leaves the handle closed even if the power-off fails. */
bool epd_panel_handle_close(epd_panel_handle *handle, epd_error *err);

void epd_lua_push_facts(lua_State *L, const epd_facts *facts);

/* sim.c: what only a simulated link has. */
epd_sim *epd_lua_check_sim(lua_State *L, int index);
int epd_lua_sim_glass(lua_State *L);
int epd_lua_sim_violations(lua_State *L);
int epd_lua_sim_status(lua_State *L);
int epd_lua_sim_inject(lua_State *L);

#endif
