/*
 * The index: search and SPARQL data, kept in a file beside the store. It is updated from the
 * store's change log, and can always be rebuilt from the store.
 */
#ifndef SHEAF_INDEX_INDEX_H
#define SHEAF_INDEX_INDEX_H

#include "rdf/graph.h"
#include "store/store.h"

typedef struct sheaf_index sheaf_index;

/* The parts of the index, as bit flags. A part is built when it is first needed. */
enum {
    SHEAF_INDEX_SEARCH = 1,
    SHEAF_INDEX_QUADS = 2,
    SHEAF_INDEX_ALL = 3
};

typedef enum {
    SHEAF_INDEX_READ,     /* open read-only; gives NULL if there is no index file */
    SHEAF_INDEX_IF_BUILT, /* open for writing; gives NULL if no part has been started */
    SHEAF_INDEX_BUILD,    /* open for writing, and create the file if it is missing */
    SHEAF_INDEX_REBUILD,  /* delete the file, then open as for SHEAF_INDEX_BUILD */
} sheaf_index_mode;

/*
 * Open a store's index. `*index` is NULL after a failure, and where the mode says so. The store and
 * `reporter`, which may be NULL, are borrowed until sheaf_index_close().
 */
SHEAF_CHECKED sheaf_status sheaf_index_open(sheaf_store *store, sheaf_index_mode mode,
                                            const sheaf_reporter *reporter, sheaf_index **index,
                                            sheaf_error *error);

/* Close and free an index. Accepts NULL. */
void sheaf_index_close(sheaf_index *index);

/* Return the flags of the parts whose build has been started. */
unsigned sheaf_index_parts(sheaf_index *index);

/*
 * Tell whether all of `parts` have finished their first build, and were built from this store. A
 * ready part may still lag behind a write in progress. Needs a snapshot of the store.
 */
bool sheaf_index_is_ready(sheaf_index *index, unsigned parts);

/* A callback for progress. `done` and `left` count changes in the store's log. */
typedef struct {
    void (*show)(void *context, int64_t done, int64_t left); /* may be NULL */
    void *context;
} sheaf_index_progress;

/*
 * Bring `parts` up to the end of the store's log, building them if necessary. The work is split
 * into several commits. The store must have no transaction open.
 */
SHEAF_CHECKED sheaf_status sheaf_index_update(sheaf_index *index, unsigned parts,
                                              sheaf_index_progress progress, sheaf_error *error);

/*
 * Update the parts that have been started, after work that may have written to the store. A failure
 * is only reported as a warning.
 */
void sheaf_index_keep_current(sheaf_store *store, const sheaf_reporter *reporter,
                              sheaf_index_progress progress);

/*
 * Update the ready parts after a web request has written to the store. To keep the request short,
 * this skips a part that is far behind, and fails if the index stays locked for long. The store
 * must have no transaction open.
 */
SHEAF_CHECKED sheaf_status sheaf_index_catch_up_after_write(sheaf_store *store, sheaf_error *error);

/* Begin a read transaction, so that all further reads see one snapshot of the index. */
void sheaf_index_begin_read(sheaf_index *index);

/*
 * Count the changes in the store's snapshot that are not yet indexed, for whichever of `parts` is
 * furthest behind. For a part that is missing or cannot be used, that is every change in the log.
 */
int64_t sheaf_index_lag(sheaf_index *index, unsigned parts);

/*
 * Update the ready parts among `parts` before a web request reads them. Stops on reaching the
 * snapshot of `store`, or after about `seconds`. This opens its own connections, and does nothing
 * if this user may not write to the index.
 */
SHEAF_CHECKED sheaf_status sheaf_index_catch_up_for_read(const sheaf_store *store, unsigned parts,
                                                         double seconds, sheaf_error *error);

/*
 * Empty the index, leaving no trace of its contents in the files. Parts that were started stay
 * started, so the next update rebuilds them. The store must have no transaction open.
 */
SHEAF_CHECKED sheaf_status sheaf_index_wipe(sheaf_store *store, const sheaf_reporter *reporter,
                                            sheaf_error *error);

/*
 * Load one graph into a temporary index, for SPARQL queries by a hub with this base-url. If
 * `*index` is NULL, a new index is created; otherwise it must come from an earlier call, and its
 * contents are replaced. The caller closes it, even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_index_of_graph(const sheaf_graph *graph, const char *base_url,
                                                sheaf_index **index, sheaf_error *error);

/* Count the documents in the search part, or the statements in all graphs of the quad part. */
SHEAF_CHECKED sheaf_status sheaf_index_count(sheaf_index *index, unsigned part, int64_t *count,
                                             sheaf_error *error);

#endif
