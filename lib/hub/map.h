/* The Resource Maps that a hub writes. docs/maps.md shows their shape. */
#ifndef SHEAF_HUB_MAP_H
#define SHEAF_HUB_MAP_H

#include "hub/members.h"
#include "ore/dc.h"

/* An OAI record for an item with more members holds only the description. */
enum {
    SHEAF_MAP_RECORD_MEMBERS = 10000
};

/*
 * Adds a place's Dublin Core: an item's oai_dc record, or the least that can be said without one.
 * Tells whether there is more to say: stored statements, or a derivation.
 */
bool sheaf_hub_dc(const sheaf_hub *hub, const sheaf_place *place, sheaf_dc *dc);

/* Append an item's Dublin Core as it came, with nothing derived. False if it came without. */
bool sheaf_hub_original_dc(const sheaf_hub *hub, const sheaf_item *item, sheaf_dc *dc);

/* Return the owner of a list, or NULL. That is its first creator as it came, whatever is served. */
const char *sheaf_hub_list_owner(const sheaf_hub *hub, const sheaf_item *list, sheaf_arena *arena);

/* Adds the fields of an oai_dc record that has been read already. */
void sheaf_hub_read_dc(const sheaf_hub *hub, sheaf_str stored, sheaf_dc *dc);

/* One map of a place. It borrows all of these. */
typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *place;
    const char *iri;
    sheaf_statement_sink sink;
} sheaf_map;

/* All but the members. A map that will not have every member links to one that does. */
void sheaf_map_describe(const sheaf_map *map, bool is_complete);

void sheaf_map_add_member(const sheaf_map *map, const sheaf_hub_member *member);

/* Where a map's members stand. Starts zeroed. */
typedef struct {
    sheaf_buf bookmark;
    int64_t part; /* of a remote map's statements, which follow its members */
} sheaf_map_progress;

/* The next batch of members, of a bounded size. Each may have a transaction of its own. */
bool sheaf_map_add_some(const sheaf_map *map, sheaf_map_progress *progress);

/* Leaves it at the start. */
void sheaf_map_progress_free(sheaf_map_progress *progress);

void sheaf_map_add_all(const sheaf_map *map);

#endif
