/* The router, which finds the handler for a request's path. */
#include "base/escape.h"
#include "base/iri.h"
#include "base/limits.h"
#include "provider/accept.h"
#include "provider/web/pages.h"

static const struct {
    const char *path;
    bool is_prefix;
    const char *methods; /* NULL if the handler checks the method itself */
    exchange_route *serve;
} routes[] = {
    {"/oai", false, "GET, HEAD, POST", sheaf_serve_oai},
    {"/oai/", false, "GET, HEAD, POST", sheaf_serve_oai},
    {"/sparql", false, "GET, HEAD, POST, OPTIONS", sheaf_serve_sparql},
    {"/search", false, "GET, HEAD", sheaf_serve_search_page},
    {"/graph", false, "GET, HEAD", sheaf_serve_graph_page},
    {"/lists", false, "GET, HEAD", sheaf_serve_lists_page},
    {"/lists/", true, "GET, HEAD", sheaf_serve_list_editor},
    {"/assets/", true, "GET, HEAD", sheaf_serve_asset},
    {"/api/", true, NULL, sheaf_serve_api},
    {"/ldp", false, NULL, sheaf_serve_ldp},
    {"/ldp/", true, NULL, sheaf_serve_ldp},
    {"/robots.txt", false, "GET, HEAD", sheaf_serve_robots},
    {"/sitemap", true, "GET, HEAD", sheaf_serve_sitemap},
};

/* Return the map syntax that the client prefers to HTML, or NULL if there is none. */
static const map_syntax *preferred_syntax(const char *accept)
{
    int best = sheaf_accept_quality(accept, "text/html");
    const map_syntax *preferred = NULL;
    for (const map_syntax *syntax = sheaf_map_syntaxes; syntax->ending; syntax++) {
        int quality = sheaf_accept_quality(accept, syntax->media_type);
        if (quality > best) {
            best = quality;
            preferred = syntax;
        }
    }
    return preferred;
}

/* Set `x->place` to the place whose page is at the part of `path` before `end`. */
static bool find_place_before(exchange *x, const char *path, const char *end)
{
    const char *page = sheaf_arena_copy(&x->arena, (sheaf_str){path, (size_t)(end - path)});
    return sheaf_hub_place_at(&x->hub, *page ? page : "/", &x->arena, &x->place);
}

/* If `path` names a map, set `x->place` and return the map's syntax. Otherwise return NULL. */
static const map_syntax *find_map(exchange *x, const char *path)
{
    const char *slash = strrchr(path, '/');
    const map_syntax *syntax = sheaf_map_syntax_at(slash);
    return syntax && find_place_before(x, path, slash) ? syntax : NULL;
}

/* If `path` names a proxy, set `x->place` to its item and `*number` to its number. */
static bool find_proxy(exchange *x, const char *path, int64_t *number)
{
    const char *slug = sheaf_after(path, "/items/");
    const char *proxy_path = slug ? strstr(slug, SHEAF_PROXY_PATH) : NULL;
    return proxy_path &&
           sheaf_str_number(sheaf_str_of(proxy_path + strlen(SHEAF_PROXY_PATH)), number) &&
           find_place_before(x, path, proxy_path);
}

static bool find_history(exchange *x, const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash && sheaf_equal(slash, "/history") && find_place_before(x, path, slash) &&
           !x->place.scope;
}

static void negotiate_page(exchange *x)
{
    const map_syntax *syntax = preferred_syntax(x->request->accept);
    if (syntax)
        sheaf_exchange_redirect(x, sheaf_place_map(&x->place, syntax->ending, &x->arena));
    else
        sheaf_serve_page(x);
    sheaf_exchange_link_to_maps(x);
    sheaf_exchange_vary(x, "Accept");
}

/* Answer the request for `path`, which is relative to base-url. Returns false for no route. */
static bool route(exchange *x, const char *path)
{
    for (size_t i = 0; i < SHEAF_COUNT(routes); i++) {
        const char *rest = sheaf_after(path, routes[i].path);
        if (!rest || (*rest && !routes[i].is_prefix))
            continue;
        if (!routes[i].methods || sheaf_exchange_allows(x, routes[i].methods))
            routes[i].serve(x, rest);
        return true;
    }
    int64_t proxy;
    bool is_proxy = find_proxy(x, path, &proxy);
    const map_syntax *syntax = find_map(x, path);
    bool is_history = find_history(x, path);
    if (!is_proxy && !syntax && !is_history && !find_place_before(x, path, path + strlen(path)))
        return false;
    if (!sheaf_exchange_allows(x, "GET, HEAD"))
        return true;
    if (!sheaf_hub_shows(&x->hub, &x->place.item))
        sheaf_exchange_refuse(x, 410, "This item has been deleted.");
    else if (is_history)
        sheaf_serve_history_page(x);
    else if (is_proxy)
        sheaf_serve_proxy(x, proxy);
    else if (syntax)
        sheaf_serve_map(x, syntax);
    else
        negotiate_page(x);
    return true;
}

/* A target that starts with "//" is a path, and names no host (RFC 9112, 3.2). */
void sheaf_read_target(sheaf_request *request, const char *target, sheaf_arena *arena)
{
    sheaf_iri_parts parts = sheaf_iri_split(target);
    if (*target == '/')
        parts.path = (sheaf_str){target, parts.authority.size + parts.path.size};
    request->path = sheaf_arena_copy(arena, parts.path);
    request->query = sheaf_arena_copy(arena, sheaf_str_from(parts.query, parts.query.size > 0));
}

/* Percent-decode a path into the exchange's arena. Returns NULL if the result contains a NUL. */
static const char *decoded(exchange *x, sheaf_str path)
{
    sheaf_buf text = {0};
    bool is_text = sheaf_unescape(&text, path, '%');
    const char *copy = sheaf_arena_take(&x->arena, &text);
    return is_text ? copy : NULL;
}

void sheaf_exchange_dispatch(exchange *x)
{
    const sheaf_request *request = x->request;
    sheaf_form_parse(&x->form, sheaf_str_of(request->query), &x->arena);
    const char *path = decoded(x, sheaf_str_of(request->path));
    const char *prefix = decoded(x, sheaf_iri_split(x->hub.base_url).path);
    const char *below = path && *path && prefix ? sheaf_after(path, prefix) : NULL;
    if (request->body_is_too_large)
        sheaf_exchange_refuse(x, 413,
                              sheaf_arena_format(&x->arena,
                                                 "The request's body is past the limit of %d MiB.",
                                                 SHEAF_MAX_RECORD_MIB));
    else if (request->body_is_cut_short)
        sheaf_exchange_refuse(x, 400, "The request's body is shorter than its Content-Length.");
    else if (!(below && route(x, below)) &&
             !((*request->path_info || !*request->path) && route(x, request->path_info)))
        sheaf_exchange_refuse(
            x, 404,
            sheaf_arena_format(&x->arena, "There is nothing here. The hub's front page is %s/",
                               x->hub.base_url));
    if (x->response.code >= 400 && sheaf_exchange_is_from_browser(x))
        sheaf_serve_refusal_page(x);
}
