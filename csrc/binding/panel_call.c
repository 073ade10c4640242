#include "binding/panel_call.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

epd_panel_handle *epd_lua_check_panel(lua_State *L)
{
    epd_panel_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_PANEL, "self");
    if (!handle->display)
        epd_lua_fail(L, EPD_E_CLOSED, "the panel is closed");
    return handle;
}

static int call_thermometer(lua_State *L)
{
    lua_call(L, 0, 1);
    epd_lua_check_real(L, -1, "its result", EPD_COLDEST, EPD_WARMEST);
    return 1;
}

/* Looks at the error on top: ours for Ctrl-C, or the words of Lua's own interpreter. */
static bool is_interruption(lua_State *L)
{
    if (lua_type(L, -1) == LUA_TSTRING)
        return strstr(lua_tostring(L, -1), "interrupted!") != NULL;
    if (!lua_istable(L, -1))
        return false;
    lua_pushliteral(L, "code");
    bool is_so =
        lua_rawget(L, -2) == LUA_TSTRING && strcmp(lua_tostring(L, -1), "interrupted") == 0;
    lua_pop(L, 1);
    return is_so;
}

void epd_panel_call_thermometer(lua_State *L)
{
    int top = lua_gettop(L);
    epd_lua_check_panel(L);
    lua_pushcfunction(L, call_thermometer);
    if (lua_getiuservalue(L, 1, EPD_PANEL_THERMOMETER) == LUA_TFUNCTION) {
        bool ok = lua_pcall(L, 1, 1, 0) == LUA_OK;
        if (!ok && is_interruption(L))
            lua_error(L);
        const char *cause = ok ? NULL : luaL_tolstring(L, -1, NULL);
        epd_display *display = epd_lua_check_panel(L)->display;
        display->settings.celsius = ok ? lua_tonumber(L, -1) : NAN;
        if (cause)
            epd_panel_warn(
                &display->panel,
                "the temperature function failed: %s; going by the hardware's sensor, or else "
                "assuming %d C",
                cause, EPD_ASSUMED_CELSIUS);
    }
    lua_settop(L, top);
}

static bool report_progress(void *context, int done, int total, bool is_refreshing)
{
    epd_panel_call *call = context;
    lua_State *L = call->L;
    if (lua_getiuservalue(L, 1, EPD_PANEL_ON_PROGRESS) != LUA_TFUNCTION) {
        lua_pop(L, 1);
        return true;
    }
    lua_pushinteger(L, done);
    lua_pushinteger(L, total);
    if (is_refreshing)
        lua_pushboolean(L, true);
    call->callback_failed = lua_pcall(L, is_refreshing ? 3 : 2, 0, 0) != LUA_OK;
    return !call->callback_failed;
}

void epd_panel_call_begin(lua_State *L, epd_panel_call *call)
{
    epd_panel_handle *handle = epd_lua_check_panel(L);
    if (handle->link->is_in_call)
        epd_lua_fail(L, EPD_E_IN_USE,
                     "a callback cannot use the panel of the update that it reports on");
    *call = (epd_panel_call){.L = L, .handle = handle, .display = handle->display};
    call->display->panel.report_progress = report_progress;
    call->display->panel.progress_context = call;
    epd_link_handle_enter(handle->link);
}

static void pass_on_warning(lua_State *L, const char *message)
{
    if (lua_getiuservalue(L, 1, EPD_PANEL_ON_WARNING) == LUA_TFUNCTION) {
        lua_pushstring(L, message);
        lua_call(L, 1, 0);
    } else {
        lua_pop(L, 1);
        fprintf(stderr, "epaper: warning: %s\n", message);
    }
}

void epd_panel_call_finish(epd_panel_call *call, bool ok)
{
    /* Copied, since the callback may close the panel. */
    epd_error warnings[EPD_MAX_WARNINGS];
    size_t count = call->display->panel.warning_count;
    memcpy(warnings, call->display->panel.warnings, count * sizeof *warnings);
    call->display->panel.warning_count = 0;
    call->display->panel.report_progress = NULL;
    epd_link_handle_leave(call->handle->link);

    for (size_t i = 0; i < count; i++)
        pass_on_warning(call->L, warnings[i].message);
    if (call->callback_failed)
        lua_error(call->L);
    if (!ok)
        epd_lua_raise(call->L, &call->err);
}
