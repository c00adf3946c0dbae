/*
 * The index file, NAME-index, which holds only data that can be rebuilt from the store. This header
 * is private to lib/index and lib/sparql.
 */
#ifndef SHEAF_INDEX_FILE_H
#define SHEAF_INDEX_FILE_H

#include "store/file/db.h"
#include "store/store.h"

#define INDEX_ENDING "-index"

struct sheaf_index {
    database db;
    sheaf_store *store;
};

/*
 * Open the store's index file for writing, overwriting `*db`. A missing file is created if
 * `may_create`; otherwise the result is false. Any other failure is recorded in `db->failure`. Call
 * sheaf_db_close() whatever the result.
 */
bool sheaf_index_open_file(database *db, sheaf_store *store, bool may_create,
                           const sheaf_reporter *reporter);

/*
 * Open the store's index file for a web request, which never writes to it and waits only briefly
 * for locks. Returns false if the file is missing or has not been set up. Any other failure is
 * recorded in `db->failure`. Call sheaf_db_close() whatever the result.
 */
bool sheaf_index_open_to_read(database *db, sheaf_store *store);

/* Open an empty index database that disappears when sheaf_db_close() is called on it. */
void sheaf_index_open_temporary(database *db);

/* How much of the store's change log one part of the index has applied. */
typedef struct {
    /* The sequence number of the last change applied. */
    int64_t seq;
    /* The log's head when the build began. The first build is complete once `seq` reaches it. */
    int64_t since;
} index_position;

/*
 * Read a part's position. Returns false if the part must be built afresh: it is missing, was built
 * under other indexing rules, or came from a different history of the log, as after a restore.
 * Needs a snapshot of the store.
 */
bool sheaf_index_read_position(database *db, sheaf_store *store, const char *part,
                               index_position *position);

/* Save a part's position. Needs a snapshot of the store. */
void sheaf_index_write_position(database *db, sheaf_store *store, const char *part,
                                index_position position);

/* Tell whether a part has a saved position, even one that is no longer valid. */
bool sheaf_index_has_part(database *db, const char *part);

/* sorted_view.c */

/* Drop the cached sorted views of lists. Needs a write transaction. */
void sheaf_index_drop_views(database *db);

/*
 * End any open transaction: commit if `status` is SHEAF_OK and the database has not failed, and
 * otherwise roll back. Returns SHEAF_STORE if the database has failed, else `status`.
 */
SHEAF_CHECKED sheaf_status sheaf_index_end_transaction(database *db, sheaf_status status,
                                                       sheaf_error *error);

#endif
