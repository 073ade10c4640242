/* epaper.panels and epaper.panel_info. */
#include "binding/handles.h"

#include "driver/catalog.h"

void epd_lua_push_facts(lua_State *L, const epd_facts *facts)
{
    lua_createtable(L, 0, (int)facts->count);
    for (const epd_fact *fact = facts->items; fact < facts->items + facts->count; fact++) {
        if (fact->kind == EPD_FACT_TEXT)
            lua_pushstring(L, fact->text);
        else if (fact->kind == EPD_FACT_INT)
            lua_pushinteger(L, (lua_Integer)fact->number);
        else
            lua_pushnumber(L, fact->number);
        lua_setfield(L, -2, fact->name);
    }
}

static void append(lua_State *L, const char *text)
{
    lua_pushstring(L, text);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

static void set_roles(lua_State *L, const char *key, const epd_role *roles, bool required)
{
    lua_newtable(L);
    for (const epd_role *role = roles; role && role->role; role++)
        if (role->required == required)
            append(L, role->role);
    lua_setfield(L, -2, key);
}

static void push_panel_info(lua_State *L, const epd_driver *driver, const epd_panel_type *type)
{
    epd_facts facts = {0};
    epd_facts_text(&facts, "name", "%s", type->name);
    epd_facts_text(&facts, "controller", "%s", driver->name);
    epd_facts_text(&facts, "transport", "%s", driver->roles ? "spi" : "serial");
    epd_facts_int(&facts, "width", type->width);
    epd_facts_int(&facts, "height", type->height);
    epd_facts_int(&facts, "levels", type->levels);
    if (type->dpi)
        epd_facts_int(&facts, "dpi", type->dpi);
    epd_lua_push_facts(L, &facts);
    lua_pushboolean(L, driver->has_partial);
    lua_setfield(L, -2, "partial");
    set_roles(L, "pins", driver->roles, true);
    set_roles(L, "optional_pins", driver->roles, false);
    lua_newtable(L);
    for (const epd_field *field = driver->options; field && field->name; field++)
        append(L, field->name);
    lua_setfield(L, -2, "options");
}

static int core_panels(lua_State *L)
{
    lua_Integer count = 0;
    lua_newtable(L);
    for (const epd_driver *const *driver = epd_drivers; *driver; driver++)
        for (const epd_panel_type *type = (*driver)->panels; type->width; type++) {
            push_panel_info(L, *driver, type);
            lua_rawseti(L, -2, ++count);
        }
    return 1;
}

static int core_panel_info(lua_State *L)
{
    epd_panel_type type;
    epd_error err;
    const epd_driver *driver =
        epd_catalog_find(epd_lua_check_text(L, 1, "the panel's name"), &type, &err);
    if (!driver)
        epd_lua_raise(L, &err);
    push_panel_info(L, driver, &type);
    return 1;
}

void epd_lua_add_catalog(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"panels", core_panels}, {"panel_info", core_panel_info}, {0}};
    luaL_setfuncs(L, functions, 0);
}
