/* Change sets: listing them and forgetting them. */
#ifndef SHEAF_STORE_HISTORY_HISTORY_H
#define SHEAF_STORE_HISTORY_HISTORY_H

#include "store/history/changes.h"
#include "store/items/put.h"
#include "store/view.h"

/* The latest with an id below `before`. Its strings go in the arena. */
bool sheaf_store_change_set_before(sheaf_store *store, int64_t before, sheaf_arena *arena,
                                   sheaf_change_set *set);

/*
 * What lies around some changes: the ends of the commit before the first, and of that of the last.
 */
typedef struct {
    int64_t before, after;
} sheaf_span;

/* Of the change sets from `first` to `last`. */
sheaf_span sheaf_store_span_of(sheaf_store *store, int64_t first, int64_t last);

/* What change sets did to one item, or to one named graph. */
typedef struct {
    int64_t item; /* 0 for a graph */
    const char *graph;
    int what;
    sheaf_span span;
    int64_t change_set; /* the last */
} sheaf_effect;

typedef SHEAF_VEC(sheaf_effect) sheaf_effects;

/* Appends one for each item and graph. The names go in the arena. */
void sheaf_store_effects(sheaf_store *store, int64_t first, int64_t last, sheaf_arena *arena,
                         sheaf_effects *effects);

/* Appends one for each change set that has touched an item, the latest first, up to `limit`. */
void sheaf_store_item_history(sheaf_store *store, const sheaf_item *item, int64_t limit,
                              sheaf_effects *effects);

/* Counts a change set's items by outcome. Those that it has only restamped are unchanged. */
void sheaf_store_count_effects(sheaf_store *store, int64_t change_set,
                               int64_t counts[static SHEAF_DELETED + 1]);

sheaf_outcome sheaf_outcome_of(int what);

/* Fails if the history from `seq` on has been pruned. */
SHEAF_CHECKED sheaf_status sheaf_store_check_horizon(sheaf_store *store, int64_t seq,
                                                     sheaf_error *error);

/* The rest need a write transaction, which must fail if they do. */

/*
 * Forgets the states that ended no later than the moment. Returns how many records, or parts of
 * them, those had.
 */
int64_t sheaf_store_prune(sheaf_store *store, int64_t moment);

/* Lets it come back. Tells whether it had been purged. */
bool sheaf_store_readmit(sheaf_store *store, int64_t item);
bool sheaf_store_is_purged(sheaf_store *store, int64_t item);

/*
 * Rewrite an idle store, so that nothing deleted stays in its free pages or its WAL. This is the
 * last step of a purge.
 */
SHEAF_CHECKED sheaf_status sheaf_store_scrub(sheaf_store *store, sheaf_error *error);

/* Return the identifier of an item whose purge has not got to that step's end, or NULL. */
const char *sheaf_store_unfinished_purge(sheaf_store *store, sheaf_arena *arena);

#endif
