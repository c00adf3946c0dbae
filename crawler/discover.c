#include "crawler/discover.h"

#include "base/iri.h"
#include "rdf/vocab.h"

enum {
    IS_MEMBER = 1,
    NAMES_MAP = 2
};

static const char *text_of(const sheaf_graph *graph, sheaf_node node)
{
    return sheaf_graph_term(graph, node).text.at;
}

void sheaf_discover(sheaf_ore_map *map, bool is_map, sheaf_lead_taker *take, void *context)
{
    sheaf_graph *graph = &map->graph;
    sheaf_node aggregates = sheaf_graph_iri(graph, ORE "aggregates");
    sheaf_node described_by = sheaf_graph_iri(graph, ORE "isDescribedBy");
    SHEAF_VEC(sheaf_node) members = {0};
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        if (triple.predicate == aggregates &&
            !sheaf_ore_is_own_record(graph, triple.subject, triple.object))
            sheaf_vec_push(&members, triple.object);
    }
    /* Some members have only a proxy. */
    for (size_t i = 0; i < map->members.count; i++)
        sheaf_vec_push(&members, map->members.at[i].resource);

    SHEAF_VEC(unsigned char) marks = {0};
    sheaf_vec_zeroed(&marks, sheaf_graph_node_limit(graph));
    for (size_t i = 0; i < members.count; i++)
        marks.at[members.at[i]] = IS_MEMBER;
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        if (triple.predicate != described_by || (is_map && !marks.at[triple.subject]) ||
            !sheaf_iri_is_web(text_of(graph, triple.object)))
            continue;
        marks.at[triple.subject] |= NAMES_MAP;
        take(context, (sheaf_lead){text_of(graph, triple.object), SHEAF_LEAD_MAP,
                                   text_of(graph, triple.subject)});
    }
    for (size_t i = 0; i < members.count; i++) {
        const char *iri = text_of(graph, members.at[i]);
        if (marks.at[members.at[i]] == IS_MEMBER && sheaf_iri_is_web(iri))
            take(context, (sheaf_lead){iri, SHEAF_LEAD_MEMBER, iri});
    }
    sheaf_vec_free(&members);
    sheaf_vec_free(&marks);
}
