/*
 * The sink that applies each change to a triple store, by the SPARQL 1.1 Graph Store HTTP Protocol.
 * It tells what the triple store says of one change from what an outage or a login page says to
 * every request.
 */
#include "base/escape.h"
#include "base/limits.h"
#include "feed/sink.h"

#include <stdlib.h>

enum {
    TRIES_AT_500 = 3, /* which is how Virtuoso refuses a statement */
    QUOTED_BYTES = 200
};

/* A graph of our own, to find out whether the triple store works without touching its data. */
#define PROBE_GRAPH "urn:sheaf:probe"
#define PROBE_TRIPLE "<" PROBE_GRAPH "> <" PROBE_GRAPH "> <" PROBE_GRAPH "> .\n"

typedef struct {
    sheaf_http *http;
    const char *url; /* perhaps with credentials */
    const atomic_bool *is_stopped;

    bool is_working;      /* it has taken a write, and there has been no outage or pause since */
    bool has_refused;     /* the latest change */
    bool has_probe_graph; /* which is yet to be deleted */
    bool is_resending;    /* a change whose success was in doubt */
    int faults;           /* answers of 500 in a row, to one change, that no outage explains */
} graph_store;

/* One request and its response. Free the response. */
typedef struct {
    const char *method, *graph;
    sheaf_str triples; /* zeroed for no body */
    bool was_redirected;
    sheaf_http_response response;
} call;

static uint64_t any_size(const sheaf_http_response *response)
{
    (void)response;
    return SHEAF_MAX_RECORD_BYTES;
}

static bool names_graph(const char *url, const char *graph)
{
    url += strcspn(url, "?#");
    sheaf_str rest = {url + (*url == '?'), strcspn(url + (*url == '?'), "#")};
    sheaf_buf value = {0};
    bool is_named = false;
    for (sheaf_str argument; !is_named && sheaf_str_split(&rest, "&", &argument);) {
        sheaf_buf_clear(&value);
        is_named = sheaf_str_starts(argument, "graph=") &&
                   sheaf_unescape(&value, sheaf_str_from(argument, strlen("graph=")), '%') &&
                   sheaf_equal(sheaf_buf_text(&value), graph);
    }
    sheaf_buf_free(&value);
    return is_named;
}

/* Stop at a redirect that drops the graph. A PUT or DELETE there would act on something else. */
static sheaf_status check_hop(void *context, const sheaf_http_request *request, const char *url,
                              int hops, sheaf_error *error)
{
    (void)request;
    call *c = context;
    c->was_redirected = hops > 0;
    if (!hops || names_graph(url, c->graph))
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_NETWORK,
                      "the triple store redirects to this address, which names no graph and may be "
                      "a login page");
}

static void quote(sheaf_http_response *response, sheaf_error *error)
{
    sheaf_buf said = {0};
    sheaf_error ignored = {0};
    if (!sheaf_http_is_page(response) &&
        !sheaf_input_head(&response->body, QUOTED_BYTES, &said, &ignored) && said.size)
        sheaf_error_set(error, "%s: %.*s", error->message, (int)strcspn(said.at, "\r\n"), said.at);
    sheaf_error_clear(&ignored);
    sheaf_buf_free(&said);
}

/* Make the request. N-Triples goes as Turtle, which the protocol's servers all read. */
static sheaf_status ask(const graph_store *store, call *c, sheaf_error *error)
{
    sheaf_buf url = {0};
    sheaf_buf_format(&url, "%s%cgraph=", store->url, strchr(store->url, '?') ? '&' : '?');
    sheaf_escape(&url, sheaf_str_of(c->graph), '%', SHEAF_URL_UNRESERVED);
    sheaf_http_request request = {.url = sheaf_arena_take(&c->response.arena, &url),
                                  .named_url = store->url,
                                  .method = c->method,
                                  .accept = c->method ? NULL : "text/turtle, */*;q=0.1",
                                  .media_type = c->triples.at ? "text/turtle" : NULL,
                                  .body = c->triples.at ? c->triples : sheaf_str_of(""),
                                  .may_use_digest = true,
                                  .is_cancelled = store->is_stopped,
                                  .limit_for = any_size,
                                  .turns = {.begin = check_hop, .context = c}};
    sheaf_status status = sheaf_http_send(store->http, &request, &c->response, error);
    if (status && c->response.code >= 400)
        quote(&c->response, error);
    /* A login that wants a cookie redirects without end. */
    return status == SHEAF_LIMIT && c->response.code / 100 == 3 ? SHEAF_NETWORK : status;
}

static bool has_body(const sheaf_http_response *response)
{
    return response->body.file || response->body.bytes.size;
}

/* Tell whether a success might as well have come from a login or maintenance page. */
static bool may_be_page(const call *c)
{
    const sheaf_http_response *response = &c->response;
    return response->code / 100 == 2 && response->code != 201 && has_body(response) &&
           (c->was_redirected || sheaf_http_is_page(response));
}

/* Fail if a graph that does not exist gets the same kind of answer, as it does from a page. */
static sheaf_status rule_out_page(const graph_store *store, const call *doubted, sheaf_error *error)
{
    call c = {.graph = PROBE_GRAPH ":absent"};
    sheaf_status status = ask(store, &c, error);
    if (!status && has_body(&c.response) &&
        sheaf_equal(c.response.media_type, doubted->response.media_type))
        status = sheaf_fail(error, SHEAF_NETWORK,
                            "%s: this is no graph store's answer, and may be a login page",
                            doubted->response.url);
    sheaf_http_response_free(&c.response);
    return status == SHEAF_NETWORK || status == SHEAF_CANCELLED ? status : SHEAF_OK;
}

static void delete_probe_graph(graph_store *store)
{
    call c = {.method = "DELETE", .graph = PROBE_GRAPH};
    sheaf_error ignored = {0};
    store->has_probe_graph = ask(store, &c, &ignored) == SHEAF_NETWORK;
    sheaf_error_clear(&ignored);
    sheaf_http_response_free(&c.response);
}

/*
 * Find out whether a failure is one change's own, by a write that cannot be at fault. A read would
 * not do, as a store with a full disk still answers those. If the write is refused in another way,
 * as for lack of rights to that graph, the store is at least judging each request.
 */
static sheaf_status probe(graph_store *store, long failure_code, sheaf_error *error)
{
    call c = {.method = "PUT", .graph = PROBE_GRAPH, .triples = sheaf_str_of(PROBE_TRIPLE)};
    sheaf_error own = {0};
    sheaf_status status = ask(store, &c, &own);
    if (!status && may_be_page(&c))
        status = rule_out_page(store, &c, &own);
    if (!status)
        delete_probe_graph(store);
    else if (status == SHEAF_REFUSED && c.response.code != failure_code)
        status = SHEAF_OK;
    else
        sheaf_error_set(error, "%s; a trial write fails too", error->message);
    store->is_working = !status;
    sheaf_error_clear(&own);
    sheaf_http_response_free(&c.response);
    return status;
}

/* Blame the change only for a 500 between two good probes, as an outage can end at any time. */
static sheaf_status judge_500(graph_store *store, sheaf_error *error)
{
    if (store->faults && probe(store, 500, error))
        store->faults = 0;
    return ++store->faults == TRIES_AT_500 ? SHEAF_BAD_INPUT : SHEAF_NETWORK;
}

static sheaf_status judge_failure(graph_store *store, const call *c, sheaf_status status,
                                  sheaf_error *error)
{
    long code = c->response.code;
    bool is_absent = code == 404 && sheaf_equal(c->method, "DELETE");
    if (!is_absent && code != 400 && code != 413 && code != 414 && code != 422)
        return status;
    bool is_believed =
        store->is_working && !c->was_redirected && (is_absent || !store->has_refused);
    if (!is_believed && (status = probe(store, code, error)))
        return status;
    return is_absent ? SHEAF_OK : SHEAF_BAD_INPUT;
}

/*
 * Try a change once. With `may_doubt`, a success that might be a page's gives SHEAF_SKIPPED if
 * there is no such page now: there may have been one just before, so the change must be sent again.
 */
static sheaf_status try_change(graph_store *store, const sheaf_graph_change *change, bool may_doubt,
                               sheaf_error *error)
{
    static const char *const methods[] = {
        [SHEAF_GRAPH_REPLACE] = "PUT", [SHEAF_GRAPH_ADD] = "POST", [SHEAF_GRAPH_DELETE] = "DELETE"};
    call c = {.method = methods[change->action], .graph = change->graph};
    if (change->action != SHEAF_GRAPH_DELETE)
        c.triples = change->triples;
    sheaf_status status = ask(store, &c, error);
    if (c.response.code == 500)
        status = judge_500(store, error);
    else if (status)
        status = judge_failure(store, &c, status, error);
    else if (may_doubt && may_be_page(&c) && !(status = rule_out_page(store, &c, error)))
        status = SHEAF_SKIPPED;
    if (c.response.code != 500 || status != SHEAF_NETWORK)
        store->faults = 0;
    sheaf_http_response_free(&c.response);
    store->has_refused = status == SHEAF_BAD_INPUT;
    store->is_working = !status || store->has_refused;
    if (!status && store->has_probe_graph)
        delete_probe_graph(store);
    return status;
}

static sheaf_status apply(void *sink, const sheaf_graph_change *change, sheaf_error *error)
{
    graph_store *store = sink;
    sheaf_status status = try_change(store, change, !store->is_resending, error);
    store->is_resending = status == SHEAF_SKIPPED;
    return status;
}

static sheaf_status open_client(const sheaf_sink_options *options, void **sink, sheaf_error *error)
{
    (void)error;
    graph_store *store = *sink = sheaf_alloc(sizeof *store);
    *store = (graph_store){.http = sheaf_http_new(options->http),
                           .url = options->name,
                           .is_stopped = options->is_stopped};
    return SHEAF_OK;
}

/* An outage may come and go while nothing is sent. */
static void distrust(void *sink)
{
    ((graph_store *)sink)->is_working = false;
}

static void close_client(void *sink)
{
    sheaf_http_free(((graph_store *)sink)->http);
    free(sink);
}

const sheaf_sink_kind sheaf_graph_store_sink = {.name = "graph-store",
                                                .open = open_client,
                                                .send = apply,
                                                .idle = distrust,
                                                .close = close_client};
