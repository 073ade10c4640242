/* epaper.private.editline: the REPL's prompt, on libedit, and its Ctrl-C. */
#include "binding/support.h"

#include <histedit.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#define EDITOR "epaper.Editor"

enum { HISTORY_SIZE = 1000, PROMPT_INDEX = 2, COMPLETER_INDEX = 3 };

typedef struct {
    EditLine *line;
    History *history;
    lua_State *L; /* while a line is being read */
    bool was_cancelled;
} editor;

static editor *editor_of(EditLine *line)
{
    editor *self = NULL;
    el_get(line, EL_CLIENTDATA, &self);
    return self;
}

static const char *give_prompt(EditLine *line)
{
    return lua_tostring(editor_of(line)->L, PROMPT_INDEX);
}

static unsigned char cancel(EditLine *line, int key)
{
    (void)key;
    editor_of(line)->was_cancelled = true;
    fputs("^C\n", stdout);
    return CC_EOF;
}

/* The completer gives the text to insert, and a listing to show. */
static int call_completer(lua_State *L)
{
    const LineInfo *info = lua_touserdata(L, 2);
    lua_settop(L, 1);
    lua_pushlstring(L, info->buffer, (size_t)(info->cursor - info->buffer));
    lua_call(L, 1, 2);
    return 2;
}

static unsigned char complete(EditLine *line, int key)
{
    (void)key;
    lua_State *L = editor_of(line)->L;
    unsigned char action = CC_ERROR;
    lua_pushcfunction(L, call_completer);
    lua_pushvalue(L, COMPLETER_INDEX);
    lua_pushlightuserdata(L, (void *)el_line(line));
    bool ok = lua_pcall(L, 2, 2, 0) == LUA_OK;
    if (ok && lua_type(L, -2) == LUA_TSTRING && el_insertstr(line, lua_tostring(L, -2)) == 0)
        action = CC_REFRESH;
    if (ok && lua_type(L, -1) == LUA_TSTRING) {
        printf("\n%s\n", lua_tostring(L, -1));
        action = CC_REDISPLAY;
    }
    lua_settop(L, COMPLETER_INDEX);
    return action;
}

static editor *check_editor(lua_State *L)
{
    editor *self = epd_lua_check_object(L, 1, EDITOR, "self");
    if (!self->line || !self->history || self->L)
        epd_lua_fail(L, EPD_E_CLOSED, "the editor is closed or busy");
    return self;
}

/* Gives the line, nil at the end of input, or false after Ctrl-C. */
static int editor_read(lua_State *L)
{
    epd_lua_check_text(L, PROMPT_INDEX, "the prompt");
    lua_settop(L, COMPLETER_INDEX);
    editor *self = check_editor(L);
    int length;
    self->L = L;
    self->was_cancelled = false;
    const char *line = el_gets(self->line, &length);
    self->L = NULL;
    if (self->was_cancelled)
        lua_pushboolean(L, false);
    else if (line)
        lua_pushlstring(L, line, strcspn(line, "\n"));
    else
        lua_pushnil(L);
    return 1;
}

static int editor_remember(lua_State *L)
{
    HistEvent event;
    const char *line = epd_lua_check_text(L, 2, "the line");
    history(check_editor(L)->history, &event, H_ENTER, line);
    return 0;
}

static int editor_release(lua_State *L)
{
    editor *self = epd_lua_check_object(L, 1, EDITOR, "self");
    if (self->L)
        return 0;
    if (self->line)
        el_end(self->line);
    if (self->history)
        history_end(self->history);
    *self = (editor){0};
    return 0;
}

static int editline_open(lua_State *L)
{
    editor *self = epd_lua_new_object(L, EDITOR, sizeof *self, 0);
    setlocale(LC_CTYPE, "");
    self->history = history_init();
    self->line = el_init("epaper", stdin, stdout, stderr);
    if (!self->history || !self->line)
        epd_lua_fail(L, EPD_E_MEMORY, "out of memory");
    HistEvent event;
    history(self->history, &event, H_SETSIZE, HISTORY_SIZE);
    history(self->history, &event, H_SETUNIQUE, 1);
    EditLine *line = self->line;
    el_set(line, EL_CLIENTDATA, self);
    el_set(line, EL_EDITOR, "emacs");
    el_set(line, EL_SIGNAL, 1);
    el_set(line, EL_HIST, history, self->history);
    el_set(line, EL_PROMPT, give_prompt);
    /* The narrow form of this call leaks its names. */
    el_wset(line, EL_ADDFN, L"complete", L"Complete a name", complete);
    el_wset(line, EL_ADDFN, L"cancel", L"Drop the line", cancel);
    el_set(line, EL_BIND, "^I", "complete", NULL);
    el_set(line, EL_BIND, "^C", "cancel", NULL);
    el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    /* At the prompt Ctrl-C is a key, since the signal would power the panel down. */
    el_set(line, EL_SETTY, "-d", "-isig", NULL);
    return 1;
}

static lua_State *volatile running;

static void stop_running(lua_State *L, lua_Debug *where)
{
    (void)where;
    lua_sethook(L, NULL, 0, 0);
    epd_lua_fail(L, EPD_E_INTERRUPTED, "interrupted");
}

/* Setting a hook is what Lua allows a handler to do. */
static void on_interrupt(int number)
{
    (void)number;
    if (running)
        lua_sethook(running, stop_running, LUA_MASKCOUNT, 1);
}

/* Like pcall, and Ctrl-C ends the function with an error. The handler is set once and stays, as a
 * powered panel's own handler may be standing in front of it. */
static int editline_pcall(lua_State *L)
{
    static bool has_handler;
    if (!has_handler)
        sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    has_handler = true;
    luaL_checkany(L, 1);
    running = L;
    bool ok = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0) == LUA_OK;
    running = NULL;
    lua_sethook(L, NULL, 0, 0);
    luaL_checkstack(L, 1, NULL);
    lua_pushboolean(L, ok);
    lua_insert(L, 1);
    return lua_gettop(L);
}

/* The handler's code is about to be unloaded. */
__attribute__((destructor)) static void remove_handler(void)
{
    struct sigaction current;
    if (sigaction(SIGINT, NULL, &current) == 0 && current.sa_handler == on_interrupt)
        signal(SIGINT, SIG_DFL);
}

EPD_EXPORT int luaopen_epaper_private_editline(lua_State *L);

int luaopen_epaper_private_editline(lua_State *L)
{
    static const luaL_Reg methods[] = {{"read", editor_read}, {"remember", editor_remember}, {0}};
    static const luaL_Reg functions[] = {{"open", editline_open}, {"pcall", editline_pcall}, {0}};
    static const epd_lua_class class = {
        .name = EDITOR, .methods = methods, .release = editor_release};
    epd_lua_define_class(L, &class);
    luaL_newlib(L, functions);
    return 1;
}
