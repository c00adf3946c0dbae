#include "provider/fronts/http.h"

#include "base/limits.h"
#include "provider/fronts/pool.h"
#include "xml/parser.h"

#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_CONNECTIONS = 256,
    IDLE_SECONDS = 60,
    SEND_BYTES = 64 << 10
};

struct sheaf_server {
    struct MHD_Daemon *daemon;
    const char *store_path;
    const sheaf_reporter *log;
    sheaf_buf address;
    sheaf_provider_pool providers;
};

typedef struct {
    sheaf_arena arena;
    sheaf_request request;
    sheaf_buf body;
    struct MHD_Connection *connection;
    bool has_begun;
    sheaf_provider *provider;
    const sheaf_response *response;
    size_t sent; /* the bytes sent of the response's current piece */
    bool is_cut_short;
} request_state;

/*
 * Create a request's state. This callback is the only place where libmicrohttpd gives the request
 * target undecoded.
 */
static void *on_target(void *context, const char *target, struct MHD_Connection *connection)
{
    (void)context;
    request_state *c = sheaf_alloc(sizeof *c);
    c->connection = connection;
    sheaf_read_target(&c->request, target ? target : "", &c->arena);
    if (!*c->request.path)
        c->request.path = "/";
    c->request.path_info = "";
    return c;
}

static void on_end(void *server, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode why)
{
    (void)connection, (void)why;
    request_state *c = *state;
    if (!c)
        return;
    sheaf_provider_give_back(&((sheaf_server *)server)->providers, c->provider);
    sheaf_arena_free(&c->arena);
    sheaf_buf_free(&c->body);
    free(c);
    *state = NULL;
}

static ssize_t on_send(void *context, uint64_t offset, char *room, size_t size)
{
    (void)offset;
    request_state *c = context;
    const sheaf_buf *piece = &c->response->body;
    while (c->sent == piece->size) {
        if (!c->response->has_more)
            return c->is_cut_short ? MHD_CONTENT_READER_END_WITH_ERROR
                                   : MHD_CONTENT_READER_END_OF_STREAM;
        c->is_cut_short = !sheaf_provider_more(c->provider);
        c->sent = 0;
    }
    if (size > piece->size - c->sent)
        size = piece->size - c->sent;
    memcpy(room, piece->at + c->sent, size);
    c->sent += size;
    return (ssize_t)size;
}

typedef struct {
    const char *name, *value;
    sheaf_arena *arena;
} header_search;

static enum MHD_Result on_header(void *context, enum MHD_ValueKind kind, const char *name,
                                 const char *value)
{
    (void)kind;
    header_search *search = context;
    if (value && strcasecmp(name, search->name) == 0)
        search->value = search->value
                            ? sheaf_arena_format(search->arena, "%s, %s", search->value, value)
                            : value;
    return MHD_YES;
}

/* Return a header's value, or NULL. Repeated headers are joined with commas (RFC 9110, 5.3). */
static const char *find_header(void *context, const char *name)
{
    request_state *c = context;
    header_search search = {.name = name, .arena = &c->arena};
    MHD_get_connection_values(c->connection, MHD_HEADER_KIND, on_header, &search);
    return search.value;
}

static const char *header(request_state *c, const char *name)
{
    const char *value = find_header(c, name);
    return value ? value : "";
}

static enum MHD_Result respond(sheaf_server *server, request_state *c)
{
    c->request.accept = header(c, "Accept");
    c->request.accept_encoding = header(c, "Accept-Encoding");
    c->request.header = find_header;
    c->request.context = c;
    c->request.content_type = header(c, "Content-Type");
    c->request.body = sheaf_buf_str(&c->body);
    c->request.own_url = sheaf_server_address(server);
    c->request.log = *server->log;
    c->provider = sheaf_provider_borrow(&server->providers, server->store_path);
    const sheaf_response *response = c->response = sheaf_provider_answer(c->provider, &c->request);
    struct MHD_Response *reply =
        response->has_more
            ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, SEND_BYTES, on_send, c, NULL)
            : MHD_create_response_from_buffer(response->body.size, response->body.at,
                                              MHD_RESPMEM_PERSISTENT);
    if (!reply)
        return MHD_NO;
    /*
     * Avoid chunked encoding for HEAD. libmicrohttpd 0.9.75 would send a final chunk anyway, which
     * corrupts the next response on the connection.
     */
    if (response->has_more && sheaf_equal(c->request.method, "HEAD"))
        MHD_set_response_options(reply, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    for (size_t i = 0; i < response->headers.count; i++)
        MHD_add_response_header(reply, response->headers.at[i].name, response->headers.at[i].value);
    enum MHD_Result result = MHD_queue_response(c->connection, (unsigned)response->code, reply);
    MHD_destroy_response(reply);
    return result;
}

/*
 * Handle a request. libmicrohttpd calls this once for the headers, once for each piece of the body,
 * and once more at the end.
 */
static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *piece,
                                  size_t *piece_size, void **state)
{
    (void)connection, (void)path, (void)version;
    request_state *c = *state;
    c->request.method = method;
    if (!c->has_begun) {
        int64_t length = 0;
        sheaf_str_number(sheaf_str_of(header(c, "Content-Length")), &length);
        c->has_begun = true;
        c->request.body_is_too_large = (uint64_t)length > SHEAF_MAX_RECORD_BYTES;
        return c->request.body_is_too_large ? respond(server, c) : MHD_YES;
    }
    if (!*piece_size)
        return respond(server, c);
    c->request.body_is_too_large |= c->body.size + *piece_size > SHEAF_MAX_RECORD_BYTES;
    if (!c->request.body_is_too_large)
        sheaf_buf_add(&c->body, (sheaf_str){piece, *piece_size});
    *piece_size = 0;
    return MHD_YES;
}

static int listen_on(const struct addrinfo *address)
{
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return fd;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static sheaf_status open_socket(const char *where, int *fd, sheaf_buf *url, sheaf_error *error)
{
    const char *colon = strrchr(where, ':');
    int64_t port;
    if (!colon || colon == where || !sheaf_str_number(sheaf_str_of(colon + 1), &port) ||
        port > 65535)
        return sheaf_fail(error, SHEAF_USAGE,
                          "--listen takes HOST:PORT, such as 127.0.0.1:8080, not \"%s\"", where);
    sheaf_str host = {where, (size_t)(colon - where)};
    bool is_bracketed = host.size > 2 && *where == '[';
    const char *name =
        sheaf_buf_set(url, is_bracketed ? (sheaf_str){where + 1, host.size - 2} : host);
    struct addrinfo *found;
    int problem =
        getaddrinfo(name, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (problem)
        return sheaf_fail(error, SHEAF_IO, "cannot listen on %s: %s", where, gai_strerror(problem));

    *fd = listen_on(found);
    sheaf_status status =
        *fd < 0 ? sheaf_fail(error, SHEAF_IO, "cannot listen on %s: %s", where, strerror(errno))
                : SHEAF_OK;
    char service[NI_MAXSERV] = "";
    if (!status && getsockname(*fd, found->ai_addr, &found->ai_addrlen) == 0)
        getnameinfo(found->ai_addr, found->ai_addrlen, NULL, 0, service, sizeof service,
                    NI_NUMERICSERV);
    freeaddrinfo(found);
    sheaf_buf_clear(url);
    sheaf_buf_format(url, "http://%.*s:%s", SHEAF_STR_ARGS(host), service);
    return status;
}

sheaf_status sheaf_server_start(const char *listen, const char *store_path,
                                const sheaf_reporter *log, sheaf_server **server,
                                sheaf_error *error)
{
    sheaf_server *started = sheaf_alloc(sizeof *started);
    started->store_path = store_path;
    started->log = log;
    started->providers = SHEAF_PROVIDER_POOL;
    sheaf_xml_init();
    int fd = -1;
    sheaf_status status = open_socket(listen, &fd, &started->address, error);
    if (!status)
        started->daemon = MHD_start_daemon(
            MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL,
            NULL, on_request, started, MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_URI_LOG_CALLBACK,
            on_target, NULL, MHD_OPTION_NOTIFY_COMPLETED, on_end, started,
            MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
            (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    if (!status && !started->daemon)
        status = sheaf_fail(error, SHEAF_IO, "cannot serve on %s: %s", listen, strerror(errno));
    if (status)
        sheaf_server_stop(started);
    *server = status ? NULL : started;
    return status;
}

const char *sheaf_server_address(const sheaf_server *server)
{
    return sheaf_buf_text(&server->address);
}

void sheaf_server_stop(sheaf_server *server)
{
    if (!server)
        return;
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    sheaf_provider_pool_free(&server->providers);
    sheaf_buf_free(&server->address);
    free(server);
}
