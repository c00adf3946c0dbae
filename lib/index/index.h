/* The index: what can be made again from the store, in a file beside it. */
#ifndef SHEAF_INDEX_INDEX_H
#define SHEAF_INDEX_INDEX_H

#include "rdf/graph.h"
#include "store/store.h"

typedef struct sheaf_index sheaf_index;

/* Its parts, as bits. Each is built when it is first needed. */
enum {
    SHEAF_INDEX_SEARCH = 1,
    SHEAF_INDEX_QUADS = 2,
    SHEAF_INDEX_ALL = 3
};

typedef enum {
    SHEAF_INDEX_READ,     /* changes nothing, and sets NULL unless there is a file */
    SHEAF_INDEX_IF_BUILT, /* sets NULL unless someone has begun a part */
    SHEAF_INDEX_BUILD,
    SHEAF_INDEX_REBUILD, /* deletes the file first */
} sheaf_index_mode;

/* Borrows the store and `reporter`, which may be NULL. */
SHEAF_CHECKED sheaf_status sheaf_index_open(sheaf_store *store, sheaf_index_mode mode,
                                            const sheaf_reporter *reporter, sheaf_index **index,
                                            sheaf_error *error);
void sheaf_index_close(sheaf_index *index);

/* The parts that someone has begun. */
unsigned sheaf_index_parts(sheaf_index *index);

/*
 * Whether the parts have been built to their end once, and from this store. They may lag behind a
 * write that is under way. It needs a snapshot of the store.
 */
bool sheaf_index_is_ready(sheaf_index *index, unsigned parts);

typedef struct {
    void (*show)(void *context, int64_t done, int64_t left); /* in changes; may be NULL */
    void *context;
} sheaf_index_progress;

/* Has the parts follow the store's log to its end, a commit at a time. The store must be idle. */
SHEAF_CHECKED sheaf_status sheaf_index_update(sheaf_index *index, unsigned parts,
                                              sheaf_index_progress progress, sheaf_error *error);

/* After a job that may have written: updates the parts that have been begun, or warns. */
void sheaf_index_keep_current(sheaf_store *store, const sheaf_reporter *reporter,
                              sheaf_index_progress progress);

/*
 * For a web request that has written: has the parts that are built follow the log, unless that
 * would be a long job, or a long wait. The store must be idle.
 */
SHEAF_CHECKED sheaf_status sheaf_index_catch_up(sheaf_store *store, sheaf_error *error);

/* Have all further reading see the index as it is now. */
void sheaf_index_begin_read(sheaf_index *index);

/*
 * Count the changes in the store's snapshot that the furthest behind of these parts has still to
 * follow. For a part that has been begun but cannot be used, that is all of them.
 */
int64_t sheaf_index_lag(sheaf_index *index, unsigned parts);

/*
 * For a web request that reads: have the parts that are built follow the log up to the snapshot of
 * `store`, for about so many seconds. This opens its own connections, and does nothing if this user
 * may not write to the index.
 */
SHEAF_CHECKED sheaf_status sheaf_index_catch_up_within(const sheaf_store *store, unsigned parts,
                                                       double seconds, sheaf_error *error);

/*
 * Empty the index of an idle store, and leave no trace of its contents in the files. The parts that
 * were begun stay so, and the next update builds them again.
 */
SHEAF_CHECKED sheaf_status sheaf_index_wipe(sheaf_store *store, const sheaf_reporter *reporter,
                                            sheaf_error *error);

/*
 * Makes `*index` one that has only this graph, for queries by a hub with this base-url. It is made
 * if it is NULL, and has no file.
 */
SHEAF_CHECKED sheaf_status sheaf_index_of_graph(const sheaf_graph *graph, const char *base_url,
                                                sheaf_index **index, sheaf_error *error);

/* Of one part: its documents, or its statements in all graphs. */
SHEAF_CHECKED sheaf_status sheaf_index_count(sheaf_index *index, unsigned part, int64_t *count,
                                             sheaf_error *error);

#endif
