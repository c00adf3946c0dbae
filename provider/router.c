/* From a request to its route. */
#include "base/escape.h"
#include "base/iri.h"
#include "base/limits.h"
#include "provider/accept.h"
#include "provider/exchange.h"

static bool allows(exchange *x, const char *methods, const char *header)
{
    if (sheaf_among(x->request->method, methods))
        return true;
    exchange_refuse(x, 405, "That method is not allowed here.");
    exchange_header(x, "Allow", header);
    return false;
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

/* Finds the item whose proxy is at `path`, and the proxy's number. */
static bool find_proxy(exchange *x, const char *path, int64_t *number)
{
    const char *slug = sheaf_after(path, "/items/");
    const char *mark = slug ? strstr(slug, SHEAF_PROXY_PATH) : NULL;
    return mark && sheaf_str_number(sheaf_str_of(mark + strlen(SHEAF_PROXY_PATH)), number) &&
           sheaf_hub_place_at(&x->hub,
                              sheaf_arena_copy(&x->arena, (sheaf_str){path, (size_t)(mark - path)}),
                              &x->arena, &x->place);
}

static void negotiate_page(exchange *x)
{
    const map_syntax *syntax = preferred_syntax(x->request->accept);
    if (syntax)
        redirect(x, sheaf_place_map(&x->place, syntax->ending, &x->arena));
    else
        serve_page(x);
    link_to_maps(x);
    exchange_vary(x, "Accept");
}

/* Answers if `path`, which is relative to base-url, is a route. */
static bool route(exchange *x, const char *path)
{
    if (sheaf_equal(path, "/oai") || sheaf_equal(path, "/oai/")) {
        if (allows(x, "GET HEAD POST", "GET, HEAD, POST"))
            serve_oai(x);
        return true;
    }
    if (sheaf_equal(path, "/sparql")) {
        if (allows(x, "GET HEAD POST OPTIONS", "GET, HEAD, POST, OPTIONS"))
            serve_sparql(x);
        return true;
    }
    int64_t proxy;
    bool is_robots = sheaf_equal(path, "/robots.txt");
    bool is_sitemap = sheaf_after(path, "/sitemap") != NULL;
    bool is_proxy = find_proxy(x, path, &proxy);
    const map_syntax *syntax = find_map(x, path);
    if (!is_robots && !is_sitemap && !is_proxy && !syntax &&
        !sheaf_hub_place_at(&x->hub, *path ? path : "/", &x->arena, &x->place))
        return false;
    if (!allows(x, "GET HEAD", "GET, HEAD"))
        return true;
    if (is_robots)
        serve_robots(x);
    else if (is_sitemap)
        serve_sitemap(x, path);
    else if (x->place.item.deleted)
        exchange_refuse(x, 410, "This item has been deleted.");
    else if (is_proxy)
        serve_proxy(x, proxy);
    else if (syntax)
        serve_map(x, syntax);
    else
        negotiate_page(x);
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

void dispatch(exchange *x)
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
