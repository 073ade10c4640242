/* epaper.open and the Panel class. */
#include "binding/panel_call.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/hex.h"
#include "image/transform.h"

static void keep_callback(lua_State *L, int options, const char *name, int user_value)
{
    if (epd_lua_push_option(L, options, name) && !lua_isfunction(L, -1))
        epd_lua_expected(L, -1, name, "a function");
    lua_setiuservalue(L, 1, user_value);
}

static void read_temperature(lua_State *L, int options, epd_panel_settings *settings)
{
    epd_error err;
    if (!epd_lua_push_option(L, options, "temperature") || lua_isfunction(L, -1)) {
        lua_setiuservalue(L, 1, EPD_PANEL_THERMOMETER);
    } else if (lua_type(L, -1) != LUA_TSTRING || lua_isnumber(L, -1)) {
        settings->celsius = epd_lua_check_real(L, -1, "temperature", EPD_COLDEST, EPD_WARMEST);
    } else if (epd_sensor_check_name(epd_lua_check_text(L, -1, "temperature"), &err)) {
        snprintf(settings->sensor, sizeof settings->sensor, "%s", lua_tostring(L, -1));
    } else {
        epd_lua_raise(L, &err);
    }
}

static void read_settings(lua_State *L, int options, epd_display *display)
{
    static const char *const turns[] = {"0", "90", "180", "270", NULL};
    static const epd_field fields[] = {
        {EPD_FIELD(CHOICE, epd_panel_settings, rotate), .choices = turns},
        {EPD_FIELD(INT, epd_panel_settings, partial_limit), .max = 1000000},
        {"temperature", .kind = EPD_FIELD_OTHER},
        {"on_progress", .kind = EPD_FIELD_OTHER},
        {"on_warning", .kind = EPD_FIELD_OTHER},
        {0},
    };
    const epd_lua_options sets[] = {
        {display->panel.driver->options, display->panel.state},
        {fields, &display->settings},
    };
    epd_lua_read_option_sets(L, options, sets, EPD_COUNT(sets));
    keep_callback(L, options, "on_progress", EPD_PANEL_ON_PROGRESS);
    keep_callback(L, options, "on_warning", EPD_PANEL_ON_WARNING);
    read_temperature(L, options, &display->settings);
}

static int core_open(lua_State *L)
{
    enum { PANEL = 1, NAME, LINK, OPTIONS };
    lua_settop(L, OPTIONS - 1);
    epd_panel_handle *handle =
        epd_lua_new_object(L, EPD_LUA_PANEL, sizeof *handle, EPD_PANEL_ON_WARNING);
    lua_insert(L, PANEL);
    epd_error err;
    handle->display = epd_display_new(epd_lua_check_text(L, NAME, "the panel's name"), &err);
    if (!handle->display)
        epd_lua_raise(L, &err);
    read_settings(L, OPTIONS, handle->display);

    epd_link_handle *link = epd_lua_check_idle_link(L, LINK, "the link");
    lua_pushvalue(L, LINK);
    lua_setiuservalue(L, PANEL, EPD_PANEL_LINK);
    if (link->panel && !epd_panel_handle_close(link->panel, &err))
        epd_lua_raise(L, &err);
    handle->link = link;
    link->panel = handle;
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, epd_display_open(call.display, link->link, &call.err));
    lua_settop(L, PANEL);
    return 1;
}

static int run_plain(lua_State *L, bool (*action)(epd_display *, epd_error *))
{
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, action(call.display, &call.err));
    return 0;
}

static bool power_on_for_update(epd_display *display, epd_error *err)
{
    return epd_display_power_on(display, EPD_FOR_UPDATE, err);
}

static int panel_power_on(lua_State *L)
{
    return run_plain(L, power_on_for_update);
}

static int panel_power_off(lua_State *L)
{
    return run_plain(L, epd_display_power_off);
}

static int panel_refresh(lua_State *L)
{
    epd_panel_call_thermometer(L);
    return run_plain(L, epd_display_refresh);
}

static int panel_clear(lua_State *L)
{
    epd_panel_call_thermometer(L);
    return run_plain(L, epd_display_clear);
}

static const epd_image *read_picture(lua_State *L, epd_show_options *options)
{
    static const epd_field fields[] = {{EPD_FIELD(FLAG, epd_show_options, force)},
                                       {EPD_FIELD(FLAG, epd_show_options, partial)},
                                       {0}};
    *options = (epd_show_options){0};
    const epd_lua_options sets[] = {{epd_picture_fields, &options->picture}, {fields, options}};
    epd_lua_read_option_sets(L, 3, sets, EPD_COUNT(sets));
    return epd_lua_check_image(L, 2, "the picture");
}

static int panel_upload(lua_State *L)
{
    epd_show_options options;
    const epd_image *picture = read_picture(L, &options);
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, epd_display_upload(call.display, picture, &options, &call.err));
    return 0;
}

static int panel_show(lua_State *L)
{
    epd_panel_call_thermometer(L);
    epd_show_options options;
    const epd_image *picture = read_picture(L, &options);
    bool refreshed = false;
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call,
                          epd_display_show(call.display, picture, &options, &refreshed, &call.err));
    lua_pushboolean(L, refreshed);
    return 1;
}

static int panel_is_showing(lua_State *L)
{
    epd_show_options options;
    const epd_image *picture = read_picture(L, &options);
    bool is_showing = false;
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, epd_display_is_showing(call.display, picture, &options.picture,
                                                        &is_showing, &call.err));
    lua_pushboolean(L, is_showing);
    return 1;
}

static int panel_picture(lua_State *L)
{
    epd_image *image = epd_lua_push_image(L);
    const epd_display *display = epd_lua_check_panel(L)->display;
    epd_error err;
    const epd_image *shown = epd_glass_picture(&display->glass);
    if (!shown)
        lua_pushnil(L);
    else if (epd_image_rotate(image, shown, (4 - display->settings.rotate) % 4, &err))
        epd_lua_report_image(L, image);
    else
        epd_lua_raise(L, &err);
    return 1;
}

static int push_answers(lua_State *L, bool (*ask)(epd_display *, epd_facts *, epd_error *))
{
    epd_facts facts = {0};
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, ask(call.display, &facts, &call.err));
    epd_lua_push_facts(L, &facts);
    return 1;
}

static int panel_info(lua_State *L)
{
    return push_answers(L, epd_display_info);
}

static int core_examine(lua_State *L)
{
    return push_answers(L, epd_display_examine);
}

static int panel_temperature(lua_State *L)
{
    epd_panel_call_thermometer(L);
    double celsius = 0;
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    epd_panel_call_finish(&call, epd_display_temperature(call.display, &celsius, &call.err));
    if (isnan(celsius))
        lua_pushnil(L);
    else
        lua_pushnumber(L, celsius);
    return 1;
}

/* `image` is the object, on top of the stack, that is to own a picture in the reply. */
static int finish_with_reply(epd_panel_call *call, bool ok, const epd_reply *reply,
                             epd_image *image)
{
    lua_State *L = call->L;
    *image = reply->image;
    epd_panel_call_finish(call, ok);
    switch (reply->kind) {
    case EPD_REPLY_NONE:
        return 0;
    case EPD_REPLY_IMAGE:
        epd_lua_report_image(L, image);
        return 1;
    case EPD_REPLY_NUMBER:
        lua_pushinteger(L, reply->number);
        return 1;
    case EPD_REPLY_DATA:
        break;
    }
    lua_pushlstring(L, (const char *)reply->data, reply->length);
    if (!reply->status_name)
        return 1;
    lua_pushinteger(L, reply->number);
    lua_pushstring(L, reply->status_name);
    return 3;
}

static int panel_command(lua_State *L)
{
    uint8_t bytes[EPD_MESSAGE_HEAD];
    size_t length;
    if (lua_type(L, 2) != LUA_TSTRING ||
        !epd_hex_parse(lua_tostring(L, 2), bytes, sizeof bytes, &length) || length == 0)
        epd_lua_expected(L, 2, "the command",
                         "up to 255 bytes in hexadecimal, such as \"30 01 01 00\"");
    epd_image *image = epd_lua_push_image(L);
    epd_reply reply = {0};
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    bool ok = epd_display_command(call.display, (epd_bytes){bytes, length}, &reply, &call.err);
    return finish_with_reply(&call, ok, &reply, image);
}

static const epd_step *find_step(const epd_driver *driver, const char *name)
{
    for (const epd_step *step = driver->steps; step && step->name; step++)
        if (strcmp(step->name, name) == 0)
            return step;
    return NULL;
}

/* The upvalue is the step's name. */
static int panel_step(lua_State *L)
{
    const char *name = lua_tostring(L, lua_upvalueindex(1));
    const epd_panel *panel = &epd_lua_check_panel(L)->display->panel;
    const epd_step *step = find_step(panel->driver, name);
    if (!step)
        epd_lua_fail(L, EPD_E_UNSUPPORTED, "%s has no method %s", panel->type.name, name);
    lua_settop(L, 2);
    if (step->draws)
        epd_panel_call_thermometer(L);
    epd_image *image = epd_lua_push_image(L);
    _Alignas(max_align_t) char arguments[EPD_STEP_ARGUMENTS_SIZE] = {0};
    epd_lua_read_options(L, 2, step->fields, arguments);
    epd_reply reply = {0};
    epd_panel_call call;
    epd_panel_call_begin(L, &call);
    bool ok = epd_display_step(call.display, step, arguments, &reply, &call.err);
    return finish_with_reply(&call, ok, &reply, image);
}

static int panel_close(lua_State *L)
{
    epd_panel_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_PANEL, "self");
    epd_error err;
    if (handle->display)
        panel_power_off(L);
    if (handle->display && !epd_panel_handle_close(handle, &err))
        epd_lua_raise(L, &err);
    return 0;
}

/* An error that is already on its way out matters more than ours. */
static int panel_release(lua_State *L)
{
    epd_panel_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_PANEL, "self");
    epd_error err;
    if (handle->display && !(handle->link && handle->link->is_in_call) &&
        !epd_panel_handle_close(handle, &err) && lua_isnil(L, 2))
        epd_lua_raise(L, &err);
    return 0;
}

static int panel_tostring(lua_State *L)
{
    const epd_panel_handle *handle = epd_lua_check_object(L, 1, EPD_LUA_PANEL, "self");
    const epd_display *display = handle->display;
    char words[2 * EPD_NAME_SIZE];
    epd_text text = EPD_TEXT(words);
    if (display && handle->link)
        epd_text_add(&text, "%s, %dx%d, on %s, powered %s", display->panel.type.name,
                     epd_display_width(display), epd_display_height(display),
                     handle->link->link->device, display->powered ? "on" : "off");
    lua_pushfstring(L, EPD_LUA_PANEL " (%s)", words[0] ? words : "closed");
    return 1;
}

static int panel_property(lua_State *L, const char *key)
{
    const epd_display *display = epd_lua_check_panel(L)->display;
    const epd_panel_type type = display->panel.type;
    const struct {
        const char *key;
        int value;
    } numbers[] = {{"width", epd_display_width(display)},
                   {"height", epd_display_height(display)},
                   {"levels", type.levels},
                   {"dpi", type.dpi}};
    for (size_t i = 0; i < EPD_COUNT(numbers); i++)
        if (strcmp(key, numbers[i].key) == 0) {
            lua_pushinteger(L, numbers[i].value);
            return numbers[i].value > 0;
        }
    if (strcmp(key, "name") == 0) {
        lua_pushstring(L, type.name);
    } else if (strcmp(key, "powered") == 0) {
        lua_pushboolean(L, display->powered);
    } else if (find_step(display->panel.driver, key)) {
        lua_pushvalue(L, 2);
        lua_pushcclosure(L, panel_step, 1);
    } else {
        return 0;
    }
    return 1;
}

void epd_lua_add_panel(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"show", panel_show},
        {"clear", panel_clear},
        {"is_showing", panel_is_showing},
        {"picture", panel_picture},
        {"power_on", panel_power_on},
        {"upload", panel_upload},
        {"refresh", panel_refresh},
        {"power_off", panel_power_off},
        {"info", panel_info},
        {"temperature", panel_temperature},
        {"command", panel_command},
        {"close", panel_close},
        {0},
    };
    static const luaL_Reg metamethods[] = {{"__tostring", panel_tostring}, {0}};
    static const epd_lua_class class = {EPD_LUA_PANEL, methods, metamethods, panel_property,
                                        panel_release};
    epd_lua_define_class(L, &class);
    luaL_setfuncs(L, (const luaL_Reg[]){{"open", core_open}, {"examine", core_examine}, {0}}, 0);
}
