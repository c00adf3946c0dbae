/* The aggregations that one document names, and how much it gives of each. */
#ifndef SHEAF_ORE_AGGREGATIONS_H
#define SHEAF_ORE_AGGREGATIONS_H

#include "ore/map.h"

typedef struct {
    sheaf_node aggregation;
    sheaf_node map;   /* 0 when nothing describes it */
    bool has_members; /* besides the document's own aggregation */
    bool is_member;
    bool is_parent; /* of the document's own aggregation */
    bool is_whole;  /* it has a map, and members or else a date for that map */
} sheaf_ore_aggregation_facts;

typedef SHEAF_VEC(sheaf_ore_aggregation_facts) sheaf_ore_aggregations;

/* Those that have IRIs, with the document's own first. The links must have been read. */
sheaf_ore_aggregations sheaf_ore_aggregations_of(sheaf_ore_map *map);

/* Whether the IRI is on the host of `url`, but on another page, where its own map may be. */
bool sheaf_ore_is_on_other_page(const char *iri, const char *url);

/* Whether the document at `url` only lists aggregations that have their own pages. */
bool sheaf_ore_is_listing(sheaf_ore_map *map, const char *url);

/* Whether an aggregation that is not the document's own is to have a map of its own. */
typedef bool sheaf_ore_chooser(void *context, const sheaf_ore_aggregation_facts *entry,
                               const char *iri);

/*
 * Moves the statements of each aggregation that has members or is whole, and is chosen, to a map in
 * `others`.
 */
void sheaf_ore_split(sheaf_ore_map *map, sheaf_ore_chooser *chooses, void *context,
                     sheaf_ore_maps *others);

#endif
