/* sheaf.fcgi: the CGI and FastCGI fronts. Both speak RFC 3875, over different streams. */
#include "base/iri.h"
#include "base/limits.h"
#include "base/utf8.h"
#include "provider/provider.h"

#include <fcgiapp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char usage[] =
    "sheaf.fcgi serves a sheaf store under a web server, as CGI or FastCGI.\n"
    "It takes no arguments, and finds the store through the variable SHEAF_DB.\n"
    "\n"
    "Examples:\n"
    "  SHEAF_DB=/srv/hub.db spawn-fcgi -s /run/sheaf.sock -- $(command -v sheaf.fcgi)\n"
    "  SHEAF_DB=hub.db REQUEST_METHOD=GET REQUEST_URI='/oai?verb=Identify' sheaf.fcgi\n"
    "\n"
    "Without a web server, use `sheaf serve`.\n";

typedef struct {
    FCGX_Request *fastcgi; /* NULL under CGI */
    sheaf_reporter log;
    sheaf_buf store_path;
    sheaf_provider *provider;
    sheaf_arena arena;
    sheaf_buf body;
} gateway;

void sheaf_out_of_memory(void)
{
    fputs("sheaf.fcgi: out of memory\n", stderr);
    _exit(1);
}

static const char *variable(const gateway *g, const char *name)
{
    const char *value = g->fastcgi ? FCGX_GetParam(name, g->fastcgi->envp) : getenv(name);
    return value ? value : "";
}

static bool send_bytes(const gateway *g, sheaf_str bytes)
{
    if (!g->fastcgi)
        return fwrite(bytes.at, 1, bytes.size, stdout) == bytes.size;
    return FCGX_PutStr(bytes.at, (int)bytes.size, g->fastcgi->out) >= 0;
}

static void log_line(void *context, const char *message)
{
    const gateway *g = context;
    sheaf_buf line = {0};
    sheaf_buf_put(&line, "sheaf.fcgi: ");
    sheaf_utf8_printable(&line, sheaf_str_of(message));
    sheaf_buf_char(&line, '\n');
    if (g->fastcgi)
        FCGX_PutS(line.at, g->fastcgi->err);
    else
        fputs(line.at, stderr);
    sheaf_buf_free(&line);
}

static void read_body(gateway *g, sheaf_request *request)
{
    enum {
        STEP = 1 << 16
    };
    int64_t length = 0;
    sheaf_str_number(sheaf_str_of(variable(g, "CONTENT_LENGTH")), &length);
    request->body_is_too_large = (uint64_t)length > SHEAF_MAX_RECORD_BYTES;
    for (size_t left = request->body_is_too_large ? 0 : (size_t)length, got = 1; left && got;
         left -= got) {
        size_t wanted = left < STEP ? left : STEP;
        char *room = sheaf_buf_room(&g->body, wanted);
        got = g->fastcgi ? (size_t)FCGX_GetStr(room, (int)wanted, g->fastcgi->in)
                         : fread(room, 1, wanted, stdin);
        sheaf_buf_cut(&g->body, g->body.size + got);
    }
    request->body = sheaf_buf_str(&g->body);
}

static sheaf_request read_request(gateway *g)
{
    const char *target = variable(g, "REQUEST_URI");
    sheaf_iri_parts parts = sheaf_iri_split(target);
    sheaf_request request = {
        .method = variable(g, "REQUEST_METHOD"),
        .path = sheaf_arena_copy(&g->arena, parts.path),
        .path_info = variable(g, "PATH_INFO"),
        .query = variable(g, "QUERY_STRING"),
        .accept = variable(g, "HTTP_ACCEPT"),
        .content_type = variable(g, "CONTENT_TYPE"),
    };
    if (!*request.query && parts.query.size)
        request.query = sheaf_arena_copy(&g->arena, sheaf_str_from(parts.query, 1));
    read_body(g, &request);
    return request;
}

/* The web server's SHEAF_DB counts first, then the process's own. */
static void choose_store(gateway *g)
{
    const char *path = variable(g, "SHEAF_DB");
    if (!*path)
        path = getenv("SHEAF_DB");
    if (!path || !*path)
        path = "sheaf.db";
    if (g->provider && sheaf_equal(path, sheaf_buf_text(&g->store_path)))
        return;
    sheaf_provider_free(g->provider);
    g->provider =
        sheaf_provider_new(sheaf_buf_set(&g->store_path, sheaf_str_of(path)), NULL, &g->log);
}

static bool send_head(const gateway *g, const sheaf_response *response)
{
    sheaf_buf head = {0};
    sheaf_buf_format(&head, "Status: %d %s\r\n", response->code, sheaf_http_reason(response->code));
    for (size_t i = 0; i < response->headers.count; i++)
        sheaf_buf_format(&head, "%s: %s\r\n", response->headers.at[i].name,
                         response->headers.at[i].value);
    if (!response->has_more)
        sheaf_buf_format(&head, "Content-Length: %zu\r\n", response->body.size);
    sheaf_buf_put(&head, "\r\n");
    bool sent = send_bytes(g, sheaf_buf_str(&head));
    sheaf_buf_free(&head);
    return sent;
}

static void serve(gateway *g)
{
    sheaf_request request = read_request(g);
    choose_store(g);
    const sheaf_response *response = sheaf_provider_answer(g->provider, &request);
    if (send_head(g, response) && !sheaf_equal(request.method, "HEAD"))
        while (send_bytes(g, sheaf_buf_str(&response->body)) && response->has_more)
            sheaf_provider_more(g->provider);
    sheaf_arena_clear(&g->arena);
    sheaf_buf_free(&g->body);
}

static void on_stop_signal(int number)
{
    (void)number;
    FCGX_ShutdownPending();
}

static bool serve_fastcgi(gateway *g)
{
    FCGX_Request request;
    if (FCGX_Init() != 0 || FCGX_InitRequest(&request, 0, FCGI_FAIL_ACCEPT_ON_INTR) != 0)
        return false;
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_stop_signal}, NULL);
    g->fastcgi = &request;
    while (FCGX_Accept_r(&request) >= 0)
        serve(g);
    g->fastcgi = NULL;
    return true;
}

int main(int argc, char **argv)
{
    gateway g = {.log = {log_line, &g}};
    bool is_cgi = FCGX_IsCGI();
    if (is_cgi && !getenv("REQUEST_METHOD")) {
        bool asked = argc > 1 && sheaf_equal(argv[1], "--help");
        fputs(usage, asked ? stdout : stderr);
        return asked ? 0 : 2;
    }
    bool served = true;
    if (is_cgi)
        serve(&g);
    else
        served = serve_fastcgi(&g);
    sheaf_provider_free(g.provider);
    sheaf_buf_free(&g.store_path);
    sheaf_arena_free(&g.arena);
    return served && fflush(stdout) == 0 ? 0 : 1;
}
