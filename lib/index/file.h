/*
 * NAME-index, the file of what can be made again from the store. Private to lib/index and
 * lib/sparql.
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
 * Zeroes `db` first. Makes the file if it is missing and `may_create`. False if it stays missing.
 */
bool sheaf_index_open_file(database *db, sheaf_store *store, bool may_create,
                           const sheaf_reporter *reporter);

/* The same for a web request, which never writes it, and waits little. */
bool sheaf_index_open_to_read(database *db, sheaf_store *store);

/* The same for a database of the same kind that ends with its connection. */
void sheaf_index_open_temporary(database *db);

/* How far one part of the index has followed the store's log. */
typedef struct {
    int64_t seq;
    int64_t since; /* the head when it was begun */
} index_position;

/*
 * False if the part is missing, or was made by other rules or from another course of the log. These
 * two need a snapshot of the store.
 */
bool sheaf_index_read_position(database *db, sheaf_store *store, const char *part,
                               index_position *position);
void sheaf_index_write_position(database *db, sheaf_store *store, const char *part,
                                index_position position);

bool sheaf_index_has_part(database *db, const char *part);

/* sorted_view.c: drop the sorted views of lists, in a write transaction. */
void sheaf_index_drop_views(database *db);

/*
 * Commits if all went well, else rolls back. Returns the database's failure if any, else `status`.
 */
SHEAF_CHECKED sheaf_status sheaf_index_end(database *db, sheaf_status status, sheaf_error *error);

#endif
