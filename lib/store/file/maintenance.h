/* Looking after a store: copying it, restoring it, and checking it. */
#ifndef SHEAF_STORE_FILE_MAINTENANCE_H
#define SHEAF_STORE_FILE_MAINTENANCE_H

#include "store/store.h"

/*
 * Replaces `path`, whole or not at all, with a copy of one snapshot. The copy is a single file, and
 * needs no others to be read. What a killed backup to the same path has left is removed. Call this
 * between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_back_up(sheaf_store *store, const char *path,
                                               sheaf_error *error);

/*
 * If a store that was opened as it is has an older format, have it read from a private, migrated
 * copy. Only a backup can be made without this. Call it between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_read_migrated_copy(sheaf_store *store, sheaf_error *error);

/*
 * Replaces the store's contents through its WAL, so that readers may go on, and then gives every
 * live item a new datestamp. Call this between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_restore(sheaf_store *store, sheaf_store *backup,
                                               int64_t *restamped, sheaf_error *error);

typedef struct {
    void (*problem)(void *context, const char *rule, const char *detail);
    void *context;
} sheaf_problem_sink;

/* Checks the snapshot that is open against every rule, and tells of up to 100 breaches of each. */
void sheaf_store_verify(sheaf_store *store, const sheaf_problem_sink *findings);

#endif
