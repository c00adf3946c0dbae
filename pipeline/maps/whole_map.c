#include "pipeline/maps/whole_map.h"

#include "base/iri.h"
#include "ore/aggregations.h"

void sheaf_document_free(sheaf_document *document)
{
    sheaf_ore_map_free(&document->map);
    sheaf_fetched_free(&document->fetched);
    *document = (sheaf_document){0};
}

/*
 * Set the aggregation from the HTML element of the class Aggregation. On an older hub, that class
 * is the only sign of ORE in an aggregation with no members.
 */
static void take_marked_aggregation(sheaf_ore_map *map, const char *marked)
{
    sheaf_graph *graph = &map->graph;
    sheaf_node subject = sheaf_graph_iri(graph, marked);
    if (!sheaf_graph_has(graph, (sheaf_triple){subject, 0, 0}))
        subject = sheaf_graph_size(graph)
                      ? sheaf_graph_triple(graph, sheaf_graph_size(graph) - 1).subject
                      : 0;
    if (subject && sheaf_graph_term(graph, subject).kind == SHEAF_IRI)
        map->aggregation = subject;
}

sheaf_status sheaf_document_read(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                 sheaf_error *error)
{
    if (document->fetched.response.is_unchanged)
        return SHEAF_OK;
    sheaf_status status =
        sheaf_fetched_read(fetcher, &document->fetched, &document->map.graph, error);
    if (!status && !sheaf_ore_find_aggregation(&document->map, document->fetched.response.url) &&
        document->fetched.marked)
        take_marked_aggregation(&document->map, document->fetched.marked);
    document->is_listing =
        !status && sheaf_ore_is_listing(&document->map, document->fetched.response.url);
    return status;
}

sheaf_status sheaf_document_fetch(const sheaf_rdf_fetcher *fetcher, const char *url,
                                  sheaf_fetch_kind kind, sheaf_document *document,
                                  sheaf_error *error)
{
    sheaf_status status = sheaf_fetch_rdf(fetcher, url, kind, &document->fetched, error);
    return status ? status : sheaf_document_read(fetcher, document, error);
}

static bool has_link(const sheaf_ore_map *map, sheaf_node subject, sheaf_role role)
{
    return sheaf_links_find(&map->links, subject, role, 0).role != SHEAF_NO_ROLE;
}

bool sheaf_document_is_map(const sheaf_document *document)
{
    const sheaf_ore_map *map = &document->map;
    return map->aggregation && !document->is_listing &&
           (map->map || has_link(map, map->aggregation, SHEAF_AGGREGATES) ||
            has_link(map, map->aggregation, SHEAF_FIRST) ||
            (!has_link(map, map->aggregation, SHEAF_IS_DESCRIBED_BY) &&
             !document->fetched.maps.count && !sheaf_ore_is_only_proxies(map)));
}

/* Tell whether `next` describes the same aggregation as `first`. */
static bool continues(const sheaf_document *next, const sheaf_document *first)
{
    return next->map.aggregation &&
           sheaf_equal(sheaf_ore_aggregation(&next->map), sheaf_ore_aggregation(&first->map));
}

static sheaf_status take_complete_map(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                      const char *url, sheaf_error *error)
{
    sheaf_document whole = {0};
    sheaf_status status = sheaf_document_fetch(fetcher, url, SHEAF_FETCH_MAP, &whole, error);
    if (!status && !whole.fetched.response.is_unchanged && !continues(&whole, document))
        status = sheaf_fail(error, SHEAF_BAD_INPUT, "%s: this does not describe %s",
                            whole.fetched.response.url, sheaf_ore_aggregation(&document->map));
    sheaf_document_free(status ? &whole : document);
    if (!status)
        *document = whole;
    return status;
}

/*
 * Replace a page that is not itself a Resource Map with the map that it links to, since the page
 * may show only a few members. The link may be to its parent's map, which is then ignored.
 */
static sheaf_status prefer_linked_map(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                      sheaf_error *error)
{
    const sheaf_fetched *page = &document->fetched;
    const char *url = page->maps.count ? page->maps.at[0] : NULL;
    if (document->map.map || !url || sheaf_iri_is_same_page(url, page->response.url) ||
        (fetcher->request.hosts && !sheaf_hosts_admit(fetcher->request.hosts, url)))
        return SHEAF_OK;
    sheaf_document linked = {0};
    sheaf_status status = sheaf_document_fetch(fetcher, url, SHEAF_FETCH_MAP, &linked, error);
    bool is_better =
        !status && (linked.fetched.response.is_unchanged || continues(&linked, document));
    sheaf_document_free(is_better ? document : &linked);
    if (is_better)
        *document = linked;
    return status;
}

/*
 * Handle a next page that holds no map. If it should be a page of this map, the site is at fault,
 * so fail. Otherwise it is an unrelated page, and the map ends before it.
 */
static sheaf_status handle_page_without_map(const sheaf_rdf_fetcher *fetcher,
                                            sheaf_document *document, const char *url,
                                            sheaf_error *error)
{
    const char *first = document->fetched.response.url;
    const char *aggregation = sheaf_ore_aggregation(&document->map);
    if (sheaf_ore_complete_map(&document->map) || strncmp(url, first, strcspn(first, "?#")) == 0)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: this should continue %s, but holds no map",
                          url, aggregation);
    sheaf_warn(fetcher->reporter,
               "%s: this next page holds no map, so %s is taken to end before it", url,
               aggregation);
    return SHEAF_OK;
}

static void join(sheaf_document *document, const sheaf_document *other)
{
    sheaf_graph_merge(&document->map.graph, &other->map.graph, NULL, NULL);
    document->is_joined = true;
}

static bool is_new_address(sheaf_table *seen, const char *url)
{
    bool is_new;
    sheaf_table_add(seen, (sheaf_str){url, strcspn(url, "#")}, &is_new);
    return is_new;
}

static sheaf_status take_next_pages(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                    sheaf_table *seen, sheaf_error *error)
{
    sheaf_arena *arena = &document->fetched.response.arena;
    sheaf_status status = SHEAF_OK;
    for (const char *url = document->fetched.next_page;
         !status && url && is_new_address(seen, url);) {
        sheaf_document next = {0};
        status = sheaf_document_fetch(fetcher, url, SHEAF_FETCH_MAP, &next, error);
        url = NULL;
        if (!status && continues(&next, document)) {
            join(document, &next);
            url = sheaf_arena_text(arena, next.fetched.next_page);
        } else if (!status && sheaf_document_is_map(&next)) {
            document->next_item = sheaf_arena_text(arena, next.fetched.response.url);
        } else if (!status) {
            status = handle_page_without_map(fetcher, document, next.fetched.response.url, error);
        }
        sheaf_document_free(&next);
    }
    return status;
}

/* The proxies that have been described, and those that the chain leads to but are not described. */
typedef struct {
    sheaf_table described, wanted;
} missing_proxies;

static void note_proxies(missing_proxies *missing, const sheaf_ore_map *map, sheaf_node aggregation)
{
    for (size_t i = 0; i < map->links.count; i++)
        if (map->links.at[i].role == SHEAF_PROXY_FOR)
            sheaf_table_add(&missing->described,
                            sheaf_graph_term(&map->graph, map->links.at[i].subject).text, NULL);
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        sheaf_str from = sheaf_graph_term(&map->graph, link.subject).text;
        sheaf_str proxy = sheaf_graph_term(&map->graph, link.target).text;
        bool is_in_chain =
            link.role == SHEAF_FIRST || link.role == SHEAF_LAST
                ? link.subject == aggregation
                : link.role >= SHEAF_NEXT && sheaf_table_find(&missing->described, from);
        if (is_in_chain && !sheaf_table_find(&missing->described, proxy))
            sheaf_table_add(&missing->wanted, proxy, NULL);
    }
}

/*
 * Fetch the proxies that have documents of their own. One that is refused, barred or unreadable
 * leaves a broken chain. Any other failure may be temporary, so it fails the whole map.
 */
static sheaf_status take_proxies(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                 sheaf_table *seen, sheaf_error *error)
{
    missing_proxies missing = {0};
    note_proxies(&missing, &document->map, document->map.aggregation);
    sheaf_status status = SHEAF_OK;
    for (uint32_t i = 1; i <= sheaf_table_count(&missing.wanted) && !status; i++) {
        sheaf_str url = sheaf_table_key(&missing.wanted, i);
        if (sheaf_table_find(&missing.described, url) ||
            !sheaf_hosts_admit(fetcher->request.hosts, url.at) || !is_new_address(seen, url.at))
            continue;
        sheaf_document proxy = {0};
        status = sheaf_fetch_rdf(fetcher, url.at, SHEAF_FETCH_DATA, &proxy.fetched, error);
        /* a 303 would lead to the proxy's member */
        if (!status && !proxy.fetched.response.saw_other)
            status = sheaf_document_read(fetcher, &proxy, error);
        if (!status && has_link(&proxy.map, 0, SHEAF_PROXY_FOR)) {
            join(document, &proxy);
            note_proxies(&missing, &proxy.map, 0);
        }
        document->is_joined = true;
        document->lacks_proxies |= !sheaf_table_find(&missing.described, url) &&
                                   !sheaf_http_is_gone(&proxy.fetched.response);
        if (status == SHEAF_REFUSED || status == SHEAF_BAD_INPUT || status == SHEAF_BARRED) {
            sheaf_warn(fetcher->reporter, "%s", sheaf_error_text(error, fetcher->reporter));
            status = SHEAF_OK;
        }
        sheaf_document_free(&proxy);
    }
    sheaf_table_free(&missing.described);
    sheaf_table_free(&missing.wanted);
    return status;
}

sheaf_status sheaf_document_complete(const sheaf_rdf_fetcher *fetcher, sheaf_document *document,
                                     sheaf_error *error)
{
    sheaf_status status = prefer_linked_map(fetcher, document, error);
    if (status || document->fetched.response.is_unchanged)
        return status;
    const char *whole = sheaf_ore_complete_map(&document->map);
    if (whole) {
        status = take_complete_map(fetcher, document, whole, error);
        if (!status || status == SHEAF_SKIPPED || status == SHEAF_CANCELLED ||
            !document->fetched.next_page)
            return status;
        sheaf_warn(fetcher->reporter, "%s; following the pages instead",
                   sheaf_error_text(error, fetcher->reporter));
    }
    sheaf_rdf_fetcher unconditional = *fetcher;
    unconditional.request.known = (sheaf_validators){0};
    sheaf_table seen = {0};
    is_new_address(&seen, document->fetched.response.url);
    status = take_next_pages(&unconditional, document, &seen, error);
    if (!status && document->is_joined)
        sheaf_links_read(&document->map.links, &document->map.graph);
    if (!status)
        status = take_proxies(&unconditional, document, &seen, error);
    if (!status && document->is_joined)
        sheaf_links_read(&document->map.links, &document->map.graph);
    sheaf_table_free(&seen);
    return status;
}
