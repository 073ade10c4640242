/* The Link class, whatever is behind it. */
#include "binding/handles.h"

#include <string.h>

#include "link/recorder.h"
#include "link/safe_levels.h"

enum { MAX_SECONDS = 86400, MAX_RECEIVE = 1 << 24 };

static const epd_bus cautious_bus = {.mode = 0, .speed = 500000};

/* Call this after the other arguments are checked and any memory is got, as those can run a
 * finaliser that closes the link. */
static epd_link *begin(lua_State *L)
{
    epd_link_handle *handle = epd_lua_check_idle_link(L, 1, "self");
    epd_link_handle_enter(handle);
    return handle->link;
}

static int finish(lua_State *L, bool ok, const epd_error *err)
{
    epd_link_handle_leave(lua_touserdata(L, 1));
    if (!ok)
        epd_lua_raise(L, err);
    return 0;
}

static int finish_briefly(lua_State *L, epd_link *link, bool ok, const epd_error *err)
{
    epd_recorder_flush(link);
    epd_signals_leave_briefly();
    if (!ok)
        epd_lua_raise(L, err);
    return 0;
}

/* Raw bytes can change the glass behind the record's back. */
static bool forget_glass(lua_State *L, epd_error *err)
{
    epd_link_handle *handle = lua_touserdata(L, 1);
    if (handle->panel)
        epd_display_forget(handle->panel->display);
    if (!handle->link->has_forgotten)
        handle->link->has_forgotten = epd_glass_forget(handle->link, err);
    return handle->link->has_forgotten;
}

static epd_time check_seconds(lua_State *L, int index, const char *what)
{
    return (epd_time)(epd_lua_check_real(L, index, what, 0, MAX_SECONDS) * 1e9 + 0.5);
}

static bool check_level(lua_State *L, int index)
{
    return lua_isboolean(L, index) ? lua_toboolean(L, index)
                                   : epd_lua_check_int(L, index, "the level", 0, 1);
}

static int link_configure(lua_State *L)
{
    static const epd_field fields[] = {
        {EPD_FIELD(INT, epd_bus, mode), .max = 3},
        {EPD_FIELD(INT, epd_bus, speed), .min = EPD_MIN_SPEED, .max = EPD_MAX_SPEED},
        {"lead_us", EPD_FIELD_INT, .offset = offsetof(epd_bus, lead), .max = EPD_MAX_PAUSE_US},
        {"lag_us", EPD_FIELD_INT, .offset = offsetof(epd_bus, lag), .max = EPD_MAX_PAUSE_US},
        {EPD_FIELD(CHOICE, epd_bus, chips), .choices = epd_chips_names},
        {EPD_FIELD(FLAG, epd_bus, three_wire)},
        {0},
    };
    epd_bus bus = epd_lua_check_link(L, 1, "self")->link->bus;
    bus = bus.speed ? bus : cautious_bus;
    epd_lua_read_options(L, 2, fields, &bus);
    epd_error err;
    return finish(L, epd_link_configure(begin(L), bus, &err), &err);
}

static int link_transfer(lua_State *L)
{
    static const epd_field fields[] = {{EPD_FIELD(FLAG, epd_segment, hold)}, {0}};
    epd_bytes bytes = epd_lua_check_bytes(L, 2, "the bytes");
    epd_segment segment = {.tx = bytes.data, .length = bytes.length};
    epd_lua_read_options(L, 3, fields, &segment);
    segment.rx = lua_newuserdatauv(L, bytes.length, 0);
    memset(segment.rx, 0, bytes.length);
    epd_error err;
    epd_link *link = begin(L);
    finish(L,
           forget_glass(L, &err) &&
               (link->bus.speed || epd_link_configure(link, cautious_bus, &err)) &&
               epd_link_transfer(link, &segment, 1, &err),
           &err);
    lua_pushlstring(L, (const char *)segment.rx, bytes.length);
    return 1;
}

static int drive_pin(lua_State *L, bool (*drive)(epd_link *, const char *, bool, epd_error *))
{
    const char *role = epd_lua_check_text(L, 2, "the role");
    bool level = check_level(L, 3);
    epd_error err;
    const epd_link_handle *handle = epd_lua_check_link(L, 1, "self");
    if (handle->panel && strcmp(role, "busy") == 0)
        epd_lua_fail(L, EPD_E_ARGUMENT,
                     "busy is the controller's output; driving it too would short it");
    epd_link *link = epd_lua_check_idle_link(L, 1, "self")->link;
    epd_signals_enter_briefly();
    bool is_panels = handle->panel && epd_display_tamper(handle->panel->display, role);
    bool ok = drive(link, role, level, &err);
    if (ok && !is_panels && (level || drive == epd_link_write))
        epd_safe_levels_watch(link, epd_link_pin(link, role));
    return finish_briefly(L, link, ok, &err);
}

static int link_safe_level(lua_State *L)
{
    const char *role = epd_lua_check_text(L, 2, "the role");
    epd_safe_level level = lua_isnoneornil(L, 3) ? EPD_SAFE_AS_IT_IS
                           : check_level(L, 3)   ? EPD_SAFE_HIGH
                                                 : EPD_SAFE_LOW;
    epd_pin *pin = epd_link_pin(epd_lua_check_link(L, 1, "self")->link, role);
    if (!pin)
        epd_lua_expected(L, 2, "the role", "one of link.pins");
    epd_link *link = begin(L);
    pin->safe_level = level;
    if (pin->is_scripted)
        epd_safe_levels_watch(link, pin);
    return finish(L, true, NULL);
}

static int link_make_safe(lua_State *L)
{
    epd_error err;
    return finish(L, epd_safe_levels_restore(begin(L), &err), &err);
}

static int link_write(lua_State *L)
{
    return drive_pin(L, epd_link_write);
}

static int link_pwm(lua_State *L)
{
    return drive_pin(L, epd_link_pwm);
}

static int link_read(lua_State *L)
{
    static const epd_field fields[] = {
        {EPD_FIELD(CHOICE, epd_pin, pull), .choices = epd_pull_names}, {0}};
    const char *role = epd_lua_check_text(L, 2, "the role");
    epd_pin unwired, *pin = epd_link_pin(epd_lua_check_link(L, 1, "self")->link, role);
    epd_lua_read_options(L, 3, fields, pin ? pin : &unwired);
    bool level = false;
    epd_error err;
    epd_link *link = epd_lua_check_idle_link(L, 1, "self")->link;
    epd_signals_enter_briefly();
    finish_briefly(L, link, epd_link_read(link, role, &level, &err), &err);
    lua_pushinteger(L, level);
    return 1;
}

static int link_wait(lua_State *L)
{
    enum { USUAL_TIMEOUT = 10 };
    const char *role = epd_lua_check_text(L, 2, "the role");
    bool level = check_level(L, 3);
    epd_time timeout =
        lua_isnoneornil(L, 4) ? EPD_S(USUAL_TIMEOUT) : check_seconds(L, 4, "the timeout");
    epd_error err;
    epd_link *link = begin(L);
    epd_time start = epd_link_now(link);
    bool ok = epd_link_wait(link, role, level, timeout, &err);
    lua_pushnumber(L, epd_seconds(epd_link_now(link) - start));
    finish(L, ok, &err);
    return 1;
}

/* A pulse that is over before it can be read gives two edges with one time. */
static int link_edges(lua_State *L)
{
    enum { MOST = 10000 };
    const char *role = epd_lua_check_text(L, 2, "the role");
    epd_time duration = check_seconds(L, 3, "the seconds");
    size_t most =
        lua_isnoneornil(L, 4) ? MOST : (size_t)epd_lua_check_int(L, 4, "the count", 1, MOST);
    epd_time *times = lua_newuserdatauv(L, most * sizeof *times, 0);
    size_t count = 0;
    bool first = false, seen = true;
    epd_error err;
    epd_link *link = begin(L);
    epd_time start = epd_link_now(link), now = start;
    bool ok = epd_link_read(link, role, &first, &err);
    while (ok && seen && count < most && now < start + duration) {
        ok = epd_link_watch(link, role, first == count % 2, start + duration - now, &seen, &err);
        now = epd_link_now(link);
        if (ok && seen)
            times[count++] = now - start;
    }
    finish(L, ok, &err);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_createtable(L, 0, 2);
        lua_pushnumber(L, epd_seconds(times[i]));
        lua_setfield(L, -2, "time");
        lua_pushinteger(L, first == i % 2);
        lua_setfield(L, -2, "level");
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int link_sleep(lua_State *L)
{
    epd_time duration = check_seconds(L, 2, "the seconds");
    epd_error err;
    return finish(L, epd_link_sleep(begin(L), duration, &err), &err);
}

static int link_now(lua_State *L)
{
    lua_pushnumber(L, epd_seconds(epd_link_now(epd_lua_check_link(L, 1, "self")->link)));
    return 1;
}

static int link_send(lua_State *L)
{
    epd_bytes bytes = epd_lua_check_bytes(L, 2, "the bytes");
    epd_error err;
    epd_link *link = begin(L);
    return finish(L, forget_glass(L, &err) && epd_link_send(link, bytes, &err), &err);
}

static int link_receive(lua_State *L)
{
    size_t count = (size_t)epd_lua_check_int(L, 2, "the count", 1, MAX_RECEIVE);
    epd_time timeout = lua_isnoneornil(L, 3) ? EPD_S(1) : check_seconds(L, 3, "the timeout");
    uint8_t *bytes = lua_newuserdatauv(L, count, 0);
    epd_error err;
    finish(L, epd_link_receive(begin(L), bytes, &count, timeout, &err), &err);
    lua_pushlstring(L, (const char *)bytes, count);
    return 1;
}

static int link_trace(lua_State *L)
{
    const char *path = lua_isboolean(L, 2) ? (lua_toboolean(L, 2) ? "-" : NULL)
                                           : epd_lua_check_text(L, 2, "the path");
    epd_error err;
    epd_link *link = begin(L);
    return finish(L, path ? epd_recorder_start(link, path, &err) : epd_recorder_stop(link, &err),
                  &err);
}

static bool close_handle(epd_link_handle *handle, bool is_orderly, epd_error *err)
{
    bool ok = !handle->panel || epd_panel_handle_close(handle->panel, err);
    epd_error later;
    epd_link_handle_enter(handle);
    ok &= is_orderly || epd_safe_levels_restore(handle->link, ok ? err : &later);
    ok &= epd_link_close(handle->link, ok ? err : &later);
    handle->link = NULL;
    epd_link_handle_leave(handle);
    return ok;
}

static int link_close(lua_State *L)
{
    const epd_link_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_LINK, "self");
    epd_error err;
    if (handle->link && !close_handle(epd_lua_check_idle_link(L, 1, "self"), true, &err))
        epd_lua_raise(L, &err);
    return 0;
}

/* The collector gives no second argument, and the end of a block gives any error. That one matters
 * more than ours. */
static int link_release(lua_State *L)
{
    epd_link_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_LINK, "self");
    epd_error err;
    if (handle->link && !handle->is_in_call && !close_handle(handle, lua_isnil(L, 2), &err) &&
        lua_isnil(L, 2))
        epd_lua_raise(L, &err);
    return 0;
}

static int link_tostring(lua_State *L)
{
    const epd_link_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_LINK, "self");
    char words[EPD_NAME_SIZE];
    epd_text text = EPD_TEXT(words);
    epd_text_add(&text, "%s", handle->link ? handle->link->device : "closed");
    lua_pushfstring(L, EPD_LUA_LINK " (%s)", words);
    return 1;
}

static int link_property(lua_State *L, const char *key)
{
    if (strcmp(key, "kind") != 0 && strcmp(key, "device") != 0 && strcmp(key, "pins") != 0)
        return 0;
    const epd_link link = *epd_lua_check_link(L, 1, "self")->link;
    if (strcmp(key, "pins") != 0) {
        lua_pushstring(L, strcmp(key, "kind") == 0 ? link.kind : link.device);
        return 1;
    }
    lua_newtable(L);
    for (size_t i = 0; i < link.pin_count; i++) {
        lua_pushstring(L, link.pins[i].name);
        lua_setfield(L, -2, link.pins[i].role);
    }
    return 1;
}

void epd_lua_add_link(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"configure", link_configure},
        {"transfer", link_transfer},
        {"write", link_write},
        {"read", link_read},
        {"wait", link_wait},
        {"pwm", link_pwm},
        {"safe_level", link_safe_level},
        {"make_safe", link_make_safe},
        {"edges", link_edges},
        {"send", link_send},
        {"receive", link_receive},
        {"sleep", link_sleep},
        {"now", link_now},
        {"trace", link_trace},
        {"close", link_close},
        {"glass", epd_lua_sim_glass},
        {"violations", epd_lua_sim_violations},
        {"status", epd_lua_sim_status},
        {"inject", epd_lua_sim_inject},
        {0},
    };
    static const luaL_Reg metamethods[] = {{"__tostring", link_tostring}, {0}};
    static const epd_lua_class class = {EPD_LUA_LINK, methods, metamethods, link_property,
                                        link_release};
    epd_lua_define_class(L, &class);
}
