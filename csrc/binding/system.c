/* core.system: what the Lua layer needs of the system and Lua's own libraries lack. */
#include "binding/core.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"

static int system_read_file(lua_State *L)
{
    const char *path = epd_lua_check_text(L, 1, "the path");
    int limit = epd_lua_check_int(L, 2, "the limit", 0, INT_MAX);
    epd_buffer *content = epd_lua_push_scratch(L);
    epd_error err;
    if (!epd_file_read(path, (size_t)limit, content, &err))
        epd_lua_raise(L, &err);
    lua_pushlstring(L, (const char *)content->data, content->length);
    return 1;
}

static int system_replace_file(lua_State *L)
{
    const char *path = epd_lua_check_text(L, 1, "the path");
    epd_bytes content = epd_lua_check_bytes(L, 2, "the content");
    epd_error err;
    if (!epd_file_replace(path, content, lua_toboolean(L, 3) ? EPD_DURABLE : EPD_ATOMIC, &err))
        epd_lua_raise(L, &err);
    return 0;
}

static int system_make_folder(lua_State *L)
{
    epd_error err;
    if (!epd_folder_make(epd_lua_check_text(L, 1, "the path"), &err))
        epd_lua_raise(L, &err);
    return 0;
}

/* Collects the names, each with its terminator, before touching Lua: raising would leak the DIR. */
static bool read_names(const char *path, epd_buffer *names, epd_error *err)
{
    DIR *folder = opendir(path);
    if (!folder)
        return epd_fail_errno(err, "cannot list %s", path);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            ok = epd_buffer_append(names, entry->d_name, strlen(entry->d_name) + 1, err);
    closedir(folder);
    return ok;
}

static int system_list_folder(lua_State *L)
{
    const char *path = epd_lua_check_text(L, 1, "the path");
    epd_buffer *names = epd_lua_push_scratch(L);
    epd_error err;
    if (!read_names(path, names, &err))
        epd_lua_raise(L, &err);
    lua_newtable(L);
    lua_Integer count = 0;
    for (size_t at = 0; at < names->length;) {
        at += strlen(lua_pushstring(L, (const char *)names->data + at)) + 1;
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

static int system_file_kind(lua_State *L)
{
    struct stat status;
    if (stat(epd_lua_check_text(L, 1, "the path"), &status) != 0)
        return 0;
    mode_t mode = status.st_mode;
    lua_pushstring(L, S_ISREG(mode) ? "file" : S_ISDIR(mode) ? "folder" : "other");
    return 1;
}

static int system_terminal_size(lua_State *L)
{
    enum { USUAL_COLUMNS = 80, USUAL_ROWS = 24 };
    int fd = epd_lua_check_int(L, 1, "the descriptor", STDIN_FILENO, STDERR_FILENO);
    if (!isatty(fd))
        return 0;
    struct winsize size = {0};
    ioctl(fd, TIOCGWINSZ, &size);
    lua_pushinteger(L, size.ws_col ? size.ws_col : USUAL_COLUMNS);
    lua_pushinteger(L, size.ws_row ? size.ws_row : USUAL_ROWS);
    return 2;
}

static int system_now(lua_State *L)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    lua_pushnumber(L, (double)now.tv_sec + (double)now.tv_nsec / 1e9);
    return 1;
}

void epd_lua_add_system(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"read_file", system_read_file},
        {"replace_file", system_replace_file},
        {"make_folder", system_make_folder},
        {"list_folder", system_list_folder},
        {"file_kind", system_file_kind},
        {"terminal_size", system_terminal_size},
        {"now", system_now},
        {0},
    };
    luaL_newlib(L, functions);
    lua_setfield(L, -2, "system");
}
