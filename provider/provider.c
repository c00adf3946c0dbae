/* The work around each request: opening the store and a snapshot, failures, and compression. */
#include "base/gzip.h"
#include "ops/admin/admin.h"
#include "pipeline/derive/upgrade.h"
#include "provider/accept.h"
#include "provider/exchange.h"

#include <stdlib.h>

struct sheaf_provider {
    char *store_path;
    sheaf_store *store;
    sheaf_reporter log; /* the latest request's */
    bool has_warned_of_base_url;
    exchange x;
    bool is_gzipped;
    sheaf_gzip gzip;
};

static void reset_exchange(exchange *x)
{
    sheaf_query_stream_free(&x->query);
    sheaf_rdf_end(&x->stream.writer);
    sheaf_map_progress_free(&x->stream.progress);
    x->stream = (map_stream){0};
    x->form = (sheaf_form){0};
    x->place = (sheaf_place){0};
    x->token = (sheaf_access_token){0};
    x->hub.shows_withheld = false;
    x->retry_after = 0;
    sheaf_result_free(&x->result);
    sheaf_arena_clear(&x->op.arena);
    sheaf_arena_clear(&x->arena);
}

static void close_store(sheaf_provider *provider)
{
    sheaf_store_close(provider->store);
    sheaf_op_close(&provider->x.op);
    provider->store = NULL;
    sheaf_entries_helper_free(&provider->x.helper);
}

static sheaf_status upgrade(const sheaf_provider *provider, sheaf_error *error)
{
    sheaf_op op = {.store_path = provider->store_path, .reporter = &provider->log};
    sheaf_status status = sheaf_op_upgrade(&op);
    if (status)
        sheaf_error_copy(error, &op.error);
    sheaf_op_close(&op);
    return status;
}

static sheaf_status answer(sheaf_provider *provider, sheaf_error *error)
{
    if (provider->store && sheaf_store_has_moved(provider->store))
        close_store(provider);
    if (!provider->store) {
        sheaf_status status = sheaf_store_open(provider->store_path, SHEAF_STORE_READ,
                                               &provider->log, &provider->store, error);
        if (status)
            return status;
        sheaf_store_map(provider->store);
    }
    exchange *x = &provider->x;
    x->now = sheaf_store_begin_dated(provider->store);
    while (sheaf_upgrade_is_due(provider->store)) {
        sheaf_status status = sheaf_store_end(provider->store, SHEAF_OK, error);
        if (status || (status = upgrade(provider, error)))
            return status;
        x->now = sheaf_store_begin_dated(provider->store);
    }
    sheaf_hub_load(&x->hub, provider->store, x->request->own_url);
    sheaf_exchange_dispatch(x);
    return sheaf_store_end(provider->store, SHEAF_OK, error);
}

/*
 * Warn once if base-url is not set. Behind a web server the default is sure to be wrong, and the
 * Host header cannot be trusted instead.
 */
static void check_base_url(sheaf_provider *provider)
{
    const exchange *x = &provider->x;
    if (x->hub.has_base_url || x->request->own_url || provider->has_warned_of_base_url)
        return;
    provider->has_warned_of_base_url = true;
    sheaf_warn(
        &provider->log,
        "base-url is not set, so all links lead to %s; set it with `sheaf --db %s config base-url URL`",
        x->hub.base_url, provider->store_path);
}

static void choose_coding(sheaf_provider *provider)
{
    exchange *x = &provider->x;
    provider->is_gzipped = x->response.code == 200 && !x->has_strong_tag &&
                           sheaf_accepts_gzip(x->request->accept_encoding);
    if (x->response.code == 200 || x->response.code == 304)
        sheaf_exchange_vary(x, "Accept-Encoding");
    if (!provider->is_gzipped)
        return;
    sheaf_exchange_add_header(x, "Content-Encoding", "gzip");
    sheaf_gzip_begin(&provider->gzip);
    sheaf_gzip_piece(&provider->gzip, &x->response.body, !x->response.has_more);
}

const sheaf_response *sheaf_provider_answer(sheaf_provider *provider, const sheaf_request *request)
{
    exchange *x = &provider->x;
    reset_exchange(x);
    x->request = request;
    provider->log = request->log;
    sheaf_error error = {0};
    if (answer(provider, &error)) {
        sheaf_warn(&provider->log, "%s", sheaf_error_text(&error, &provider->log));
        close_store(provider);
        sheaf_exchange_refuse(x, 503, "The hub's store cannot be read just now.");
        sheaf_exchange_add_header(x, "Retry-After", "30");
    } else {
        check_base_url(provider);
    }
    choose_coding(provider);
    x->request = NULL;
    sheaf_error_clear(&error);
    return &x->response;
}

bool sheaf_provider_more(sheaf_provider *provider)
{
    exchange *x = &provider->x;
    sheaf_error error = {0};
    sheaf_buf_clear(&x->response.body);
    sheaf_status status = x->more(x, &error);
    if (status) {
        sheaf_warn(&provider->log, "%s", sheaf_error_text(&error, &provider->log));
        sheaf_buf_clear(&x->response.body);
        /* Make parsers fail: the "<" breaks markup and RDF, and the open quote breaks a table. */
        sheaf_buf_format(&x->response.body, "\n\"< This was cut short: %s.\n",
                         status == SHEAF_LIMIT ? error.message : "please ask for it again");
        x->response.has_more = false;
    }
    if (provider->is_gzipped)
        sheaf_gzip_piece(&provider->gzip, &x->response.body, !status && !x->response.has_more);
    sheaf_error_clear(&error);
    return !status;
}

void sheaf_provider_release_response(sheaf_provider *provider)
{
    reset_exchange(&provider->x);
}

sheaf_provider *sheaf_provider_new(const char *store_path)
{
    sheaf_provider *provider = sheaf_alloc(sizeof *provider);
    provider->x.op.store_path = provider->store_path = sheaf_strdup(store_path);
    return provider;
}

const char *sheaf_provider_store_path(const sheaf_provider *provider)
{
    return provider->store_path;
}

void sheaf_provider_free(sheaf_provider *provider)
{
    if (!provider)
        return;
    exchange *x = &provider->x;
    reset_exchange(x);
    sheaf_arena_free(&x->arena);
    sheaf_hub_free(&x->hub);
    sheaf_buf_free(&x->response.body);
    sheaf_vec_free(&x->response.headers);
    close_store(provider);
    sheaf_gzip_free(&provider->gzip);
    free(provider->store_path);
    free(provider);
}
