/*
 * The aggregations that a document mentions, and how fully it describes each. The document's "own"
 * aggregation is the one that it is about: see sheaf_ore_find_aggregation().
 */
#ifndef SHEAF_ORE_AGGREGATIONS_H
#define SHEAF_ORE_AGGREGATIONS_H

#include "ore/map.h"

typedef struct {
    sheaf_node aggregation;
    sheaf_node map;   /* its Resource Map, or 0 if none describes it */
    bool has_members; /* it has members other than the document's own aggregation */
    bool is_member;
    bool is_parent; /* it aggregates the document's own aggregation */
    bool is_whole;  /* it has a map, and either members or a modification date for that map */
} sheaf_ore_aggregation_facts;

typedef SHEAF_VEC(sheaf_ore_aggregation_facts) sheaf_ore_aggregations;

/*
 * List the aggregations that have IRIs, with the document's own first. `map->links` must have been
 * read. The caller frees the result with sheaf_vec_free().
 */
sheaf_ore_aggregations sheaf_ore_aggregations_of(sheaf_ore_map *map);

/* Check whether `iri` is on the same host as `url` but on another page, where its map may be. */
bool sheaf_ore_is_on_other_page(const char *iri, const char *url);

/* Check whether the document at `url` merely lists aggregations that have pages of their own. */
bool sheaf_ore_is_listing(sheaf_ore_map *map, const char *url);

/* A callback that decides whether an aggregation besides the document's own gets a new map. */
typedef bool sheaf_ore_chooser(void *context, const sheaf_ore_aggregation_facts *entry,
                               const char *iri);

/*
 * Split a document that describes several aggregations. Every other aggregation that has members or
 * is whole, and that `chooses` accepts, has its statements moved to a new map in `others`. `others`
 * must be empty, and the caller frees it with sheaf_ore_maps_free().
 */
void sheaf_ore_split(sheaf_ore_map *map, sheaf_ore_chooser *chooses, void *context,
                     sheaf_ore_maps *others);

#endif
