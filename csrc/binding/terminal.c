/* What the terminal is like. */
#include "binding/core.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/file.h"

enum { USUAL_COLUMNS = 80, USUAL_ROWS = 24, ANSWER_PATIENCE_MS = 300, ANSWER_SIZE = 128 };

int epd_lua_terminal_size(lua_State *L)
{
    int fd = epd_lua_check_int(L, 1, "the descriptor", STDIN_FILENO, STDERR_FILENO);
    if (!isatty(fd))
        return 0;
    struct winsize size = {0};
    ioctl(fd, TIOCGWINSZ, &size);
    lua_pushinteger(L, size.ws_col ? size.ws_col : USUAL_COLUMNS);
    lua_pushinteger(L, size.ws_row ? size.ws_row : USUAL_ROWS);
    return 2;
}

static bool has_input(int patience_ms)
{
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, patience_ms) > 0;
}

int epd_lua_ask_terminal(lua_State *L)
{
    epd_bytes query = epd_lua_check_bytes(L, 1, "the query");
    char last = epd_lua_check_text(L, 2, "the last character")[0], answer[ANSWER_SIZE];
    struct termios before, raw;
    /* A job in the background would be stopped for touching the terminal. */
    if (!isatty(STDOUT_FILENO) || tcgetpgrp(STDIN_FILENO) != getpgrp() ||
        tcgetattr(STDIN_FILENO, &before) != 0)
        return 0;
    raw = before;
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    size_t length = 0;
    bool listens = !has_input(0) && epd_write_all(STDOUT_FILENO, query);
    while (listens && length < sizeof answer && has_input(ANSWER_PATIENCE_MS) &&
           read(STDIN_FILENO, answer + length, 1) == 1)
        listens = answer[length++] != last;
    tcsetattr(STDIN_FILENO, TCSANOW, &before);
    lua_pushlstring(L, answer, length);
    return length > 0;
}
