/* epaper.private.httpd: a web server with libmicrohttpd, which runs in its owner's loop and has no
 * thread. types/httpd.lua describes it. */
#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#include "binding/support.h"

#define SERVER "epaper.WebServer"

enum { MAX_CONNECTIONS = 128, IDLE_SECONDS = 30, ANSWER = 2 /* the argument of server:run */ };

typedef struct {
    struct MHD_Daemon *daemon;
    lua_State *L; /* of the call to server:run */
    int port;
    bool is_loopback;
} server;

typedef struct {
    struct MHD_Connection *connection;
    const char *method, *path;
    struct MHD_Response *response;
    unsigned status;
} exchange;

static enum MHD_Result add_value(void *L, enum MHD_ValueKind kind, const char *key,
                                 const char *value)
{
    luaL_Buffer name;
    luaL_buffinit(L, &name);
    for (; *key; key++)
        luaL_addchar(&name, kind == MHD_HEADER_KIND && *key >= 'A' && *key <= 'Z'
                                ? (char)(*key - 'A' + 'a')
                                : *key);
    luaL_pushresult(&name);
    lua_pushstring(L, value ? value : "");
    lua_rawset(L, -3);
    return MHD_YES;
}

static void set_values(lua_State *L, const exchange *current, enum MHD_ValueKind kind,
                       const char *name)
{
    lua_newtable(L);
    MHD_get_connection_values(current->connection, kind, add_value, L);
    lua_setfield(L, -2, name);
}

static int call_answer(lua_State *L)
{
    exchange *current = lua_touserdata(L, 1);
    lua_newtable(L);
    lua_pushstring(L, current->method);
    lua_setfield(L, -2, "method");
    lua_pushstring(L, current->path);
    lua_setfield(L, -2, "path");
    set_values(L, current, MHD_GET_ARGUMENT_KIND, "query");
    set_values(L, current, MHD_HEADER_KIND, "headers");
    set_values(L, current, MHD_COOKIE_KIND, "cookies");
    lua_call(L, 1, 3);
    current->status = (unsigned)luaL_checkinteger(L, -3);
    luaL_checktype(L, -2, LUA_TTABLE);
    epd_bytes body = epd_lua_check_bytes(L, -1, "the body");
    current->response =
        MHD_create_response_from_buffer(body.length, (void *)body.data, MHD_RESPMEM_MUST_COPY);
    for (lua_pushnil(L); current->response && lua_next(L, -3); lua_pop(L, 1))
        MHD_add_response_header(current->response, luaL_checkstring(L, -2),
                                luaL_checkstring(L, -1));
    return 0;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *upload, size_t *upload_size, void **state)
{
    (void)version, (void)upload, (void)upload_size;
    /* An answer before the end of the request would close the connection, which suits an upload. */
    if (!*state && strcmp(method, MHD_HTTP_METHOD_GET) == 0) {
        *state = context;
        return MHD_YES;
    }
    lua_State *L = ((server *)context)->L;
    exchange current = {.connection = connection, .method = method, .path = path};
    lua_pushcfunction(L, call_answer);
    lua_pushlightuserdata(L, &current);
    lua_pushvalue(L, ANSWER);
    bool ok = lua_pcall(L, 2, 0, 0) == LUA_OK && current.response &&
              MHD_queue_response(connection, current.status, current.response) == MHD_YES;
    lua_settop(L, ANSWER);
    if (current.response)
        MHD_destroy_response(current.response);
    return ok ? MHD_YES : MHD_NO;
}

static server *check_server(lua_State *L)
{
    server *self = epd_lua_check_object(L, 1, SERVER, "self");
    if (!self->daemon)
        epd_lua_fail(L, EPD_E_CLOSED, "the web server is closed");
    return self;
}

static int server_run(lua_State *L)
{
    server *self = check_server(L);
    lua_settop(L, ANSWER);
    self->L = L;
    MHD_run(self->daemon);
    MHD_UNSIGNED_LONG_LONG milliseconds;
    if (MHD_get_timeout(self->daemon, &milliseconds) != MHD_YES)
        return 0;
    lua_pushnumber(L, (double)milliseconds / 1000);
    return 1;
}

static int server_close(lua_State *L)
{
    server *self = epd_lua_check_object(L, 1, SERVER, "self");
    if (self->daemon)
        MHD_stop_daemon(self->daemon);
    self->daemon = NULL;
    return 0;
}

static int server_property(lua_State *L, const char *key)
{
    const server *self = check_server(L);
    if (strcmp(key, "number") == 0)
        lua_pushinteger(L, MHD_get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    else if (strcmp(key, "port") == 0)
        lua_pushinteger(L, self->port);
    else if (strcmp(key, "is_loopback") == 0)
        lua_pushboolean(L, self->is_loopback);
    else
        return 0;
    return 1;
}

static void note_address(server *self, int fd)
{
    union {
        struct sockaddr any;
        struct sockaddr_in four;
        struct sockaddr_in6 six;
    } address = {.six = {0}};
    getsockname(fd, &address.any, &(socklen_t){sizeof address});
    bool is_four = address.any.sa_family == AF_INET;
    self->port = ntohs(is_four ? address.four.sin_port : address.six.sin6_port);
    self->is_loopback =
        is_four ? ntohl(address.four.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET
                : IN6_IS_ADDR_LOOPBACK(&address.six.sin6_addr);
}

/* libmicrohttpd could make the socket, but would not say why that failed. */
static int open_socket(const char *host, const char *port, epd_error *err)
{
    struct addrinfo *found, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int result = getaddrinfo(host, port, &hints, &found);
    if (result != 0) {
        epd_error_set(err, EPD_E_NOT_FOUND, "cannot listen on %.200s: %s", host,
                      gai_strerror(result));
        return -1;
    }
    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool ok = fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
              bind(fd, found->ai_addr, found->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0;
    if (!ok && errno == EADDRINUSE)
        epd_error_set(err, EPD_E_IN_USE,
                      "another program listens on port %s; choose another with --http", port);
    else if (!ok)
        epd_error_set_errno(err, "cannot listen on %.200s, port %s", host, port);
    freeaddrinfo(found);
    if (!ok && fd >= 0)
        close(fd);
    return ok ? fd : -1;
}

static int httpd_listen(lua_State *L)
{
    const char *host = epd_lua_check_text(L, 1, "the host");
    const char *port = lua_pushfstring(L, "%d", epd_lua_check_int(L, 2, "the port", 0, UINT16_MAX));
    server *self = epd_lua_new_object(L, SERVER, sizeof *self, 0);
    epd_error err;
    int fd = open_socket(host, port, &err);
    if (fd < 0)
        epd_lua_raise(L, &err);
    note_address(self, fd);
    self->daemon =
        MHD_start_daemon(MHD_USE_EPOLL, 0, NULL, NULL, on_request, self, MHD_OPTION_LISTEN_SOCKET,
                         fd, MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
                         MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, MHD_OPTION_END);
    if (!self->daemon)
        epd_lua_fail(L, EPD_E_IO, "cannot start the web server");
    return 1;
}

EPD_EXPORT int luaopen_epaper_private_httpd(lua_State *L);

int luaopen_epaper_private_httpd(lua_State *L)
{
    static const luaL_Reg methods[] = {{"run", server_run}, {"close", server_close}, {0}};
    static const epd_lua_class class = {
        .name = SERVER, .methods = methods, .property = server_property, .release = server_close};
    epd_lua_define_class(L, &class);
    luaL_newlib(L, ((const luaL_Reg[]){{"listen", httpd_listen}, {0}}));
    return 1;
}
