#include "provider/fronts/gateway.h"

#include "base/limits.h"
#include "base/utf8.h"

#include <stdlib.h>

static const char *variable(const sheaf_gateway *g, const char *name)
{
    const char *value = g->variable(g->context, name);
    return value ? value : "";
}

/* Look up a request header by its HTTP_* variable (RFC 3875, 4.1.18). Returns NULL if absent. */
static const char *find_header(void *context, const char *name)
{
    const sheaf_gateway *g = context;
    char key[64] = "HTTP_";
    for (size_t at = strlen(key); *name && at + 1 < sizeof key; name++)
        key[at++] = (char)(*name == '-' ? '_' : *name >= 'a' ? *name - 'a' + 'A' : *name);
    return g->variable(g->context, key);
}

static void log_line(void *context, const char *message)
{
    const sheaf_gateway *g = context;
    sheaf_buf line = {0};
    sheaf_buf_put(&line, "sheaf.fcgi: ");
    sheaf_utf8_printable(&line, sheaf_str_of(message));
    sheaf_buf_char(&line, '\n');
    g->log(g->context, line.at);
    sheaf_buf_free(&line);
}

/*
 * Read the request body, and tell whether it fits the size limit. A larger body is still read to
 * its end, so that the connection can take another request.
 */
static bool read_body(const sheaf_gateway *g, sheaf_buf *body)
{
    char room[8192];
    bool fits = true;
    for (size_t got; (got = g->read(g->context, room, sizeof room));) {
        fits = fits && body->size + got <= SHEAF_MAX_RECORD_BYTES;
        if (fits)
            sheaf_buf_add(body, (sheaf_str){room, got});
    }
    return fits;
}

static sheaf_request read_request(const sheaf_gateway *g, sheaf_arena *arena, sheaf_buf *body)
{
    sheaf_request request = {
        .method = variable(g, "REQUEST_METHOD"),
        .path_info = variable(g, "PATH_INFO"),
        .accept = variable(g, "HTTP_ACCEPT"),
        .accept_encoding = variable(g, "HTTP_ACCEPT_ENCODING"),
        .header = find_header,
        .context = (void *)g,
        .content_type = variable(g, "CONTENT_TYPE"),
    };
    sheaf_read_target(&request, variable(g, "REQUEST_URI"), arena);
    const char *query = variable(g, "QUERY_STRING");
    if (*query)
        request.query = query;
    int64_t length = 0;
    sheaf_str_number(sheaf_str_of(variable(g, "CONTENT_LENGTH")), &length);
    request.body_is_too_large = !read_body(g, body) || (uint64_t)length > SHEAF_MAX_RECORD_BYTES;
    /* A web server may stream the body, and simply end it early if the client disconnects. */
    request.body_is_cut_short = body->size < (uint64_t)length;
    request.body = sheaf_buf_str(body);
    return request;
}

/*
 * Return the store's path: SHEAF_DB from the web server, else from the environment, else the
 * default.
 */
static const char *store_path(const sheaf_gateway *g)
{
    const char *path = variable(g, "SHEAF_DB");
    if (!*path)
        path = getenv("SHEAF_DB");
    return path && *path ? path : "sheaf.db";
}

static bool send_head(const sheaf_gateway *g, const sheaf_response *response)
{
    sheaf_buf head = {0};
    sheaf_buf_format(&head, "Status: %d %s\r\n", response->code, sheaf_http_reason(response->code));
    for (size_t i = 0; i < response->headers.count; i++)
        sheaf_buf_format(&head, "%s: %s\r\n", response->headers.at[i].name,
                         response->headers.at[i].value);
    if (!response->has_more && response->code != 304 && response->code != 204)
        sheaf_buf_format(&head, "Content-Length: %zu\r\n", response->body.size);
    sheaf_buf_put(&head, "\r\n");
    bool sent = g->write(g->context, sheaf_buf_str(&head));
    sheaf_buf_free(&head);
    return sent;
}

static bool send_body(const sheaf_gateway *g, sheaf_provider *provider,
                      const sheaf_response *response)
{
    for (bool is_whole = true; g->write(g->context, sheaf_buf_str(&response->body));
         is_whole = sheaf_provider_more(provider))
        if (!response->has_more)
            return is_whole;
    return false;
}

bool sheaf_gateway_serve(const sheaf_gateway *gateway, sheaf_provider_pool *providers)
{
    sheaf_arena arena = {0};
    sheaf_buf body = {0};
    sheaf_request request = read_request(gateway, &arena, &body);
    request.log = (sheaf_reporter){log_line, (void *)gateway, gateway->hints};
    sheaf_provider *provider = sheaf_provider_borrow(providers, store_path(gateway));
    const sheaf_response *response = sheaf_provider_answer(provider, &request);
    bool is_whole = send_head(gateway, response) &&
                    (sheaf_equal(request.method, "HEAD") || send_body(gateway, provider, response));
    sheaf_provider_give_back(providers, provider);
    sheaf_arena_free(&arena);
    sheaf_buf_free(&body);
    return is_whole;
}
