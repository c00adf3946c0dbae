#include "ore/map.h"

#include "rdf/vocab.h"

static bool is_iri(const sheaf_graph *graph, sheaf_node node)
{
    return node && sheaf_graph_term(graph, node).kind == SHEAF_IRI;
}

bool sheaf_ore_find_aggregation(sheaf_ore_map *map, const char *url)
{
    sheaf_graph *graph = &map->graph;
    sheaf_node describes = sheaf_graph_iri(graph, ORE "describes");
    map->aggregates = sheaf_graph_iri(graph, ORE "aggregates");

    sheaf_triple found = {0};
    if (url)
        found = sheaf_graph_first(graph, (sheaf_triple){sheaf_graph_iri(graph, url), describes, 0});
    if (!found.object)
        found = sheaf_graph_first(graph, (sheaf_triple){0, describes, 0});
    map->map = found.subject;
    map->aggregation = found.object;

    /* Many publishers state an aggregation and no map. */
    if (!is_iri(graph, map->aggregation))
        map->aggregation = sheaf_graph_first(graph, (sheaf_triple){0, map->aggregates, 0}).subject;
    if (!map->aggregation)
        map->aggregation =
            sheaf_graph_first(graph, (sheaf_triple){0, sheaf_graph_iri(graph, RDF "type"),
                                                    sheaf_graph_iri(graph, ORE "Aggregation")})
                .subject;
    return is_iri(graph, map->aggregation);
}

const char *sheaf_ore_complete_map(sheaf_ore_map *map)
{
    sheaf_graph *graph = &map->graph;
    if (!map->map)
        return NULL;
    sheaf_node whole =
        sheaf_graph_first(graph,
                          (sheaf_triple){map->map, sheaf_graph_iri(graph, DCTERMS "isPartOf"), 0})
            .object;
    sheaf_triple describes_too = {map->aggregation, sheaf_graph_iri(graph, ORE "isDescribedBy"),
                                  whole};
    return is_iri(graph, whole) && whole != map->map && sheaf_graph_has(graph, describes_too)
               ? sheaf_graph_term(graph, whole).text.at
               : NULL;
}

bool sheaf_ore_is_own_record(sheaf_graph *graph, sheaf_node aggregation, sheaf_node resource)
{
    return sheaf_graph_has(graph,
                           (sheaf_triple){resource, sheaf_graph_iri(graph, FOAF "primaryTopic"),
                                          aggregation}) &&
           sheaf_graph_has(graph, (sheaf_triple){resource, sheaf_graph_iri(graph, RDF "type"),
                                                 sheaf_graph_iri(graph, SHEAF_ORE_METADATA_TYPE)});
}

bool sheaf_ore_concerns_members(const sheaf_ore_map *map, sheaf_triple triple)
{
    if (triple.subject == map->aggregation)
        return triple.predicate == map->aggregates && map->of_members.at[triple.object];
    return map->of_members.at[triple.subject];
}

void sheaf_ore_map_free(sheaf_ore_map *map)
{
    sheaf_graph_free(&map->graph);
    sheaf_vec_free(&map->members);
    sheaf_vec_free(&map->of_members);
    *map = (sheaf_ore_map){0};
}
