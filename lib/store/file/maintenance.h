/* Looking after a store: copying it, restoring it, and checking it. */
#ifndef SHEAF_STORE_FILE_MAINTENANCE_H
#define SHEAF_STORE_FILE_MAINTENANCE_H

#include "store/store.h"

/*
 * Replace `path`, whole or not at all, with a copy of one snapshot. The copy is a single file that
 * can be read on its own. Anything left by a killed backup to the same path is removed. Call this
 * between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_back_up(sheaf_store *store, const char *path,
                                               sheaf_error *error);

/*
 * If a store was opened with SHEAF_STORE_AS_IT_IS and has an older format, switch it to a private,
 * migrated copy. Without this, such a store can only be backed up. Call this between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_read_migrated_copy(sheaf_store *store, sheaf_error *error);

/*
 * Replace the store's contents with a backup's, and then give every public item a new datestamp.
 * The copy goes through the WAL, so readers can go on. Call this between transactions.
 */
SHEAF_CHECKED sheaf_status sheaf_store_restore(sheaf_store *store, sheaf_store *backup,
                                               int64_t *restamped, sheaf_error *error);

typedef struct {
    void (*problem)(void *context, const char *rule, const char *detail);
    void *context;
} sheaf_problem_sink;

/* Check the open snapshot against every rule, and report up to 100 breaches of each. */
void sheaf_store_verify(sheaf_store *store, const sheaf_problem_sink *findings);

#endif
