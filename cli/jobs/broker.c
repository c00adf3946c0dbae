#include "cli/jobs/broker.h"

#include "base/lines.h"

#include <signal.h>
#include <stdlib.h>

/* The URL is the first line that is neither blank nor a comment. */
static sheaf_status read_url(cli *c, const char *path, const char **url)
{
    sheaf_lines lines = {0};
    sheaf_str line = sheaf_str_of("#");
    sheaf_status status = sheaf_input_open(&lines.input, path, &c->op.error);
    while (!status && sheaf_str_starts(line, "#"))
        status = sheaf_lines_next(&lines, &line, &c->op.error);
    if (!status)
        *url = sheaf_arena_copy(&c->op.arena, line);
    sheaf_lines_close(&lines);
    return status == SHEAF_END
               ? sheaf_fail(&c->op.error, SHEAF_BAD_INPUT, "%s: there is no URL in it", path)
               : status;
}

sheaf_status cli_broker_address(cli *c, sheaf_broker_address *address)
{
    const char *path = cli_value(c, "broker-file");
    const char *url = getenv("SHEAF_BROKER");
    if (!path && (!url || !*url))
        return sheaf_fail(
            &c->op.error, SHEAF_USAGE,
            "no broker is configured: set $SHEAF_BROKER to amqp://USER:PASSWORD@HOST, or give --broker-file");
    sheaf_status status = path ? read_url(c, path, &url) : SHEAF_OK;
    if (!status && (status = sheaf_broker_address_read(address, url, &c->op.arena, &c->op.error)))
        sheaf_error_prefix(&c->op.error, "%s: ", path ? path : "$SHEAF_BROKER");
    return status;
}

/* A signal's handler has no other way to tell. */
static atomic_bool is_stopped;

static void stop(int number)
{
    (void)number;
    is_stopped = true;
}

const atomic_bool *cli_stop_on_signal(void)
{
    struct sigaction action = {.sa_handler = stop, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    return &is_stopped;
}
