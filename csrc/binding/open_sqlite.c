/* epaper.private.sqlite: statements with parameters, and their rows as tables. */
#include <sqlite3.h>
#include <string.h>

#include "binding/support.h"

#define DATABASE "epaper.Database"

enum { STATEMENTS = 1, BUSY_TIMEOUT_MS = 5000 };

static _Noreturn void raise_failure(lua_State *L, sqlite3 *database, const char *path)
{
    int result = sqlite3_errcode(database);
    bool is_damaged = result == SQLITE_CORRUPT || result == SQLITE_NOTADB;
    bool is_refused =
        result == SQLITE_READONLY || result == SQLITE_PERM || result == SQLITE_CANTOPEN;
    epd_code code = is_damaged              ? EPD_E_FORMAT
                    : is_refused            ? EPD_E_PERMISSION
                    : result == SQLITE_BUSY ? EPD_E_IN_USE
                                            : EPD_E_IO;
    epd_lua_fail(L, code, "cannot use %s: %s%s",
                 path ? path : sqlite3_db_filename(database, "main"), sqlite3_errmsg(database),
                 is_damaged   ? "; restore it from a backup, or move it away to start anew"
                 : is_refused ? "; run this as the user who owns it"
                              : "");
}

static sqlite3 *check_database(lua_State *L)
{
    sqlite3 **self = epd_lua_check_object(L, 1, DATABASE, "self");
    if (!*self)
        epd_lua_fail(L, EPD_E_CLOSED, "the database is closed");
    return *self;
}

static int database_close(lua_State *L)
{
    sqlite3 **self = epd_lua_check_object(L, 1, DATABASE, "self");
    for (sqlite3_stmt *statement; *self && (statement = sqlite3_next_stmt(*self, NULL));)
        sqlite3_finalize(statement);
    sqlite3_close(*self);
    *self = NULL;
    return 0;
}

/* Each is compiled once, and kept under its text. */
static sqlite3_stmt *prepare(lua_State *L, sqlite3 *database, const char *sql)
{
    lua_getiuservalue(L, 1, STATEMENTS);
    lua_getfield(L, -1, sql);
    sqlite3_stmt *statement = lua_touserdata(L, -1);
    if (!statement) {
        if (sqlite3_prepare_v2(database, sql, -1, &statement, NULL) != SQLITE_OK)
            raise_failure(L, database, NULL);
        lua_pushlightuserdata(L, statement);
        lua_setfield(L, -3, sql);
    }
    lua_pop(L, 2);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return statement;
}

/* Strings are borrowed from the arguments. One in a list of its own is a blob. */
static void bind_value(lua_State *L, sqlite3_stmt *statement, int place, int index)
{
    size_t length;
    if (lua_istable(L, index)) {
        lua_rawgeti(L, index, 1);
        const char *bytes = lua_tolstring(L, -1, &length);
        sqlite3_bind_blob64(statement, place, bytes, length, SQLITE_STATIC);
        lua_pop(L, 1);
    } else if (lua_type(L, index) == LUA_TSTRING) {
        const char *text = lua_tolstring(L, index, &length);
        sqlite3_bind_text64(statement, place, text, length, SQLITE_STATIC, SQLITE_UTF8);
    } else if (lua_isboolean(L, index)) {
        sqlite3_bind_int(statement, place, lua_toboolean(L, index));
    } else if (!lua_isnil(L, index)) {
        sqlite3_bind_int64(statement, place, luaL_checkinteger(L, index));
    }
}

static void push_row(lua_State *L, sqlite3_stmt *statement)
{
    lua_newtable(L);
    for (int column = 0; column < sqlite3_column_count(statement); column++) {
        int type = sqlite3_column_type(statement, column);
        if (type == SQLITE_NULL)
            continue;
        if (type == SQLITE_INTEGER) {
            lua_pushinteger(L, sqlite3_column_int64(statement, column));
        } else {
            const char *bytes = sqlite3_column_blob(statement, column);
            lua_pushlstring(L, bytes, (size_t)sqlite3_column_bytes(statement, column));
        }
        lua_setfield(L, -2, sqlite3_column_name(statement, column));
    }
}

static int database_run(lua_State *L)
{
    sqlite3 *database = check_database(L);
    sqlite3_stmt *statement = prepare(L, database, epd_lua_check_text(L, 2, "the statement"));
    for (int index = 3; index <= lua_gettop(L); index++)
        bind_value(L, statement, index - 2, index);
    lua_newtable(L);
    int result;
    for (lua_Integer count = 1; (result = sqlite3_step(statement)) == SQLITE_ROW; count++) {
        push_row(L, statement);
        lua_rawseti(L, -2, count);
    }
    sqlite3_reset(statement);
    if (result != SQLITE_DONE)
        raise_failure(L, database, NULL);
    return 1;
}

static int sqlite_open(lua_State *L)
{
    const char *path = epd_lua_check_text(L, 1, "the path");
    sqlite3 **self = epd_lua_new_object(L, DATABASE, sizeof(sqlite3 *), STATEMENTS);
    lua_newtable(L);
    lua_setiuservalue(L, -2, STATEMENTS);
    if (sqlite3_open_v2(path, self, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL) != SQLITE_OK)
        raise_failure(L, *self, path);
    sqlite3_busy_timeout(*self, BUSY_TIMEOUT_MS);
    return 1;
}

EPD_EXPORT int luaopen_epaper_private_sqlite(lua_State *L);

int luaopen_epaper_private_sqlite(lua_State *L)
{
    static const luaL_Reg methods[] = {{"run", database_run}, {"close", database_close}, {0}};
    static const epd_lua_class class = {
        .name = DATABASE, .methods = methods, .release = database_close};
    epd_lua_define_class(L, &class);
    luaL_newlib(L, ((const luaL_Reg[]){{"open", sqlite_open}, {0}}));
    return 1;
}
