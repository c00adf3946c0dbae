#include "ore/map.h"

#include "base/iri.h"
#include "rdf/vocab.h"

static bool is_iri(const sheaf_graph *graph, sheaf_node node)
{
    return node && sheaf_graph_term(graph, node).kind == SHEAF_IRI;
}

static sheaf_node first_of_type(sheaf_graph *graph, const char *type)
{
    return sheaf_graph_first(graph, (sheaf_triple){0, sheaf_graph_iri(graph, RDF "type"),
                                                   sheaf_graph_iri(graph, type)})
        .subject;
}

/* Find the first aggregation that has members and is not itself a member of another. */
static sheaf_node outermost(const sheaf_ore_map *map)
{
    SHEAF_VEC(bool) is_member = {0};
    sheaf_vec_zeroed(&is_member, sheaf_graph_node_limit(&map->graph));
    const sheaf_link *links = map->links.at;
    for (size_t i = 0; i < map->links.count; i++)
        is_member.at[links[i].target] |= links[i].role == SHEAF_AGGREGATES;
    sheaf_node found = 0;
    for (size_t i = 0; i < map->links.count && !found; i++)
        if (links[i].role == SHEAF_AGGREGATES && !is_member.at[links[i].subject] &&
            is_iri(&map->graph, links[i].subject))
            found = links[i].subject;
    sheaf_vec_free(&is_member);
    return found ? found : sheaf_links_find(&map->links, 0, SHEAF_AGGREGATES, 0).subject;
}

/* Find an aggregation that has members and is on the page at `url`, or else the outermost. */
static sheaf_node outermost_or_on_page(const sheaf_ore_map *map, const char *url)
{
    sheaf_node outer = outermost(map);
    if (!url || !is_iri(&map->graph, outer) ||
        sheaf_iri_is_same_page(sheaf_graph_text(&map->graph, outer), url))
        return outer;
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        if (link.role == SHEAF_AGGREGATES &&
            sheaf_iri_is_same_page(sheaf_graph_text(&map->graph, link.subject), url))
            return link.subject;
    }
    return outer;
}

/* Return the target of the first ore:isAggregatedBy if the document describes it, else 0. */
static sheaf_node described_parent(const sheaf_ore_map *map)
{
    sheaf_node parent = sheaf_links_find(&map->links, 0, SHEAF_IS_AGGREGATED_BY, 0).target;
    return parent && sheaf_graph_has(&map->graph, (sheaf_triple){parent, 0, 0}) ? parent : 0;
}

static void find_map(sheaf_ore_map *map)
{
    map->map = sheaf_links_find(&map->links, 0, SHEAF_DESCRIBES, map->aggregation).subject;
}

bool sheaf_ore_find_aggregation(sheaf_ore_map *map, const char *url)
{
    sheaf_graph *graph = &map->graph;
    const sheaf_links *links = &map->links;
    sheaf_links_read(&map->links, graph);
    sheaf_link own = url ? sheaf_links_find(links, sheaf_graph_iri(graph, url), SHEAF_DESCRIBES, 0)
                         : (sheaf_link){0};
    if (!own.role)
        own = sheaf_links_find(links, 0, SHEAF_DESCRIBES, 0);
    map->map = own.subject;
    map->aggregation = own.target;
    if (is_iri(graph, map->aggregation))
        return true;

    /*
     * Many publishers describe an aggregation without a map, and some only its proxies or its
     * chain.
     */
    const sheaf_node candidates[] = {outermost_or_on_page(map, url),
                                     sheaf_links_find(links, 0, SHEAF_PROXY_IN, 0).target,
                                     first_of_type(graph, ORE "Aggregation"),
                                     first_of_type(graph, SHEAF_HASHED_ORE "Aggregation"),
                                     sheaf_links_find(links, 0, SHEAF_FIRST, 0).subject,
                                     described_parent(map)};
    map->map = map->aggregation = 0;
    for (size_t i = 0; i < SHEAF_COUNT(candidates) && !map->aggregation; i++)
        map->aggregation = is_iri(graph, candidates[i]) ? candidates[i] : 0;
    return map->aggregation != 0;
}

void sheaf_ore_set_aggregation(sheaf_ore_map *map, const char *iri)
{
    sheaf_links_read(&map->links, &map->graph);
    map->aggregation = sheaf_graph_iri(&map->graph, iri);
    if (!map->map)
        find_map(map);
}

const char *sheaf_ore_aggregation(const sheaf_ore_map *map)
{
    return sheaf_graph_text(&map->graph, map->aggregation);
}

bool sheaf_ore_is_only_proxies(const sheaf_ore_map *map)
{
    return !map->map && !sheaf_graph_has(&map->graph, (sheaf_triple){map->aggregation, 0, 0});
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
               ? sheaf_graph_text(graph, whole)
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

void sheaf_ore_map_wire(sheaf_wire *wire, sheaf_ore_map *map)
{
    sheaf_graph *graph = &map->graph;
    sheaf_graph_wire(wire, graph);
    sheaf_graph_wire_node(wire, graph, &map->map);
    sheaf_graph_wire_node(wire, graph, &map->aggregation);
    sheaf_wire_vec(wire, &map->members);
    for (size_t i = 0; i < map->members.count; i++) {
        sheaf_ore_member *member = &map->members.at[i];
        sheaf_graph_wire_node(wire, graph, &member->resource);
        sheaf_graph_wire_node(wire, graph, &member->proxy);
        sheaf_graph_wire_node(wire, graph, &member->title);
        sheaf_graph_wire_node(wire, graph, &member->contributor);
        wire->is_broken |= !member->resource;
    }
    sheaf_wire_vec(wire, &map->of_members);
    for (size_t i = 0; i < map->of_members.count; i++)
        sheaf_wire_flag(wire, &map->of_members.at[i]);
    wire->is_broken |= !map->aggregation || map->of_members.count != sheaf_graph_size(graph);
    if (!wire->out && !wire->is_broken)
        sheaf_links_read(&map->links, graph);
}

void sheaf_ore_map_free(sheaf_ore_map *map)
{
    sheaf_graph_free(&map->graph);
    sheaf_vec_free(&map->links);
    sheaf_vec_free(&map->members);
    sheaf_vec_free(&map->of_members);
    *map = (sheaf_ore_map){0};
}

void sheaf_ore_maps_free(sheaf_ore_maps *maps)
{
    for (size_t i = 0; i < maps->count; i++)
        sheaf_ore_map_free(&maps->at[i]);
    sheaf_vec_free(maps);
}
