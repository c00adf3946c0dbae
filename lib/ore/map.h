/* A Resource Map that has been read: its statements, its aggregation and the members in order. */
#ifndef SHEAF_ORE_MAP_H
#define SHEAF_ORE_MAP_H

#include "rdf/graph.h"

/* With foaf:primaryTopic and no proxy, this type marks an aggregation's own metadata record. */
#define SHEAF_ORE_METADATA_TYPE "info:eu-repo/semantics/descriptiveMetadata"

typedef struct {
    sheaf_node resource;
    sheaf_node proxy; /* 0 when it has none */
    sheaf_node title; /* 0 when the map gives none */
} sheaf_ore_member;

/* Starts zeroed. Fill `graph`, find the aggregation, then list the members. */
typedef struct {
    sheaf_graph graph;
    sheaf_node map; /* 0 when nothing describes the aggregation */
    sheaf_node aggregation;
    SHEAF_VEC(sheaf_ore_member) members;
    SHEAF_VEC(bool) of_members; /* by node: whether it is a member or a proxy */
    sheaf_node aggregates;      /* the node of ore:aggregates */
} sheaf_ore_map;

/*
 * Picks the aggregation that the document is about, preferring one that `url` (which may be NULL)
 * describes. False when it has none with an IRI.
 */
bool sheaf_ore_find_aggregation(sheaf_ore_map *map, const char *url);

/* When the map says that it is part of a complete one, that one's IRI; else NULL. */
const char *sheaf_ore_complete_map(sheaf_ore_map *map);

/* Whether `resource` is marked as the metadata record of `aggregation`. */
bool sheaf_ore_is_own_record(sheaf_graph *graph, sheaf_node aggregation, sheaf_node resource);

/*
 * Fills `members`: first those that the iana chain orders, then the rest in document order. A
 * faulty chain still gives every member, with a warning that starts with `name`.
 */
void sheaf_ore_list_members(sheaf_ore_map *map, const char *name, const sheaf_reporter *reporter);

/* Whether a triple is about a member, and so is of the kind that grows with the list. */
bool sheaf_ore_concerns_members(const sheaf_ore_map *map, sheaf_triple triple);

/* Leaves the map empty and usable. */
void sheaf_ore_map_free(sheaf_ore_map *map);

#endif
