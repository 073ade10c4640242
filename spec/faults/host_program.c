/* The Lua module host_program: what a C program that embeds Lua might do around us. */
#include <signal.h>

#include "binding/support.h"

static volatile sig_atomic_t signal_count;

static void count(int number)
{
    (void)number;
    signal_count++;
}

static int count_signal(lua_State *L)
{
    sigaction((int)luaL_checkinteger(L, 1), &(struct sigaction){.sa_handler = count}, NULL);
    return 0;
}

static int signals(lua_State *L)
{
    lua_pushinteger(L, signal_count);
    return 1;
}

static int has_handler(lua_State *L)
{
    struct sigaction current;
    sigaction((int)luaL_checkinteger(L, 1), NULL, &current);
    lua_pushboolean(L, current.sa_handler == count);
    return 1;
}

static lua_Alloc real_allocator;
static lua_Integer allocations_left;

static void *allocate_a_few(void *context, void *block, size_t old_size, size_t new_size)
{
    bool grows = new_size > (block ? old_size : 0);
    return grows && allocations_left-- <= 0 ? NULL
                                            : real_allocator(context, block, old_size, new_size);
}

/* (count, function): like pcall, but Lua's memory runs out after so many allocations. */
static int pcall_starved(lua_State *L)
{
    void *context;
    allocations_left = luaL_checkinteger(L, 1);
    lua_settop(L, 2);
    real_allocator = lua_getallocf(L, &context);
    lua_setallocf(L, allocate_a_few, context);
    int status = lua_pcall(L, 0, 1, 0);
    lua_setallocf(L, real_allocator, context);
    lua_pushboolean(L, status == LUA_OK);
    lua_insert(L, -2);
    return 2;
}

EPD_EXPORT int luaopen_host_program(lua_State *L);

int luaopen_host_program(lua_State *L)
{
    static const luaL_Reg functions[] = {{"count_signal", count_signal},
                                         {"signals", signals},
                                         {"has_handler", has_handler},
                                         {"pcall_starved", pcall_starved},
                                         {0}};
    luaL_newlib(L, functions);
    return 1;
}
