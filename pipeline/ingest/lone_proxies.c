#include "pipeline/ingest/lone_proxies.h"

typedef struct {
    const sheaf_graph *graph;
    SHEAF_VEC(bool) is_wanted; /* indexed by the subject's node */
} selection;

static bool is_selected(void *context, size_t triple)
{
    const selection *s = context;
    return s->is_wanted.at[sheaf_graph_triple(s->graph, triple).subject];
}

/*
 * Merge a document of proxies, `map`, with the stored map into `joined`. What the document says of
 * a proxy replaces what was stored for it.
 */
static void add_to_stored(sheaf_ore_map *joined, sheaf_ore_map *stored, sheaf_ore_map *map)
{
    selection kept = {.graph = &stored->graph};
    sheaf_vec_zeroed(&kept.is_wanted, sheaf_graph_node_limit(&stored->graph));
    memset(kept.is_wanted.at, true, kept.is_wanted.count);
    for (size_t i = 0; i < sheaf_graph_size(&stored->graph); i++) {
        sheaf_statement old = sheaf_graph_statement(&stored->graph, i);
        sheaf_node subject = sheaf_graph_known(&map->graph, old.subject);
        sheaf_triple same = {subject, sheaf_graph_known(&map->graph, old.predicate),
                             sheaf_graph_known(&map->graph, old.object)};
        /* An unchanged proxy keeps its statements in place, so the item keeps its datestamp. */
        if (old.subject.kind == SHEAF_IRI && subject &&
            !(same.predicate && same.object && sheaf_graph_has(&map->graph, same)) &&
            sheaf_links_find(&map->links, subject, SHEAF_PROXY_IN, 0).role)
            kept.is_wanted.at[sheaf_graph_triple(&stored->graph, i).subject] = false;
    }
    sheaf_graph_merge(&joined->graph, &stored->graph, is_selected, &kept);
    sheaf_graph_merge(&joined->graph, &map->graph, NULL, NULL);
    sheaf_vec_free(&kept.is_wanted);
}

/* Merge an aggregation's document, `map`, with the proxies of the stored map into `joined`. */
static void keep_stored_proxies(sheaf_ore_map *joined, sheaf_ore_map *stored, sheaf_ore_map *map)
{
    selection proxies = {.graph = &stored->graph};
    sheaf_vec_zeroed(&proxies.is_wanted, sheaf_graph_node_limit(&stored->graph));
    for (size_t i = 0; i < stored->links.count; i++)
        proxies.is_wanted.at[stored->links.at[i].subject] |=
            stored->links.at[i].role == SHEAF_PROXY_FOR;
    sheaf_graph_merge(&joined->graph, &map->graph, NULL, NULL);
    sheaf_graph_merge(&joined->graph, &stored->graph, is_selected, &proxies);
    sheaf_vec_free(&proxies.is_wanted);
}

/* Return the IRIs that the chain's links reach from the aggregation. The caller frees the table. */
static sheaf_table chained_proxies(const sheaf_ore_map *map)
{
    typedef struct {
        sheaf_node onward, backward;
    } neighbours;
    SHEAF_VEC(neighbours) of = {0};
    SHEAF_VEC(sheaf_node) queue = {0};
    sheaf_vec_zeroed(&of, sheaf_graph_node_limit(&map->graph));
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        if (link.role == SHEAF_FIRST || link.role == SHEAF_NEXT)
            of.at[link.subject].onward = link.target;
        else if (link.role == SHEAF_LAST || link.role == SHEAF_PREV)
            of.at[link.subject].backward = link.target;
    }
    sheaf_table chained = {0};
    sheaf_vec_push(&queue, map->aggregation);
    for (size_t i = 0; i < queue.count; i++) {
        sheaf_node node = queue.at[i];
        bool is_new = false;
        if (node)
            sheaf_table_add(&chained, sheaf_graph_term(&map->graph, node).text, &is_new);
        if (is_new) {
            sheaf_vec_push(&queue, of.at[node].onward);
            sheaf_vec_push(&queue, of.at[node].backward);
        }
    }
    sheaf_vec_free(&queue);
    sheaf_vec_free(&of);
    return chained;
}

/*
 * Remove the proxies that the stored chain reached and the new one does not. No document says that
 * a proxy is gone; the links just skip it.
 */
static void drop_unchained(const sheaf_ingest *ingest, sheaf_ore_map *joined,
                           const sheaf_ore_map *stored)
{
    sheaf_table before = chained_proxies(stored);
    sheaf_table now = chained_proxies(joined);
    selection kept = {.graph = &joined->graph};
    sheaf_vec_zeroed(&kept.is_wanted, sheaf_graph_node_limit(&joined->graph));
    memset(kept.is_wanted.at, true, kept.is_wanted.count);
    bool has_dropped = false;
    for (size_t i = 0; i < joined->links.count; i++) {
        sheaf_link link = joined->links.at[i];
        sheaf_str proxy = sheaf_graph_term(&joined->graph, link.subject).text;
        if (link.role != SHEAF_PROXY_FOR || !sheaf_table_find(&before, proxy) ||
            sheaf_table_find(&now, proxy))
            continue;
        sheaf_warn(ingest->reporter,
                   "%s: the chain no longer leads to the proxy %s, so that is taken out",
                   ingest->input.name, proxy.at);
        kept.is_wanted.at[link.subject] = false;
        has_dropped = true;
    }
    if (has_dropped) {
        sheaf_ore_map rest = {0};
        sheaf_graph_merge(&rest.graph, &joined->graph, is_selected, &kept);
        sheaf_ore_set_aggregation(&rest, sheaf_ore_aggregation(joined));
        sheaf_ore_map_free(joined);
        *joined = rest;
    }
    sheaf_vec_free(&kept.is_wanted);
    sheaf_table_free(&before);
    sheaf_table_free(&now);
}

void sheaf_join_lone_proxies(const sheaf_ingest *ingest, sheaf_ore_map *map)
{
    bool is_only_proxies = sheaf_ore_is_only_proxies(map);
    if (!is_only_proxies && (sheaf_links_find(&map->links, 0, SHEAF_PROXY_FOR, 0).role ||
                             !sheaf_links_find(&map->links, map->aggregation, SHEAF_FIRST, 0).role))
        return;
    sheaf_arena arena = {0};
    sheaf_item item;
    const char *aggregation = sheaf_arena_text(&arena, sheaf_ore_aggregation(map));
    if (sheaf_store_item_describing(ingest->store, aggregation, ingest->source->id, &arena,
                                    &item)) {
        sheaf_ore_map stored = {0};
        sheaf_ore_map joined = {0};
        for (int64_t part = SHEAF_PART_DESCRIPTION; sheaf_store_statements(
                 ingest->store, item.id, item.map_format, part, sheaf_graph_sink(&stored.graph));)
            part++;
        sheaf_ore_set_aggregation(&stored, aggregation);
        (is_only_proxies ? add_to_stored : keep_stored_proxies)(&joined, &stored, map);
        sheaf_ore_set_aggregation(&joined, aggregation);
        drop_unchained(ingest, &joined, &stored);
        sheaf_ore_map_free(&stored);
        sheaf_ore_map_free(map);
        *map = joined;
    } else if (is_only_proxies) {
        sheaf_warn_with_hint(ingest->reporter, SHEAF_HINT_SAME_SOURCE,
                             "%s: this holds only proxies in %s", ingest->input.name, aggregation);
    }
    sheaf_arena_free(&arena);
}
