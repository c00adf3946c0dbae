/*
 * Scopes are the groups that items are listed in: the hub, each source, each set and each format. A
 * function here that returns a pointer returns NULL if there is no such thing.
 */
#ifndef SHEAF_STORE_ITEMS_SCOPES_H
#define SHEAF_STORE_ITEMS_SCOPES_H

#include "store/ids.h"
#include "store/store.h"

/*
 * The scopes that every store has. To tell formats apart, ask store/items/formats.h for a trait
 * instead of comparing with these ids.
 */
enum {
    SHEAF_HUB = 1,
    SHEAF_FORMAT_DC = 2,
    SHEAF_FORMAT_ORE = 3,
    SHEAF_FORMAT_BYTES = 4 /* originals of any media type, which OAI-PMH cannot ask for */
};

/* The number of public items is `items` less `deleted`. */
typedef struct {
    int64_t items;   /* includes deleted items, and for a set those of its subsets */
    int64_t deleted; /* includes withheld items that were public once */
    int64_t shown;   /* the public items that are direct members of the scope's own map */
    int64_t seq;     /* of its latest change */
} sheaf_scope_counts;

/* Return a scope's counts as of the last commit. */
sheaf_scope_counts sheaf_store_counts(sheaf_store *store, int64_t scope);

typedef struct {
    int64_t id;
    const char *name;
    const char *kind;  /* "file", "oai", "crawl", "hubzero", "list" or "ldp" */
    const char *url;   /* NULL for files */
    const char *alias; /* where `url` has moved to, or the base URL in a saved response; or NULL */
    bool mirror, removed;
} sheaf_source;

/* Find a source by its id. */
const sheaf_source *sheaf_store_source(sheaf_store *store, int64_t id);

/* Find a source by its name. */
const sheaf_source *sheaf_store_source_named(sheaf_store *store, const char *name);

/* List all sources in the order of their names, including removed ones. */
sheaf_ids sheaf_store_sources(sheaf_store *store);

/* Add a source, or rewrite it if its id is set. Returns the id. */
int64_t sheaf_store_save_source(sheaf_store *store, const sheaf_source *source);

typedef struct {
    int64_t id;
    int64_t parent; /* a set, or SHEAF_HUB */
    const char *spec;
    const char *name; /* the last part of its spec, until it is given a name */
} sheaf_set;

/* Return the last part of a set's spec. */
static inline const char *sheaf_set_leaf(const sheaf_set *set)
{
    const char *colon = strrchr(set->spec, ':');
    return colon ? colon + 1 : set->spec;
}

/* Find a set by its id. */
const sheaf_set *sheaf_store_set(sheaf_store *store, int64_t id);

/* Find a set by its spec. */
const sheaf_set *sheaf_store_set_with_spec(sheaf_store *store, const char *spec);

/* Return `sets` without those that are an ancestor of another of them. */
sheaf_ids sheaf_store_narrowest_sets(sheaf_store *store, sheaf_ids sets, sheaf_arena *arena);

/*
 * List up to `limit` subsets of `parent` in the order of their specs, starting after the spec
 * `after`, or with NULL from the first. The top sets have the parent SHEAF_HUB. With `parent` 0,
 * list all sets, at any depth. The result lives until the next transaction begins.
 */
sheaf_ids sheaf_store_sets(sheaf_store *store, int64_t parent, const char *after, int64_t limit);

/* List the sets, and the hub, whose latest change has a sequence number in (after, last]. */
sheaf_ids sheaf_store_changed_sets(sheaf_store *store, int64_t after, int64_t last,
                                   sheaf_arena *arena);

/* Return the first set with an id above `after` that has a public item, or 0. */
int64_t sheaf_store_next_live_set(sheaf_store *store, int64_t after);

/*
 * Return the id of the set with a valid spec, making it and its ancestors if need be. Unless `name`
 * is NULL, the set gets that name.
 */
int64_t sheaf_store_ensure_set(sheaf_store *store, const char *spec, const char *name);

typedef struct {
    int64_t id;
    const char *prefix, *ns, *schema;
} sheaf_format;

/* Find a format by its id. */
const sheaf_format *sheaf_store_format(sheaf_store *store, int64_t id);

/* Find a format by its prefix. */
const sheaf_format *sheaf_store_format_named(sheaf_store *store, const char *prefix);

/* List the formats that OAI-PMH can ask for. */
sheaf_ids sheaf_store_formats(sheaf_store *store);

/* Return the prefix of the stored or well-known format with this namespace, or NULL. */
const char *sheaf_store_prefix_for(sheaf_store *store, const char *ns);

/*
 * Return the id of the format with this prefix, adding it if it is new. A format keeps the first
 * namespace and schema that are not "". The exception is a guess made for tombstones, which the
 * first real record replaces.
 */
int64_t sheaf_store_ensure_format(sheaf_store *store, const sheaf_format *format, bool is_guess);

#endif
