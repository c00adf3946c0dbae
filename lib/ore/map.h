/* A parsed Resource Map: its statements, its aggregation, and the members in order. */
#ifndef SHEAF_ORE_MAP_H
#define SHEAF_ORE_MAP_H

#include "ore/findings.h"
#include "ore/links.h"

/*
 * A resource of this type, with foaf:primaryTopic and no proxy, is the aggregation's own metadata
 * record.
 */
#define SHEAF_ORE_METADATA_TYPE "info:eu-repo/semantics/descriptiveMetadata"

typedef struct {
    sheaf_node resource;
    sheaf_node proxy;       /* 0 when it has none */
    sheaf_node title;       /* 0 when the map gives none */
    sheaf_node contributor; /* the proxy's contributor, a name or an IRI; 0 when there is none */
} sheaf_ore_member;

/* Zero this, fill `graph`, call sheaf_ore_find_aggregation(), and then list the members. */
typedef struct {
    sheaf_graph graph;
    sheaf_links links;
    sheaf_node map; /* 0 when nothing describes the aggregation */
    sheaf_node aggregation;
    SHEAF_VEC(sheaf_ore_member) members;
    /*
     * For each triple: whether it belongs to a member or proxy, so that such triples grow in number
     * with the members.
     */
    SHEAF_VEC(bool) of_members;
} sheaf_ore_map;

typedef SHEAF_VEC(sheaf_ore_map) sheaf_ore_maps;

/*
 * Read the links, and pick the aggregation that the document is about. Prefer one that `url`, which
 * may be NULL, describes. Returns false if no aggregation has an IRI.
 */
bool sheaf_ore_find_aggregation(sheaf_ore_map *map, const char *url);

/* Read the links again, as is needed after the graph has grown, and make `iri` the aggregation. */
void sheaf_ore_set_aggregation(sheaf_ore_map *map, const char *iri);

/* Return the aggregation's IRI, which is valid until the map is freed. */
const char *sheaf_ore_aggregation(const sheaf_ore_map *map);

/* Check whether the document has only proxies in the aggregation, and no statement about it. */
bool sheaf_ore_is_only_proxies(const sheaf_ore_map *map);

/*
 * If the map says that it is part of a complete map, return the IRI of the complete map, else NULL.
 * The graph owns the string.
 */
const char *sheaf_ore_complete_map(sheaf_ore_map *map);

/* Check whether the graph identifies `resource` as the metadata record of `aggregation`. */
bool sheaf_ore_is_own_record(sheaf_graph *graph, sheaf_node aggregation, sheaf_node resource);

/*
 * Fill `members`: first in the order of the proxies' iana:next chain, then the rest in document
 * order. A faulty chain still yields every member, and its faults go to `findings`.
 */
void sheaf_ore_order(sheaf_ore_map *map, sheaf_finding_sink findings);

/*
 * Fill `members` as sheaf_ore_order() does, but report the first fault of each kind as a warning
 * that starts with `name`.
 */
void sheaf_ore_list_members(sheaf_ore_map *map, const char *name, const sheaf_reporter *reporter);

/*
 * Write or read a map whose members have been listed (see base/wire.h). Read only into a zeroed
 * map.
 */
void sheaf_ore_map_wire(sheaf_wire *wire, sheaf_ore_map *map);

/* Free a map's memory, leaving it empty and usable. */
void sheaf_ore_map_free(sheaf_ore_map *map);

/* Free all the maps and the array, leaving it empty and usable. */
void sheaf_ore_maps_free(sheaf_ore_maps *maps);

#endif
