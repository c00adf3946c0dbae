/* A Resource Map that has been read: its statements, its aggregation and the members in order. */
#ifndef SHEAF_ORE_MAP_H
#define SHEAF_ORE_MAP_H

#include "ore/findings.h"
#include "ore/links.h"

/* With foaf:primaryTopic and no proxy, this type marks an aggregation's own metadata record. */
#define SHEAF_ORE_METADATA_TYPE "info:eu-repo/semantics/descriptiveMetadata"

typedef struct {
    sheaf_node resource;
    sheaf_node proxy;       /* 0 when it has none */
    sheaf_node title;       /* 0 when the map gives none */
    sheaf_node contributor; /* of the proxy: a name or an IRI; likewise */
} sheaf_ore_member;

/* Starts zeroed. Fill `graph`, find the aggregation, then list the members. */
typedef struct {
    sheaf_graph graph;
    sheaf_links links;
    sheaf_node map; /* 0 when nothing describes the aggregation */
    sheaf_node aggregation;
    SHEAF_VEC(sheaf_ore_member) members;
    SHEAF_VEC(bool) of_members; /* by triple: whether it is of the kind that grows with the list */
} sheaf_ore_map;

typedef SHEAF_VEC(sheaf_ore_map) sheaf_ore_maps;

/*
 * Reads the links, and picks the aggregation that the document is about, preferring one that `url`
 * (which may be NULL) describes. False when it has none with an IRI.
 */
bool sheaf_ore_find_aggregation(sheaf_ore_map *map, const char *url);

/* Reads the links again after the graph has grown, and takes this for the aggregation. */
void sheaf_ore_set_aggregation(sheaf_ore_map *map, const char *iri);

const char *sheaf_ore_aggregation(const sheaf_ore_map *map);

/* Whether the document has no more than proxies of the aggregation, and says nothing of it. */
bool sheaf_ore_is_only_proxies(const sheaf_ore_map *map);

/* When the map says that it is part of a complete one, that one's IRI; else NULL. */
const char *sheaf_ore_complete_map(sheaf_ore_map *map);

/* Whether `resource` is marked as the metadata record of `aggregation`. */
bool sheaf_ore_is_own_record(sheaf_graph *graph, sheaf_node aggregation, sheaf_node resource);

/*
 * Fills `members`: first those that the iana chain orders, then the rest in document order. A
 * faulty chain still gives every member, and findings.
 */
void sheaf_ore_order(sheaf_ore_map *map, sheaf_finding_sink findings);

/* The same, with a warning that starts with `name` for the first fault of each kind. */
void sheaf_ore_list_members(sheaf_ore_map *map, const char *name, const sheaf_reporter *reporter);

/* Of a map whose members are listed. One that is read must be zeroed. */
void sheaf_ore_map_wire(sheaf_wire *wire, sheaf_ore_map *map);

/* Each leaves its argument empty and usable. */
void sheaf_ore_map_free(sheaf_ore_map *map);
void sheaf_ore_maps_free(sheaf_ore_maps *maps);

#endif
