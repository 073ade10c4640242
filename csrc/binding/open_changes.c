/* epaper.private.changes: telling whether a file, or a string, is still the same. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "binding/support.h"

static int changes_stamp(lua_State *L)
{
    struct stat status;
    if (stat(epd_lua_check_text(L, 1, "the path"), &status) != 0)
        lua_pushliteral(L, "absent");
    else
        lua_pushfstring(L, "%I %I %I.%I %I.%I", (lua_Integer)status.st_ino,
                        (lua_Integer)status.st_size, (lua_Integer)status.st_mtim.tv_sec,
                        (lua_Integer)status.st_mtim.tv_nsec, (lua_Integer)status.st_ctim.tv_sec,
                        (lua_Integer)status.st_ctim.tv_nsec);
    return 1;
}

/* The kernel refuses a read lease while anyone has the file open for writing. It tells only the
 * file's owner and root. */
static int changes_is_being_written(lua_State *L)
{
    int fd = open(epd_lua_check_text(L, 1, "the path"), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    /* A writer that came just now would raise SIGIO, which ends a program; SIGURG does not. */
    bool is_so = fd >= 0 && fcntl(fd, F_SETSIG, SIGURG) == 0 &&
                 fcntl(fd, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
    if (fd >= 0)
        close(fd);
    lua_pushboolean(L, is_so);
    return 1;
}

/* FNV-1a, in 64 bits. */
static int changes_digest(lua_State *L)
{
    epd_bytes bytes = epd_lua_check_bytes(L, 1, "the bytes");
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < bytes.length; i++)
        hash = (hash ^ bytes.data[i]) * 0x100000001B3U;
    char digits[2 * sizeof hash + 1];
    snprintf(digits, sizeof digits, "%016" PRIx64, hash);
    lua_pushstring(L, digits);
    return 1;
}

static int changes_crc32(lua_State *L)
{
    epd_bytes bytes = epd_lua_check_bytes(L, 1, "the bytes");
    lua_pushinteger(L, (lua_Integer)crc32_z(0, bytes.data, bytes.length));
    return 1;
}

EPD_EXPORT int luaopen_epaper_private_changes(lua_State *L);

int luaopen_epaper_private_changes(lua_State *L)
{
    static const luaL_Reg functions[] = {{"stamp", changes_stamp},
                                         {"is_being_written", changes_is_being_written},
                                         {"digest", changes_digest},
                                         {"crc32", changes_crc32},
                                         {0}};
    luaL_newlib(L, functions);
    return 1;
}
