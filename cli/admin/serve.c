/* `serve` */
#include "cli/cli.h"
#include "provider/fronts/http.h"

#include <signal.h>

static void log_line(void *context, const char *message)
{
    (void)context;
    cli_say("%s", message);
}

static sheaf_status announce(cli *c, const char *address)
{
    sheaf_op *op = &c->op;
    op->own_url = address;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (!status)
        status = sheaf_op_end(op, SHEAF_OK);
    const char *base_url = op->hub.base_url;
    if (!status && sheaf_after(base_url, address))
        cli_say("serving %s at %s/ (OAI-PMH at %s/oai)", op->store_path, base_url, base_url);
    else if (!status)
        cli_say("serving %s at %s/ for the base-url %s", op->store_path, address, base_url);
    return status;
}

static sheaf_status run(cli *c)
{
    /* Blocked before there are threads, so that only sigwait() gets them. */
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);

    const char *listen = cli_value(c, "listen");
    const sheaf_reporter log = {.warn = log_line, .hints = c->op.reporter->hints};
    sheaf_server *server = NULL;
    sheaf_status status = sheaf_op_open(&c->op, SHEAF_STORE_READ);
    if (!status)
        status = sheaf_server_start(listen ? listen : "127.0.0.1:8080", c->op.store_path, &log,
                                    &server, &c->op.error);
    if (!status)
        status = announce(c, sheaf_server_address(server));
    if (!status) {
        sheaf_op_close(&c->op); /* the server has connections of its own */
        sigwait(&stop, &(int){0});
    }
    sheaf_server_stop(server);
    return status;
}

const cli_command cli_serve = {
    .name = "serve",
    .operands = "",
    .is_service = true,
    .summary = "publish the store over HTTP",
    .description = "Serves the store's pages, Resource Maps and OAI-PMH until it is interrupted.\n"
                   "Changes show at once. Under nginx or Apache, use sheaf.fcgi.",
    .examples = "sheaf serve\n"
                "sheaf serve --db hub.db --listen 127.0.0.1:9000",
    .options =
        (const cli_option[]){
            {"listen", "HOST:PORT", "default: 127.0.0.1:8080; port 0 picks a free one", 0},
            {0},
        },
    .run = run,
};
