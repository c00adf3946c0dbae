/* sheaf.fcgi: FastCGI if its standard input is a listening socket, else one request by CGI. */
#include "base/limits.h"
#include "cli/hints.h"
#include "provider/fronts/fastcgi.h"
#include "provider/fronts/gateway.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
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

void sheaf_out_of_memory(void)
{
    fputs("sheaf.fcgi: out of memory\n", stderr);
    _exit(1);
}

static const char *get_variable(void *context, const char *name)
{
    (void)context;
    return getenv(name);
}

/* RFC 3875, 4.2: no more than CONTENT_LENGTH may be read. */
static size_t read_body(void *context, char *room, size_t size)
{
    int64_t *left = context;
    size_t got = fread(room, 1, (size_t)sheaf_min(*left, (int64_t)size), stdin);
    *left -= (int64_t)got;
    return got;
}

static bool write_response(void *context, sheaf_str bytes)
{
    (void)context;
    return fwrite(bytes.at, 1, bytes.size, stdout) == bytes.size;
}

static void write_log(void *context, const char *line)
{
    (void)context;
    fputs(line, stderr);
}

static bool serve_cgi(void)
{
    const char *length = getenv("CONTENT_LENGTH");
    int64_t left = 0;
    if (!length || !sheaf_str_number(sheaf_str_of(length), &left) ||
        (uint64_t)left > SHEAF_MAX_RECORD_BYTES)
        left = 0;
    if (!length && getenv("HTTP_TRANSFER_ENCODING")) /* Apache gives a chunked body no length */
        left = SHEAF_MAX_RECORD_BYTES + 1;
    sheaf_provider_pool providers = SHEAF_PROVIDER_POOL;
    bool is_whole = sheaf_gateway_serve(
        &(sheaf_gateway){&left, get_variable, read_body, write_response, write_log, cli_hints},
        &providers);
    is_whole = fflush(stdout) == 0 && is_whole;
    sheaf_provider_pool_free(&providers);
    return is_whole;
}

static bool serve_fastcgi(void)
{
    sheaf_error error = {0};
    sheaf_status status = sheaf_fastcgi_serve(STDIN_FILENO, cli_hints, &error);
    if (status)
        fprintf(stderr, "sheaf.fcgi: %s\n", error.message);
    sheaf_error_clear(&error);
    return !status;
}

int main(int argc, char **argv)
{
    int is_listening = 0;
    getsockopt(STDIN_FILENO, SOL_SOCKET, SO_ACCEPTCONN, &is_listening,
               &(socklen_t){sizeof is_listening});
    if (is_listening || getenv("REQUEST_METHOD"))
        return (is_listening ? serve_fastcgi() : serve_cgi()) ? 0 : 1;
    bool asked = argc > 1 && sheaf_equal(argv[1], "--help");
    fputs(usage, asked ? stdout : stderr);
    return asked ? 0 : 2;
}
