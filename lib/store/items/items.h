/*
 * Reading items and their records. A function that finds an item returns false if there is none,
 * and puts the item's strings and arrays in the arena.
 */
#ifndef SHEAF_STORE_ITEMS_ITEMS_H
#define SHEAF_STORE_ITEMS_ITEMS_H

#include "rdf/term.h"
#include "store/items/scopes.h"

/* An item's key is unique within a space: one of these two, or the id of the item's source. */
enum {
    SHEAF_SPACE_OWN = 0,
    SHEAF_SPACE_MIRROR = -1
};

/* Return the space of the items that are gathered from a source. */
static inline int64_t sheaf_source_space(const sheaf_source *source)
{
    return source->mirror ? SHEAF_SPACE_MIRROR : source->id;
}

/*
 * Whether an item is kept from the public. The values are part of the file format. To learn what
 * the public sees of an item, ask store/items/visibility.h.
 */
typedef enum {
    SHEAF_NOT_WITHHELD = 0,
    SHEAF_ONCE_PUBLIC = 1,  /* the public sees it as deleted */
    SHEAF_NEVER_PUBLIC = 2, /* the public sees nothing of it, even after it is deleted */
} sheaf_withheld;

typedef struct {
    int64_t id, space;
    const char *key; /* an own item's id, or a gathered one's identifier at its source */
    int64_t source;
    int64_t seq; /* of its latest change */
    bool deleted;
    sheaf_withheld withheld;
    bool top;                /* in no set and under no parent, so the hub aggregates it */
    sheaf_ids sets;          /* without their ancestors */
    sheaf_ids formats;       /* the formats that it has or had, besides oai_dc and oai_ore */
    const char *aggregation; /* the IRI of the remote aggregation that it copies, or NULL */
    int64_t map_format;      /* the format of the record that held that aggregation's map */
    int64_t members;
    int64_t last_member;   /* the highest number that any of its members has had */
    sheaf_ids former_sets; /* the sets that it has left, and not come back to */
} sheaf_item;

/* Find an item by its id. */
bool sheaf_store_item(sheaf_store *store, int64_t id, sheaf_arena *arena, sheaf_item *item);

/* Find an item by its key within a space. */
bool sheaf_store_item_keyed(sheaf_store *store, int64_t space, const char *key, sheaf_arena *arena,
                            sheaf_item *item);

/* Tell whether the IRI of any stored remote aggregation starts with `prefix`. */
bool sheaf_store_has_aggregation_starting(sheaf_store *store, const char *prefix);

/*
 * Find the latest copy of a remote aggregation, preferring a public one. Unless `source` is 0, only
 * that source's items qualify.
 */
bool sheaf_store_item_describing(sheaf_store *store, const char *aggregation, int64_t source,
                                 sheaf_arena *arena, sheaf_item *item);

/*
 * Pick the sample item for Identify, preferring a public one. A mirrored item qualifies only if its
 * key starts with `prefix`. Returns false if there is none.
 */
bool sheaf_store_sample_item(sheaf_store *store, const char *prefix, sheaf_arena *arena,
                             sheaf_item *item);

/* Count the items that are copies of a remote aggregation. */
int64_t sheaf_store_count_copies(sheaf_store *store, const char *aggregation);

/* Find the first public item with an id above `after`. */
bool sheaf_store_next_public_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                  sheaf_item *item);

/*
 * List the public gathered items that have this IRI as their aggregation, or as their identifier at
 * their source.
 */
sheaf_ids sheaf_store_items_known_as(sheaf_store *store, const char *iri, sheaf_arena *arena);

/* List the items whose latest change has a sequence number in (after, last]. */
sheaf_ids sheaf_store_changed_items(sheaf_store *store, int64_t after, int64_t last,
                                    sheaf_arena *arena);

/* List up to `limit` public items that have changed lately, latest first. */
sheaf_ids sheaf_store_recent_items(sheaf_store *store, int64_t limit, sheaf_arena *arena);

/* Find the first public item with an id above `after` that is a person's list. */
bool sheaf_store_next_own_list(sheaf_store *store, int64_t after, sheaf_arena *arena,
                               sheaf_item *item);

/*
 * Find the first item with an id above `after` that has members or is a person's list. In a view of
 * the past, any item that has ever had members qualifies.
 */
bool sheaf_store_next_list(sheaf_store *store, int64_t after, sheaf_arena *arena, sheaf_item *item);

/*
 * A walk over items, in the order of their latest changes. Set the fields before `ahead`, and zero
 * the rest.
 */
typedef struct {
    int64_t scopes[3];      /* an item must be in each of these that is not 0 */
    bool only_shown;        /* only what the first scope's map aggregates; the others are ignored */
    bool with_leavers;      /* an item also counts as in the sets that it has left */
    bool with_never_public; /* for the keeper's own work, not for what is published */
    int64_t after;          /* a sequence number; it moves with the walk */
    int64_t last;           /* the last sequence number wanted */
    /*
     * Unless 0, the format whose records will be asked for, so that they are read along with the
     * items. Nothing may be written during such a walk.
     */
    int64_t with_format;
    int64_t ahead[256];
    size_t ahead_count, ahead_used;
} sheaf_item_walk;

/*
 * Give the next item of a walk. An item that changes during the walk comes again at its new place.
 */
bool sheaf_store_next_item(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                           sheaf_item *item);

/*
 * Skip `count` items of a walk without reading them. Returns whether any item is left after them.
 */
bool sheaf_store_skip_items(sheaf_store *store, sheaf_item_walk *walk, int64_t count);

/*
 * How far a record is from what came. Of an item's records in one format, the one with the highest
 * stage is served. The values are part of the file format.
 */
typedef enum {
    SHEAF_STAGE_DERIVED = -1, /* stands in until an original comes */
    SHEAF_STAGE_ORIGINAL = 0,
    SHEAF_STAGE_MAPPED = 1,
    SHEAF_STAGE_ENRICHED = 2,
} sheaf_stage;

/* The OAI-PMH response that a record came in. */
typedef struct {
    const char *base_url, *response_date;
    const char *ns; /* the namespace of the record as it came */
    bool is_repaired;
} sheaf_origin;

/* Find an origin by its id. Returns NULL for 0. The result lives until the next call. */
const sheaf_origin *sheaf_store_origin(sheaf_store *store, int64_t id);

/* A record that has been read. Start it zeroed; it can be used again for the next record. */
typedef struct {
    sheaf_buf body;             /* empty for a crawled map, of which only statements are kept */
    sheaf_buf about;            /* OAI-PMH's about elements */
    sheaf_buf source_datestamp; /* may be empty */
    int64_t origin;             /* 0 unless it came by OAI-PMH */
    bool has_statements;        /* it is not a map, but has the part SHEAF_PART_DESCRIPTION */
    bool is_invalid;            /* OAI-PMH cannot serve it as it is; see store/records/invalid.h */
    sheaf_buf derivation;       /* see hub/derivation.h; empty unless it was mapped or enriched */
} sheaf_stored_record;

/* Tell whether the item has a record in this format that OAI-PMH can serve as it is. */
bool sheaf_store_has_valid_record(sheaf_store *store, int64_t item, int64_t format);

/* Read the record that is served. With `record` NULL, only tell whether there is one. */
bool sheaf_store_record(sheaf_store *store, int64_t item, int64_t format,
                        sheaf_stored_record *record);

/*
 * Find the harvested record that an item's derived records stand for, and copy its about elements,
 * datestamp and origin into `record`. The one in `format` is preferred; `format` may be 0. If the
 * item has no harvested record, `record` is left alone.
 */
void sheaf_store_basis(sheaf_store *store, const sheaf_item *item, int64_t format,
                       sheaf_stored_record *record);

/* What else is known of a record. */
typedef struct {
    const char *media_type; /* NULL for XML */
    int64_t seq;
} sheaf_record_facts;

/* Read the record of one stage. `record` may be NULL. The strings of `facts` go in the arena. */
bool sheaf_store_record_at(sheaf_store *store, int64_t item, int64_t format, sheaf_stage stage,
                           sheaf_stored_record *record, sheaf_arena *arena,
                           sheaf_record_facts *facts);

/* Send the statements of an item's oai_dc record of one stage. Returns false if it has none. */
bool sheaf_store_statements_at(sheaf_store *store, int64_t item, sheaf_stage stage,
                               sheaf_statement_sink sink);

/*
 * Tell whether the oai_dc record that is served has statements. `stage` may be NULL; otherwise it
 * gets that record's stage.
 */
bool sheaf_store_has_statements(sheaf_store *store, int64_t item, sheaf_stage *stage);

void sheaf_stored_record_free(sheaf_stored_record *record);

/* Tell whether the item has an original record in this format. */
bool sheaf_store_has_original(sheaf_store *store, int64_t item, int64_t format);

/* Tell whether the item has an original record in any other format than this one. */
bool sheaf_store_has_other_formats(sheaf_store *store, int64_t item, int64_t format);

/*
 * A remote map's statements are stored in parts. The first part has all that are not about members.
 */
enum {
    SHEAF_PART_DESCRIPTION = 1
};

/*
 * Send one part of a record's statements to the sink. Returns false if there is no such part. The
 * labels of blank nodes are unique to the item.
 */
bool sheaf_store_statements(sheaf_store *store, int64_t item, int64_t format, int64_t part,
                            sheaf_statement_sink sink);

#endif
