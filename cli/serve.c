#include "cli/cli.h"
#include "hub/hub.h"
#include "provider/fronts/http.h"

#include <signal.h>

static void log_line(void *context, const char *message)
{
    (void)context;
    cli_say("%s", message);
}

static sheaf_status announce(cli *c, const char *address)
{
    sheaf_hub hub = {0};
    sheaf_store_begin_read(c->store);
    sheaf_hub_load(&hub, c->store, address);
    sheaf_status status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    if (!status && sheaf_after(hub.base_url, address))
        cli_say("serving %s at %s/ (OAI-PMH at %s/oai)", c->store_path, hub.base_url, hub.base_url);
    else if (!status)
        cli_say("serving %s at %s/ for the base-url %s", c->store_path, address, hub.base_url);
    sheaf_hub_free(&hub);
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
    const sheaf_reporter log = {.warn = log_line};
    sheaf_server *server = NULL;
    sheaf_status status = cli_open_store(c, SHEAF_STORE_READ);
    if (!status)
        status = sheaf_server_start(listen ? listen : "127.0.0.1:8080", c->store_path, &log,
                                    &server, &c->error);
    if (!status)
        status = announce(c, sheaf_server_address(server));
    sheaf_store_close(c->store);
    c->store = NULL;
    if (!status)
        sigwait(&stop, &(int){0});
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
