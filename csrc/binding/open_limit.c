/* epaper.private.limit: ends a user's layout that never returns. A timer sets the hook, as Lua's
 * own interpreter does for Ctrl-C, so that code which does return runs at full speed. */
#include <signal.h>
#include <sys/time.h>

#include "binding/support.h"

static lua_State *volatile limited;

static void refuse(lua_State *L, lua_Debug *where)
{
    (void)where;
    if (limited)
        epd_lua_fail(L, EPD_E_TIMEOUT, "the layout runs too long; look for a loop that never ends");
}

static void on_timer(int number)
{
    (void)number;
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): Lua allows this one call */
    lua_sethook(limited, refuse, LUA_MASKCOUNT, 1000);
}

static int limit_call(lua_State *L)
{
    int seconds = epd_lua_check_int(L, 1, "the seconds", 1, INT16_MAX);
    struct sigaction ours = {.sa_flags = SA_RESTART}, before;
    ours.sa_handler = on_timer;
    limited = L;
    sigaction(SIGVTALRM, &ours, &before);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
    bool ok = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 0) == LUA_OK;
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
    sigaction(SIGVTALRM, &before, NULL);
    limited = NULL;
    if (lua_gethook(L) == refuse)
        lua_sethook(L, NULL, 0, 0);
    lua_pushboolean(L, ok);
    lua_replace(L, 1);
    return lua_gettop(L);
}

EPD_EXPORT int luaopen_epaper_private_limit(lua_State *L);

int luaopen_epaper_private_limit(lua_State *L)
{
    luaL_newlib(L, ((const luaL_Reg[]){{"call", limit_call}, {0}}));
    return 1;
}
