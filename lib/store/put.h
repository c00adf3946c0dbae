/* The one way in. Everything here needs a write transaction. */
#ifndef SHEAF_STORE_PUT_H
#define SHEAF_STORE_PUT_H

#include "ore/map.h"
#include "store/items.h"
#include "store/members.h"
#include "store/packer.h"

typedef struct {
    int64_t format;
    sheaf_stage stage;
    const char *media_type;     /* NULL for XML */
    const sheaf_origin *origin; /* may be NULL */
    const char *source_datestamp;
    sheaf_str body, about;
    sheaf_packed packed;      /* the body, if that has been done ahead; else zeroed */
    const sheaf_ore_map *map; /* the map in it, with its members listed; or NULL */
    bool is_withdrawn;        /* the item no longer has this format */
} sheaf_record;

/* What is to be so of an item. What it does not mention stays as it is. */
typedef struct {
    int64_t space;
    const char *key;
    int64_t source;
    bool deleted; /* then a record only says in which format the tombstone is listed */
    const sheaf_record *records;
    size_t record_count;
    bool has_sets;
    sheaf_ids sets;
    bool has_members; /* for own items; a member whose proxy is 0 gets a new one */
    const sheaf_member *members;
    size_t member_count;
} sheaf_update;

typedef enum {
    SHEAF_UNCHANGED,
    SHEAF_NEW,
    SHEAF_CHANGED,
    SHEAF_DELETED
} sheaf_outcome;

typedef struct {
    int64_t id;
    sheaf_outcome outcome;
    bool was_revived; /* it is new, but had been here and been deleted */
} sheaf_put_result;

/*
 * Writes only what differs. A deleted item leaves its parents. Parents and children whose maps
 * change get new datestamps too. SHEAF_CLASH, with nothing written, when the item's OAI identifier
 * would be another's.
 */
SHEAF_CHECKED sheaf_status sheaf_store_put(sheaf_store *store, const sheaf_update *update,
                                           sheaf_put_result *result, sheaf_error *error);

/* The same, for deleting an item that has been read. */
SHEAF_CHECKED sheaf_status sheaf_store_delete(sheaf_store *store, const sheaf_item *item,
                                              sheaf_put_result *result, sheaf_error *error);

/* Gives every live item a new datestamp, and returns how many those are. */
int64_t sheaf_store_restamp_all(sheaf_store *store);

#endif
