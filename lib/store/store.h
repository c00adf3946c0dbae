/*
 * The store: one SQLite file. docs/store.md describes it.
 *
 * All reading and writing happens between a begin and sheaf_store_end(). In between, functions do
 * not report the store's own failures: the first one sticks, later calls write and find nothing,
 * and sheaf_store_end() returns it. Strings that are not put in a caller's arena live until the
 * next begin. One thread at a time may use a store.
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
    SHEAF_STORE_CREATE,   /* write, and make the file if there is none */
    SHEAF_STORE_AS_IT_IS, /* read, and leave an older format unmigrated: see
                             store/file/maintenance.h */
} sheaf_store_mode;

static inline bool sheaf_store_mode_writes(sheaf_store_mode mode)
{
    return mode == SHEAF_STORE_WRITE || mode == SHEAF_STORE_CREATE;
}

/*
 * A file that is no store, or that a newer sheaf wrote, is refused without a byte changed.
 * `reporter`, which is borrowed and may be NULL, hears of waits for other writers.
 */
SHEAF_CHECKED sheaf_status sheaf_store_open(const char *path, sheaf_store_mode mode,
                                            const sheaf_reporter *reporter, sheaf_store **store,
                                            sheaf_error *error);

/* An empty store for trying writes on. It ends with its connection, and must never commit. */
SHEAF_CHECKED sheaf_status sheaf_store_open_temporary(sheaf_store **store, sheaf_error *error);

/* Close a store, or a view of one (see store/view.h). `store` may be NULL. */
void sheaf_store_close(sheaf_store *store);

/*
 * Has up to 2 GiB of the file mapped, so that connections share its pages and copy none. The price
 * is that a failing disk, or a file that is overwritten in place, may end the process with SIGBUS.
 */
void sheaf_store_map(sheaf_store *store);

/* Lets the cache grow from 16 to 64 MiB, for many writes in no order; or gives that back. */
void sheaf_store_widen_cache(sheaf_store *store, bool is_wide);

/* How long to wait for another writer, in place of an hour. */
void sheaf_store_set_lock_timeout(sheaf_store *store, int seconds);

/* Has writers in one process wait for this lock, and so not poll for the file's. */
void sheaf_store_share_write_lock(sheaf_store *store, pthread_mutex_t *turn);

/*
 * Watch a flag, which is borrowed and may be NULL. Once any thread sets it, the transaction at hand
 * fails as if the store had, and so does each later one. An index that is opened afterwards watches
 * the same flag.
 */
void sheaf_store_set_cancel_flag(sheaf_store *store, const atomic_bool *is_cancelled);
const atomic_bool *sheaf_store_cancel_flag(const sheaf_store *store);

/* Whether the process may write to the file. */
bool sheaf_store_is_writable(const sheaf_store *store);

/* Another reader of the same file, mapped, for another thread; NULL if that cannot be had. */
sheaf_store *sheaf_store_open_again(const sheaf_store *store);

/* Whether the path now names another file than the one that is open, or none. */
bool sheaf_store_has_moved(sheaf_store *store);

/* Starts a snapshot. */
void sheaf_store_begin_read(sheaf_store *store);

/*
 * Starts a snapshot and returns its date: as near the present as can be, no earlier than any
 * datestamp in it, and no later than that of any change that it lacks, now or ever.
 */
int64_t sheaf_store_begin_dated(sheaf_store *store);

/* Starts a transaction, after any other writer's. Its changes get their datestamp at its end. */
void sheaf_store_begin_write(sheaf_store *store);

/* The store's failure so far, for long loops that should not run on after one. */
SHEAF_CHECKED sheaf_status sheaf_store_check(const sheaf_store *store, sheaf_error *error);

/* Fails the transaction, for a caller that finds stored data unreadable. */
void sheaf_store_fail(sheaf_store *store, const char *cause);

/* Commits if all went well, else rolls back. Returns the store's failure if any, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_store_end(sheaf_store *store, sheaf_status status,
                                           sheaf_error *error);

/*
 * Later transactions belong to a new change set. Nothing is written until one changes something.
 * `reason` may be NULL.
 */
void sheaf_store_name_change_set(sheaf_store *store, const char *actor, const char *command,
                                 const char *reason);

/* The change log: sequence numbers start at 1, and datestamps never fall as they grow. */
int64_t sheaf_store_head(const sheaf_store *store);

/* Whether a write has been committed since the snapshot began. */
bool sheaf_store_has_grown(const sheaf_store *store);

/* For 0, the time at which the store was made. */
int64_t sheaf_store_datestamp(sheaf_store *store, int64_t seq);

/* The last sequence number whose datestamp is not after `moment`, or 0. */
int64_t sheaf_store_seq_at(sheaf_store *store, int64_t moment);

/* Tells this store from all others but its backups. */
const char *sheaf_store_id(sheaf_store *store);

/* The same, but it changes when a backup is restored, since the log then takes another course. */
const char *sheaf_store_log_id(sheaf_store *store);

/* NULL when it is not set. */
const char *sheaf_store_setting(sheaf_store *store, const char *key);

/* NULL unsets. Tells whether that changed anything. */
bool sheaf_store_configure(sheaf_store *store, const char *key, const char *value);

#endif
