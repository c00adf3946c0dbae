/* Reading items and their records. */
#ifndef SHEAF_STORE_ITEMS_ITEMS_H
#define SHEAF_STORE_ITEMS_ITEMS_H

#include "rdf/term.h"
#include "store/items/scopes.h"

/* An item is keyed within a space: one of these two, or the id of the source that it came from. */
enum {
    SHEAF_SPACE_OWN = 0,
    SHEAF_SPACE_MIRROR = -1
};

/* The space of the items that are gathered from a source. */
static inline int64_t sheaf_source_space(const sheaf_source *source)
{
    return source->mirror ? SHEAF_SPACE_MIRROR : source->id;
}

/* Whether an item is kept from the public. The values are part of the file format. To learn what
 * the public sees of an item, ask store/items/visibility.h. */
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
    sheaf_ids formats;       /* that it has or had, besides oai_dc and oai_ore */
    const char *aggregation; /* the IRI of a remote one; else NULL */
    int64_t map_format;      /* the format whose record held that one's map */
    int64_t members;
    int64_t last_member;   /* the highest number that one has had */
    sheaf_ids former_sets; /* that it has left, and not come back to */
} sheaf_item;

/* Each tells whether there is such an item. Its strings and arrays go in the arena. */
bool sheaf_store_item(sheaf_store *store, int64_t id, sheaf_arena *arena, sheaf_item *item);
bool sheaf_store_item_keyed(sheaf_store *store, int64_t space, const char *key, sheaf_arena *arena,
                            sheaf_item *item);

bool sheaf_store_has_aggregation_starting(sheaf_store *store, const char *prefix);

/* The latest copy of a remote aggregation, from `source` unless that is 0. */
bool sheaf_store_item_describing(sheaf_store *store, const char *aggregation, int64_t source,
                                 sheaf_arena *arena, sheaf_item *item);

/*
 * Pick the sample item for Identify, preferring a public one. A mirrored item qualifies only if its
 * key starts with `prefix`. Returns false if there is none.
 */
bool sheaf_store_sample_item(sheaf_store *store, const char *prefix, sheaf_arena *arena,
                             sheaf_item *item);

int64_t sheaf_store_count_copies(sheaf_store *store, const char *aggregation);

/* The first public item with an id above `after`. */
bool sheaf_store_next_public_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                  sheaf_item *item);

/*
 * The public gathered items that have this IRI as their aggregation, or as their identifier at
 * their source.
 */
sheaf_ids sheaf_store_items_known_as(sheaf_store *store, const char *iri, sheaf_arena *arena);

/* Those whose latest change is after `after`, up to `last`. */
sheaf_ids sheaf_store_changed_items(sheaf_store *store, int64_t after, int64_t last,
                                    sheaf_arena *arena);

/* Up to `limit` public items that have lately changed, the latest first. */
sheaf_ids sheaf_store_recent_items(sheaf_store *store, int64_t limit, sheaf_arena *arena);

/* The first public list of a person with an id above `after`. */
bool sheaf_store_next_own_list(sheaf_store *store, int64_t after, sheaf_arena *arena,
                               sheaf_item *item);

/*
 * The first item that has members or is a person's list, with an id above `after`. While the store
 * looks back, any that has ever had members.
 */
bool sheaf_store_next_list(sheaf_store *store, int64_t after, sheaf_arena *arena, sheaf_item *item);

/* Items in the order of their latest changes. Set the fields before `ahead`, and zero the rest. */
typedef struct {
    int64_t scopes[3];      /* an item must be in each that is not 0 */
    bool only_shown;        /* of the first scope; the others are then ignored */
    bool with_leavers;      /* an item counts as in the sets that it has left, too */
    bool with_never_public; /* for the keeper's own work, not for what is published */
    int64_t after;          /* a sequence number; it moves with the walk */
    int64_t last;           /* the last sequence number wanted */
    /* Unless 0, a format whose records will be asked for, by a walk that writes nothing. */
    int64_t with_format;
    int64_t ahead[256];
    size_t ahead_count, ahead_used;
} sheaf_item_walk;

/* An item that changes during the walk comes again at its new place. */
bool sheaf_store_next_item(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                           sheaf_item *item);

/* Moves on without reading them. Tells whether there were so many, and more. */
bool sheaf_store_skip_items(sheaf_store *store, sheaf_item_walk *walk, int64_t count);

/*
 * The values are part of the file format. Of an item's records in one format, the last is served.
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
    const char *ns; /* of the record as it came */
    bool is_repaired;
} sheaf_origin;

/* NULL for 0. The result lives until the next call. */
const sheaf_origin *sheaf_store_origin(sheaf_store *store, int64_t id);

/* Starts zeroed, and can be used again. */
typedef struct {
    sheaf_buf body;             /* empty for a crawled map, of which only statements are kept */
    sheaf_buf about;            /* OAI-PMH's about elements */
    sheaf_buf source_datestamp; /* may be empty */
    int64_t origin;             /* 0 unless it came by OAI-PMH */
    bool has_statements;        /* as its part SHEAF_PART_DESCRIPTION, without being a map */
    bool is_invalid;            /* as OAI-PMH would have to serve it; see store/records/invalid.h */
    sheaf_buf derivation;       /* see hub/derivation.h; empty unless it was mapped or enriched */
} sheaf_stored_record;

/* Tell whether the item has a record in this format that OAI-PMH can serve as it is. */
bool sheaf_store_has_valid_record(sheaf_store *store, int64_t item, int64_t format);

/* Read the record that is served. With `record` NULL, only tell whether there is one. */
bool sheaf_store_record(sheaf_store *store, int64_t item, int64_t format,
                        sheaf_stored_record *record);

/*
 * Takes the about elements, datestamp and origin of the harvested record that the item's derived
 * ones stand for, if any: the one in `format`, if that is not 0 and has one.
 */
void sheaf_store_basis(sheaf_store *store, const sheaf_item *item, int64_t format,
                       sheaf_stored_record *record);

/* What else is known of a record. */
typedef struct {
    const char *media_type; /* NULL for XML */
    int64_t seq;
} sheaf_record_facts;

/* The record of one stage. `record` may be NULL, and the strings of `facts` go in the arena. */
bool sheaf_store_record_at(sheaf_store *store, int64_t item, int64_t format, sheaf_stage stage,
                           sheaf_stored_record *record, sheaf_arena *arena,
                           sheaf_record_facts *facts);

/* Sends the statements of the oai_dc record of one stage, if it has any. */
bool sheaf_store_statements_at(sheaf_store *store, int64_t item, sheaf_stage stage,
                               sheaf_statement_sink sink);

/* Whether the oai_dc record that is served has them; `stage`, unless NULL, gets its stage. */
bool sheaf_store_has_statements(sheaf_store *store, int64_t item, sheaf_stage *stage);

void sheaf_stored_record_free(sheaf_stored_record *record);

/* Whether the item has come from its source in this format; and whether in any other. */
bool sheaf_store_has_original(sheaf_store *store, int64_t item, int64_t format);
bool sheaf_store_has_other_formats(sheaf_store *store, int64_t item, int64_t format);

/* A remote map's statements come in parts. The first has all but those about members. */
enum {
    SHEAF_PART_DESCRIPTION = 1
};

/* Sends one part to the sink, or returns false. Blank nodes are those of this item alone. */
bool sheaf_store_statements(sheaf_store *store, int64_t item, int64_t format, int64_t part,
                            sheaf_statement_sink sink);

#endif
