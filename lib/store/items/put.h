/* Updates: how a change to an item is described. pipeline/gate.h applies them. */
#ifndef SHEAF_STORE_ITEMS_PUT_H
#define SHEAF_STORE_ITEMS_PUT_H

#include "ore/map.h"
#include "store/items/items.h"
#include "store/members/holdings.h"
#include "store/members/members.h"
#include "store/records/packer.h"

typedef struct {
    int64_t format;
    sheaf_stage stage;
    const char *media_type;     /* NULL for XML */
    const sheaf_origin *origin; /* may be NULL */
    const char *source_datestamp;
    sheaf_str body, about;
    sheaf_packed packed;      /* the body, if it has been compressed ahead; else zeroed */
    const sheaf_ore_map *map; /* the map in it, with its members listed; or NULL */
    /* Unless NULL, N-Triples that describe the item: see hub/statements.h. */
    const sheaf_buf *statements;
    const char *derivation; /* may be NULL */
    /* Drop the item's record of this stage. Withdrawing an original drops the whole format. */
    bool is_withdrawn;
    bool keeps_stand_in; /* withdraw only the original, and not the format's other stages */
} sheaf_record;

/*
 * A source of members. `next` gives one, whose strings must live until it is called again, or
 * returns false at the end.
 */
typedef struct {
    bool (*next)(void *context, sheaf_member *member);
    void *context;
} sheaf_member_feed;

/* An edit of an own item's members. The caller must make sure that the positions exist. */
typedef struct {
    int64_t from, removed;  /* first, `removed` members are taken out, starting at `from` */
    int64_t to;             /* then the feed's members go in here, unless the feed is zeroed */
    sheaf_member_feed feed; /* a member with a number was taken out; any other is new */
    bool only_moves;        /* the feed gives exactly the members that were taken out */
} sheaf_splice;

/* What a revert brings back from an item's past, besides its sets and members. */
typedef struct {
    /*
     * Unless NULL, the item as it was after the change `seq`. The item gets back the original
     * records, the aggregation and the source that it had then, and loses all other records.
     */
    const sheaf_item *originals_of;
    int64_t seq;
    const sheaf_list *list; /* unless NULL, the item becomes this list again if it is none now */
} sheaf_restoration;

/* The state that an item is to have. Whatever the update does not mention stays as it is. */
typedef struct {
    int64_t space;
    const char *key;
    int64_t source; /* takes the item over if the update changes it, or with `takes_over` */
    bool takes_over;
    /* The records are all mapped or enriched, and the item's flaws have been noted. */
    bool is_derived;
    bool deleted; /* if so, a record only says in which format the tombstone is listed */
    const sheaf_record *records;
    size_t record_count;
    bool has_sets;
    sheaf_ids sets;
    bool has_members; /* for own items; a member with the number 0 is given a new number */
    const sheaf_member *members;
    size_t member_count;
    const sheaf_splice *splice; /* may be NULL */
    /* Unless NULL, the item becomes a person's list, which no other source may take over. */
    const sheaf_list *list;
    const sheaf_restoration *restores; /* NULL except in a revert */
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
    bool was_revived; /* it counts as new, but had been here before and been deleted */
    bool is_purged;   /* it has been purged, so it stays deleted */
} sheaf_put_result;

/* Return the update that deletes an item. It borrows the item's key. */
static inline sheaf_update sheaf_update_deleting(const sheaf_item *item)
{
    return (sheaf_update){
        .space = item->space, .key = item->key, .source = item->source, .deleted = true};
}

/* Give every public item a new datestamp. Returns how many there are. */
int64_t sheaf_store_restamp_all(sheaf_store *store);

#endif
