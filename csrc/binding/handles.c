#include "binding/handles.h"

#include "link/recorder.h"

epd_link_handle *epd_lua_push_link(lua_State *L)
{
    return epd_lua_new_object(L, EPD_LUA_LINK, sizeof(epd_link_handle), 0);
}

epd_link_handle *epd_lua_check_link(lua_State *L, int index, const char *what)
{
    epd_link_handle *handle = epd_lua_check_object(L, index, EPD_LUA_LINK, what);
    if (!handle->link)
        epd_lua_fail(L, EPD_E_CLOSED, "the link is closed");
    return handle;
}

epd_link_handle *epd_lua_check_idle_link(lua_State *L, int index, const char *what)
{
    epd_link_handle *handle = epd_lua_check_link(L, index, what);
    if (handle->is_in_call)
        epd_lua_fail(L, EPD_E_IN_USE,
                     "a callback cannot use the link of the update that it reports on");
    return handle;
}

void epd_link_handle_enter(epd_link_handle *handle)
{
    epd_signals_enter();
    handle->is_in_call = true;
}

void epd_link_handle_leave(epd_link_handle *handle)
{
    if (handle->link)
        epd_recorder_flush(handle->link);
    handle->is_in_call = false;
    epd_signals_leave();
}

bool epd_panel_handle_close(epd_panel_handle *handle, epd_error *err)
{
    epd_link_handle *link = handle->link;
    bool ok = true;
    if (link) {
        epd_link_handle_enter(link);
        ok = epd_display_power_off(handle->display, err);
        link->panel = NULL;
        epd_link_handle_leave(link);
    }
    epd_display_free(handle->display);
    *handle = (epd_panel_handle){0};
    return ok;
}
