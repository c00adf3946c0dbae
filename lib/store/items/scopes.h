/*
 * Scopes are the groups that items are listed in: the hub, each source, each set and each format.
 */
#ifndef SHEAF_STORE_ITEMS_SCOPES_H
#define SHEAF_STORE_ITEMS_SCOPES_H

#include "store/ids.h"
#include "store/store.h"

/*
 * Every store has these. Every item has the first two formats, so they list nothing of their own.
 */
enum {
    SHEAF_HUB = 1,
    SHEAF_FORMAT_DC = 2,
    SHEAF_FORMAT_ORE = 3,
    SHEAF_FORMAT_BYTES = 4 /* originals of any media type, which OAI-PMH cannot ask for */
};

typedef struct {
    int64_t items; /* deleted ones included, and for a set those of its subsets */
    int64_t deleted;
    int64_t shown; /* the live items that the scope's own map aggregates */
    int64_t seq;   /* of its latest change */
} sheaf_scope_counts;

/* As of the last commit. */
sheaf_scope_counts sheaf_store_counts(sheaf_store *store, int64_t scope);

typedef struct {
    int64_t id;
    const char *name;
    const char *kind;  /* "file", "oai", "crawl", "hubzero", "list" or "ldp" */
    const char *url;   /* NULL for files */
    const char *alias; /* where that redirects to for good, or what a saved response gave as its
                          own; or NULL */
    bool mirror, removed;
} sheaf_source;

/* A function that returns a pointer returns NULL when there is no such thing. */
const sheaf_source *sheaf_store_source(sheaf_store *store, int64_t id);
const sheaf_source *sheaf_store_source_named(sheaf_store *store, const char *name);

/* All of them by name, removed ones too. */
sheaf_ids sheaf_store_sources(sheaf_store *store);

/* Adds the source, or if its id is set, rewrites it. Returns the id. */
int64_t sheaf_store_save_source(sheaf_store *store, const sheaf_source *source);

typedef struct {
    int64_t id;
    int64_t parent; /* a set, or SHEAF_HUB */
    const char *spec;
    const char *name; /* its leaf, until it is given one */
} sheaf_set;

/* The last part of its spec. */
static inline const char *sheaf_set_leaf(const sheaf_set *set)
{
    const char *colon = strrchr(set->spec, ':');
    return colon ? colon + 1 : set->spec;
}

const sheaf_set *sheaf_store_set(sheaf_store *store, int64_t id);
const sheaf_set *sheaf_store_set_with_spec(sheaf_store *store, const char *spec);

/* Those of the sets that are not an ancestor of another of them. */
sheaf_ids sheaf_store_narrowest_sets(sheaf_store *store, sheaf_ids sets, sheaf_arena *arena);

/* Up to `limit` sets by spec, from the first after `after`; with `parent` 0, at any depth. */
sheaf_ids sheaf_store_sets(sheaf_store *store, int64_t parent, const char *after, int64_t limit);

/* The sets, and perhaps the hub, whose latest change is after `after`, up to `last`. */
sheaf_ids sheaf_store_changed_sets(sheaf_store *store, int64_t after, int64_t last,
                                   sheaf_arena *arena);

/* The first set with an id above `after` that has a live item; 0 when there is none. */
int64_t sheaf_store_next_live_set(sheaf_store *store, int64_t after);

/* The id for a valid spec. The set and its ancestors are made if need be. `name` may be NULL. */
int64_t sheaf_store_ensure_set(sheaf_store *store, const char *spec, const char *name);

typedef struct {
    int64_t id;
    const char *prefix, *ns, *schema;
} sheaf_format;

const sheaf_format *sheaf_store_format(sheaf_store *store, int64_t id);
const sheaf_format *sheaf_store_format_named(sheaf_store *store, const char *prefix);

/* Those of OAI-PMH. */
sheaf_ids sheaf_store_formats(sheaf_store *store);

/* The prefix of a stored or a well-known format with this namespace, or NULL. */
const char *sheaf_store_prefix_for(sheaf_store *store, const char *ns);

/*
 * Return the id for a prefix. The first namespace and schema that are not "" are the ones that
 * stay, but a record's own replace those that were guessed for tombstones.
 */
int64_t sheaf_store_ensure_format(sheaf_store *store, const sheaf_format *format, bool is_guess);

#endif
