/*
 * Views: read-only handles that show a store as it was, or show its original records.
 *
 * A view is a sheaf_store, so every function that reads a store can read a view. It shares its
 * store's connection and current transaction, including that transaction's failure and the strings
 * that live until the next begin. The store itself goes on showing the present.
 */
#ifndef SHEAF_STORE_VIEW_H
#define SHEAF_STORE_VIEW_H

#include "store/store.h"

typedef struct {
    /*
     * With `is_past`, the view shows the state after the change `as_of`, which must be the last of
     * a commit, or 0. That holds for items read by id or in a walk, for their records, members and
     * parents, and for the statements of named graphs. Settings and the names of sets are today's.
     */
    bool is_past;
    int64_t as_of;
    /* Of an item's records in one format, show the earliest stage instead of the served one. */
    bool of_originals;
} sheaf_view_options;

/*
 * Open a view of a store that is in a transaction. Close it with sheaf_store_close() before that
 * transaction ends. Writing through a view fails the transaction, and so does beginning or ending
 * one through it.
 */
sheaf_store *sheaf_store_view_open(sheaf_store *store, sheaf_view_options options);

/* Open a view of the state after the change `seq`. */
static inline sheaf_store *sheaf_store_view_as_of(sheaf_store *store, int64_t seq)
{
    return sheaf_store_view_open(store, (sheaf_view_options){.is_past = true, .as_of = seq});
}

/* Open a view of today's original records. */
static inline sheaf_store *sheaf_store_view_originals(sheaf_store *store)
{
    return sheaf_store_view_open(store, (sheaf_view_options){.of_originals = true});
}

/* Return the earliest `as_of` that a view can show. It is 0 unless history has been pruned. */
int64_t sheaf_store_horizon(sheaf_store *store);

#endif
