/* Dividing a document's statements among its aggregations. Every statement goes to exactly one. */
#include "ore/aggregations.h"

typedef struct {
    sheaf_ore_map *map;
    SHEAF_VEC(sheaf_node) aggregations; /* the document's own comes first */
    /* For each node: 1 + its owner's index in `aggregations`, or 0. */
    SHEAF_VEC(uint32_t) owner;
} splitter;

static void find_aggregations(splitter *s, sheaf_ore_chooser *chooses, void *context)
{
    sheaf_ore_aggregations aggregations = sheaf_ore_aggregations_of(s->map);
    for (size_t i = 0; i < aggregations.count; i++) {
        const sheaf_ore_aggregation_facts *entry = &aggregations.at[i];
        const char *iri = sheaf_graph_text(&s->map->graph, entry->aggregation);
        if (i && !((entry->has_members || entry->is_whole) && chooses(context, entry, iri)))
            continue;
        sheaf_vec_push(&s->aggregations, entry->aggregation);
        s->owner.at[entry->aggregation] = (uint32_t)s->aggregations.count;
    }
    sheaf_vec_free(&aggregations);
}

/*
 * Assign nodes to aggregations. An aggregation owns its maps and proxies, and then every node that
 * it is the first to reach in a breadth-first search.
 */
static void spread_ownership(splitter *s)
{
    const sheaf_graph *graph = &s->map->graph;
    uint32_t *owner = s->owner.at;
    for (size_t i = 0; i < s->map->links.count; i++) {
        sheaf_link link = s->map->links.at[i];
        if ((link.role == SHEAF_DESCRIBES || link.role == SHEAF_PROXY_IN) && !owner[link.subject])
            owner[link.subject] = owner[link.target];
    }
    /* Build a linked list of each subject's triples. Entries are a triple's index + 1, or 0. */
    SHEAF_VEC(uint32_t) first = {0}, next = {0}, queue = {0};
    sheaf_vec_zeroed(&first, s->owner.count);
    sheaf_vec_zeroed(&next, sheaf_graph_size(graph));
    for (uint32_t i = (uint32_t)next.count; i--;) {
        sheaf_node subject = sheaf_graph_triple(graph, i).subject;
        next.at[i] = first.at[subject];
        first.at[subject] = i + 1;
    }
    for (sheaf_node node = 1; node < s->owner.count; node++)
        if (owner[node])
            sheaf_vec_push(&queue, node);
    for (size_t done = 0; done < queue.count; done++) {
        for (uint32_t i = first.at[queue.at[done]]; i; i = next.at[i - 1]) {
            sheaf_triple t = sheaf_graph_triple(graph, i - 1);
            if (owner[t.object])
                continue;
            owner[t.object] = owner[t.subject];
            sheaf_vec_push(&queue, t.object);
        }
    }
    sheaf_vec_free(&first);
    sheaf_vec_free(&next);
    sheaf_vec_free(&queue);
}

static void distribute_statements(const splitter *s, sheaf_ore_map *own, sheaf_ore_map *others)
{
    const sheaf_graph *graph = &s->map->graph;
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        uint32_t owner = s->owner.at[sheaf_graph_triple(graph, i).subject];
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        sheaf_graph_add(owner > 1 ? &others[owner - 2].graph : &own->graph, &statement);
    }
    for (size_t i = 0; i < s->aggregations.count; i++)
        sheaf_ore_set_aggregation(i ? &others[i - 1] : own,
                                  sheaf_graph_text(graph, s->aggregations.at[i]));
}

void sheaf_ore_split(sheaf_ore_map *map, sheaf_ore_chooser *chooses, void *context,
                     sheaf_ore_maps *others)
{
    splitter s = {.map = map};
    sheaf_vec_zeroed(&s.owner, sheaf_graph_node_limit(&map->graph));
    find_aggregations(&s, chooses, context);
    if (s.aggregations.count > 1) {
        sheaf_ore_map own = {0};
        sheaf_vec_zeroed(others, s.aggregations.count - 1);
        spread_ownership(&s);
        distribute_statements(&s, &own, others->at);
        sheaf_ore_map_free(map);
        *map = own;
    }
    sheaf_vec_free(&s.aggregations);
    sheaf_vec_free(&s.owner);
}
