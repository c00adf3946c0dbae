/*
 * The store: one SQLite file. docs/store.md describes it.
 *
 * All reading and writing happens between a begin and sheaf_store_end(). In between, functions do
 * not report the store's own failures. The first failure sticks: later calls write nothing and find
 * nothing, and sheaf_store_end() returns it. Strings that are not put in a caller's arena live
 * until the next begin. Only one thread at a time may use a store.
 */
#ifndef SHEAF_STORE_STORE_H
#define SHEAF_STORE_STORE_H

#include "base/arena.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct sheaf_store sheaf_store;

typedef enum {
    SHEAF_STORE_READ,
    SHEAF_STORE_WRITE,
    SHEAF_STORE_CREATE, /* write, and make the file if there is none */
    /* Read an older format without migrating it; see store/file/maintenance.h. */
    SHEAF_STORE_AS_IT_IS,
} sheaf_store_mode;

static inline bool sheaf_store_mode_writes(sheaf_store_mode mode)
{
    return mode == SHEAF_STORE_WRITE || mode == SHEAF_STORE_CREATE;
}

/*
 * Open a store. A file that is not a store, or that a newer sheaf wrote, is refused without a byte
 * changed. `reporter` is borrowed and may be NULL; it hears of waits for other writers.
 */
SHEAF_CHECKED sheaf_status sheaf_store_open(const char *path, sheaf_store_mode mode,
                                            const sheaf_reporter *reporter, sheaf_store **store,
                                            sheaf_error *error);

/* Open an empty store to try writes on. It vanishes when it is closed, and must never commit. */
SHEAF_CHECKED sheaf_status sheaf_store_open_temporary(sheaf_store **store, sheaf_error *error);

/* Close a store, or a view of one (see store/view.h). `store` may be NULL. */
void sheaf_store_close(sheaf_store *store);

/*
 * Map up to 2 GiB of the file into memory, so that connections share its pages and copy none. The
 * price is that a failing disk, or a file that is overwritten in place, may end the process with
 * SIGBUS.
 */
void sheaf_store_map(sheaf_store *store);

/* Let the page cache grow from 16 to 64 MiB, for many scattered writes; or shrink it again. */
void sheaf_store_widen_cache(sheaf_store *store, bool is_wide);

/* Set how long to wait for another writer. The default is an hour. */
void sheaf_store_set_lock_timeout(sheaf_store *store, int seconds);

/*
 * Make the writers of one process wait for this mutex, so that they need not poll the file's lock.
 */
void sheaf_store_share_write_lock(sheaf_store *store, pthread_mutex_t *write_lock);

/*
 * Watch a flag, which is borrowed and may be NULL. Once any thread sets it, the transaction at hand
 * fails as if the store had, and so does each later one. An index that is opened afterwards watches
 * the same flag.
 */
void sheaf_store_set_cancel_flag(sheaf_store *store, const atomic_bool *is_cancelled);

/* Return the flag that the store watches, or NULL. */
const atomic_bool *sheaf_store_cancel_flag(const sheaf_store *store);

/* Tell whether the process may write to the file. */
bool sheaf_store_is_writable(const sheaf_store *store);

/* Open another mapped reader of the same file, for another thread. Returns NULL on failure. */
sheaf_store *sheaf_store_open_again(const sheaf_store *store);

/* Tell whether the path now names another file than the one that is open, or no file. */
bool sheaf_store_has_moved(sheaf_store *store);

/* Begin a read transaction, which sees one snapshot of the store. */
void sheaf_store_begin_read(sheaf_store *store);

/*
 * Begin a read transaction and return the snapshot's date. That date is as near the present as
 * possible. It is no earlier than any datestamp in the snapshot, and no later than the datestamp of
 * any change that the snapshot lacks, including future ones.
 */
int64_t sheaf_store_begin_dated(sheaf_store *store);

/* Begin a write transaction, waiting for other writers. Its changes are dated when it commits. */
void sheaf_store_begin_write(sheaf_store *store);

/* Return the transaction's failure so far, for long loops that should stop after one. */
SHEAF_CHECKED sheaf_status sheaf_store_check(const sheaf_store *store, sheaf_error *error);

/* Fail the transaction. This is for a caller that finds stored data unreadable. */
void sheaf_store_fail(sheaf_store *store, const char *cause);

/*
 * End the transaction: commit it if neither `status` nor the store has failed, else roll it back.
 * Returns the store's failure if there is one, else `status`.
 */
SHEAF_CHECKED sheaf_status sheaf_store_end(sheaf_store *store, sheaf_status status,
                                           sheaf_error *error);

/*
 * Make later transactions belong to a new change set. The change set is written only once one of
 * them changes something. `reason` may be NULL.
 */
void sheaf_store_name_change_set(sheaf_store *store, const char *actor, const char *command,
                                 const char *reason);

/*
 * Return the sequence number of the latest change in the log. Sequence numbers start at 1, and a
 * later change never has an earlier datestamp.
 */
int64_t sheaf_store_head(const sheaf_store *store);

/* Tell whether a write has been committed since the snapshot began. */
bool sheaf_store_has_grown(const sheaf_store *store);

/* Return the datestamp of a change. For 0, return the time at which the store was made. */
int64_t sheaf_store_datestamp(sheaf_store *store, int64_t seq);

/* Return the last sequence number whose datestamp is not after `moment`, or 0. */
int64_t sheaf_store_seq_at(sheaf_store *store, int64_t moment);

/* Return the store's id, which only its own backups share. */
const char *sheaf_store_id(sheaf_store *store);

/*
 * Return the log's id. It is like the store's, but changes when a backup is restored, since the log
 * then takes another course.
 */
const char *sheaf_store_log_id(sheaf_store *store);

/* Return the value of a setting, or NULL if it is not set. */
const char *sheaf_store_setting(sheaf_store *store, const char *key);

/* Store a setting, or with NULL unset it. Returns whether that changed anything. */
bool sheaf_store_configure(sheaf_store *store, const char *key, const char *value);

#endif
