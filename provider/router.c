/* From a request to its route, inside one snapshot of the store. */
#include "base/date.h"
#include "base/escape.h"
#include "base/iri.h"
#include "base/limits.h"
#include "provider/accept.h"
#include "provider/exchange.h"

#include <stdlib.h>

struct sheaf_provider {
    const char *store_path, *base_url;
    const sheaf_reporter *log;
    sheaf_store *store;
    exchange x;
};

static bool allows(exchange *x, const char *methods, const char *header)
{
    if (sheaf_among(x->request->method, methods))
        return true;
    exchange_refuse(x, 405, "That method is not allowed here.");
    exchange_header(x, "Allow", header);
    return false;
}

static void redirect(exchange *x, int code, const char *url)
{
    exchange_refuse(x, code, url);
    exchange_header(x, "Location", url);
}

/* The syntax that the client would rather have than the page, or NULL. */
static const map_syntax *preferred_syntax(const char *accept)
{
    int best = sheaf_accept_quality(accept, "text/html");
    const map_syntax *preferred = NULL;
    for (const map_syntax *syntax = map_syntaxes; syntax->ending; syntax++) {
        int quality = sheaf_accept_quality(accept, syntax->media_type);
        if (quality > best) {
            best = quality;
            preferred = syntax;
        }
    }
    return preferred;
}

/* Finds the place whose map is at `path`, and returns the map's syntax; or NULL. */
static const map_syntax *find_map(exchange *x, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *ending = slash ? sheaf_after(slash, "/map.") : NULL;
    for (const map_syntax *syntax = map_syntaxes; ending && syntax->ending; syntax++) {
        if (!sheaf_equal(ending, syntax->ending))
            continue;
        const char *page = sheaf_arena_copy(
            &x->arena, (sheaf_str){path, slash == path ? 1 : (size_t)(slash - path)});
        return sheaf_hub_place_at(&x->hub, page, &x->arena, &x->place) ? syntax : NULL;
    }
    return NULL;
}

/* Answers if `path`, which is relative to base-url, is a route. */
static bool route(exchange *x, const char *path)
{
    if (sheaf_equal(path, "/oai") || sheaf_equal(path, "/oai/")) {
        if (allows(x, "GET HEAD POST", "GET, HEAD, POST"))
            serve_oai(x);
        return true;
    }
    const map_syntax *syntax = find_map(x, path);
    if (!syntax && !sheaf_hub_place_at(&x->hub, *path ? path : "/", &x->arena, &x->place))
        return false;
    if (!allows(x, "GET HEAD", "GET, HEAD"))
        return true;
    if (x->place.item.deleted) {
        exchange_refuse(x, 410, "This item has been deleted.");
    } else if (syntax) {
        serve_map(x, syntax);
    } else {
        syntax = preferred_syntax(x->request->accept);
        if (syntax)
            redirect(x, 303, sheaf_place_map(&x->place, syntax->ending, &x->arena));
        else
            serve_page(x);
        exchange_header(x, "Vary", "Accept");
    }
    return true;
}

/* NULL for a path that holds a NUL. */
static const char *decoded(exchange *x, sheaf_str path)
{
    sheaf_buf text = {0};
    bool is_text = sheaf_unescape(&text, path, '%');
    const char *copy = sheaf_arena_take(&x->arena, &text);
    return is_text ? copy : NULL;
}

static void dispatch(exchange *x)
{
    const sheaf_request *request = x->request;
    sheaf_form_parse(&x->form, sheaf_str_of(request->query), &x->arena);
    const char *path = decoded(x, sheaf_str_of(request->path));
    const char *prefix = decoded(x, sheaf_iri_split(x->hub.base_url).path);
    const char *below = path && *path && prefix ? sheaf_after(path, prefix) : NULL;
    if (request->body_is_too_large)
        exchange_refuse(x, 413,
                        sheaf_arena_format(&x->arena,
                                           "The request's body is past the limit of %d MiB.",
                                           SHEAF_MAX_RECORD_MIB));
    else if (!(below && route(x, below)) &&
             !((*request->path_info || !*request->path) && route(x, request->path_info)))
        exchange_refuse(x, 404,
                        sheaf_arena_format(&x->arena,
                                           "There is nothing here. The hub's front page is %s/",
                                           x->hub.base_url));
}

static void forget_exchange(exchange *x)
{
    sheaf_rdf_end(&x->stream.writer);
    sheaf_buf_free(&x->stream.progress.bookmark);
    x->stream = (map_stream){0};
    x->form = (sheaf_form){0};
    sheaf_arena_clear(&x->arena);
}

static void close_store(sheaf_provider *provider)
{
    sheaf_store_close(provider->store);
    provider->store = NULL;
}

static sheaf_status answer(sheaf_provider *provider, sheaf_error *error)
{
    if (provider->store && sheaf_store_has_moved(provider->store))
        close_store(provider);
    sheaf_status status = provider->store ? SHEAF_OK
                                          : sheaf_store_open(provider->store_path, SHEAF_STORE_READ,
                                                             &provider->store, error);
    if (status)
        return status;
    provider->x.now = sheaf_date_now();
    sheaf_store_begin_read(provider->store);
    sheaf_hub_load(&provider->x.hub, provider->store, provider->base_url);
    dispatch(&provider->x);
    return sheaf_store_end(provider->store, SHEAF_OK, error);
}

const sheaf_response *sheaf_provider_answer(sheaf_provider *provider, const sheaf_request *request)
{
    exchange *x = &provider->x;
    forget_exchange(x);
    x->request = request;
    sheaf_error error = {0};
    if (answer(provider, &error)) {
        sheaf_warn(provider->log, "%s", error.message);
        close_store(provider);
        exchange_refuse(x, 503, "The hub's store cannot be read just now.");
        exchange_header(x, "Retry-After", "30");
    }
    x->request = NULL;
    sheaf_error_clear(&error);
    return &x->response;
}

bool sheaf_provider_more(sheaf_provider *provider)
{
    exchange *x = &provider->x;
    sheaf_error error = {0};
    sheaf_status status = SHEAF_OK;
    sheaf_buf_clear(&x->response.body);
    sheaf_store_begin_read(provider->store);
    sheaf_arena arena = {0};
    sheaf_item now;
    if (x->place.scope || (sheaf_store_item(provider->store, x->place.item.id, &arena, &now) &&
                           now.seq == x->place.item.seq))
        continue_map(x);
    else
        status = sheaf_fail(&error, SHEAF_CLASH, "%s changed while its map was being sent",
                            x->place.page);
    sheaf_arena_free(&arena);
    status = sheaf_store_end(provider->store, status, &error);
    if (status) {
        sheaf_warn(provider->log, "%s", error.message);
        sheaf_buf_set(&x->response.body,
                      sheaf_str_of("\n< This map was cut short. Please ask for it again.\n"));
        x->response.has_more = false;
    }
    sheaf_error_clear(&error);
    return !status;
}

sheaf_provider *sheaf_provider_new(const char *store_path, const char *base_url,
                                   const sheaf_reporter *log)
{
    sheaf_provider *provider = sheaf_alloc(sizeof *provider);
    *provider = (sheaf_provider){.store_path = store_path, .base_url = base_url, .log = log};
    return provider;
}

void sheaf_provider_free(sheaf_provider *provider)
{
    if (!provider)
        return;
    exchange *x = &provider->x;
    forget_exchange(x);
    sheaf_arena_free(&x->arena);
    sheaf_hub_free(&x->hub);
    sheaf_buf_free(&x->response.body);
    sheaf_vec_free(&x->response.headers);
    close_store(provider);
    free(provider);
}
