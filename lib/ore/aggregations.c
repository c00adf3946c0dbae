#include "ore/aggregations.h"

#include "base/iri.h"
#include "rdf/vocab.h"

typedef struct {
    sheaf_ore_map *map;
    sheaf_ore_aggregations aggregations;
    SHEAF_VEC(uint32_t) number; /* for each node: 1 + its index in `aggregations`, or 0 */
} collector;

/* Return the entry for a node, adding it if necessary. Returns NULL if the node is not an IRI. */
static sheaf_ore_aggregation_facts *find_or_add(collector *c, sheaf_node node)
{
    if (!node || sheaf_graph_term(&c->map->graph, node).kind != SHEAF_IRI)
        return NULL;
    if (!c->number.at[node]) {
        sheaf_vec_push(&c->aggregations, (sheaf_ore_aggregation_facts){.aggregation = node});
        c->number.at[node] = (uint32_t)c->aggregations.count;
    }
    return &c->aggregations.at[c->number.at[node] - 1];
}

static void add_from_link(collector *c, sheaf_link link)
{
    sheaf_node own = c->map->aggregation;
    bool is_forward = link.role == SHEAF_AGGREGATES || link.role == SHEAF_FIRST;
    /* A map may cite proxies in other aggregations: ORE data model 5.3.2 and 5.3.3. */
    bool is_backward = link.role == SHEAF_DESCRIBES ||
                       (link.role == SHEAF_PROXY_IN && !c->map->map) ||
                       (link.role == SHEAF_IS_AGGREGATED_BY && link.subject == own);
    sheaf_ore_aggregation_facts *entry = find_or_add(c, is_forward    ? link.subject
                                                        : is_backward ? link.target
                                                                      : 0);
    if (!entry)
        return;
    if (link.role == SHEAF_DESCRIBES)
        entry->map = entry->map ? entry->map : link.subject;
    else if ((is_forward ? link.target : link.subject) == own)
        entry->is_parent = true;
    else
        entry->has_members = true;
}

sheaf_ore_aggregations sheaf_ore_aggregations_of(sheaf_ore_map *map)
{
    sheaf_graph *graph = &map->graph;
    collector c = {.map = map};
    SHEAF_VEC(bool) is_dated = {0};
    sheaf_node modified = sheaf_graph_known(graph, sheaf_iri(DCTERMS "modified"));
    sheaf_node type = sheaf_graph_known(graph, sheaf_iri(RDF "type"));
    sheaf_node aggregation = sheaf_graph_known(graph, sheaf_iri(ORE "Aggregation"));
    sheaf_vec_zeroed(&c.number, sheaf_graph_node_limit(graph));
    sheaf_vec_zeroed(&is_dated, c.number.count);
    find_or_add(&c, map->aggregation);
    for (size_t i = 0; i < map->links.count; i++)
        add_from_link(&c, map->links.at[i]);
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple t = sheaf_graph_triple(graph, i);
        is_dated.at[t.subject] |= t.predicate == modified;
        if (t.predicate == type && t.object == aggregation)
            find_or_add(&c, t.subject);
    }
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        if ((link.role == SHEAF_AGGREGATES || link.role == SHEAF_PROXY_FOR) &&
            c.number.at[link.target])
            c.aggregations.at[c.number.at[link.target] - 1].is_member = true;
    }
    for (size_t i = 0; i < c.aggregations.count; i++) {
        sheaf_ore_aggregation_facts *entry = &c.aggregations.at[i];
        entry->is_whole = entry->map && (entry->has_members || is_dated.at[entry->map]);
    }
    sheaf_vec_free(&is_dated);
    sheaf_vec_free(&c.number);
    return c.aggregations;
}

bool sheaf_ore_is_on_other_page(const char *iri, const char *url)
{
    return sheaf_iri_is_web(iri) && !sheaf_iri_is_same_page(iri, url) &&
           sheaf_str_equal(sheaf_iri_split(iri).authority, sheaf_iri_split(url).authority);
}

bool sheaf_ore_is_listing(sheaf_ore_map *map, const char *url)
{
    if (!map->aggregation || !sheaf_ore_is_on_other_page(sheaf_ore_aggregation(map), url) ||
        (map->map && sheaf_iri_is_same_page(sheaf_graph_text(&map->graph, map->map), url)))
        return false;
    sheaf_ore_aggregations aggregations = sheaf_ore_aggregations_of(map);
    bool has_peer = false;
    for (size_t i = 1; i < aggregations.count; i++)
        has_peer |= !aggregations.at[i].is_member && !aggregations.at[i].is_parent;
    bool is_listing = has_peer && !aggregations.at[0].is_whole;
    sheaf_vec_free(&aggregations);
    return is_listing;
}
