/* The Resource Maps that a hub writes. docs/maps.md shows their shape. */
#ifndef SHEAF_HUB_MAP_H
#define SHEAF_HUB_MAP_H

#include "hub/members.h"
#include "ore/dc.h"

/* The OAI-PMH record of an item with more members than this holds only its description. */
enum {
    SHEAF_MAP_RECORD_MEMBERS = 10000
};

/*
 * Add a place's Dublin Core to `dc`. That is an item's oai_dc record, or without one just its
 * identifier; or the name of a set or the hub. Returns whether there is more to say: stored
 * statements, or a derivation.
 */
bool sheaf_hub_dc(const sheaf_hub *hub, const sheaf_place *place, sheaf_dc *dc);

/* Append an item's Dublin Core as it came, with nothing derived. False if it came without. */
bool sheaf_hub_original_dc(const sheaf_hub *hub, const sheaf_item *item, sheaf_dc *dc);

/* Return the owner of a list, or NULL. That is its first creator as it came, whatever is served. */
const char *sheaf_hub_list_owner(const sheaf_hub *hub, const sheaf_item *list, sheaf_arena *arena);

/* Add the fields of a stored oai_dc record to `dc`. An unreadable record fails the transaction. */
void sheaf_hub_read_dc(const sheaf_hub *hub, sheaf_str stored, sheaf_dc *dc);

/* One map of a place, while it is being written. It borrows all of these. */
typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *place;
    const char *iri;
    sheaf_statement_sink sink;
} sheaf_map;

/*
 * State all of a map but its members. A map that will not have every member links to one that does.
 */
void sheaf_map_describe(const sheaf_map *map, bool is_complete);

/* State one member and its proxy. */
void sheaf_map_add_member(const sheaf_map *map, const sheaf_hub_member *member);

/* How far a map's members have been stated. Start it zeroed. */
typedef struct {
    sheaf_buf bookmark;
    int64_t part; /* of a remote map's statements, which follow its members */
} sheaf_map_progress;

/*
 * State the next chunk of members, which has a bounded size. Returns false once there are no more.
 * Each call may have a transaction of its own.
 */
bool sheaf_map_add_some(const sheaf_map *map, sheaf_map_progress *progress);

/* Free the progress, which puts it back at the start. */
void sheaf_map_progress_free(sheaf_map_progress *progress);

/* State all of a map's members. */
void sheaf_map_add_all(const sheaf_map *map);

#endif
