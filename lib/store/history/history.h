/* Change sets: listing them, seeing what they did, and pruning them. */
#ifndef SHEAF_STORE_HISTORY_HISTORY_H
#define SHEAF_STORE_HISTORY_HISTORY_H

#include "store/history/changes.h"
#include "store/items/put.h"
#include "store/view.h"

/* Find the latest change set with an id below `before`. Its strings go in the arena. */
bool sheaf_store_change_set_before(sheaf_store *store, int64_t before, sheaf_arena *arena,
                                   sheaf_change_set *set);

/*
 * The states on either side of some changes, as sequence numbers. `before` ends the commit before
 * the first change, and `after` ends the commit of the last.
 */
typedef struct {
    int64_t before, after;
} sheaf_span;

/* Return the span of the change sets from `first` to `last`. */
sheaf_span sheaf_store_span_of(sheaf_store *store, int64_t first, int64_t last);

/* What change sets did to one item, or to one named graph. */
typedef struct {
    int64_t item; /* 0 for a graph */
    const char *graph;
    int what;
    sheaf_span span;
    int64_t change_set; /* the latest of those change sets */
} sheaf_effect;

typedef SHEAF_VEC(sheaf_effect) sheaf_effects;

/*
 * Append an effect for each item and graph that the change sets from `first` to `last` touched. The
 * names of graphs go in the arena.
 */
void sheaf_store_effects(sheaf_store *store, int64_t first, int64_t last, sheaf_arena *arena,
                         sheaf_effects *effects);

/* Append an effect for each change set that touched an item, latest first, up to `limit`. */
void sheaf_store_item_history(sheaf_store *store, const sheaf_item *item, int64_t limit,
                              sheaf_effects *effects);

/* Count a change set's items by outcome. An item that it only restamped counts as unchanged. */
void sheaf_store_count_effects(sheaf_store *store, int64_t change_set,
                               int64_t counts[static SHEAF_DELETED + 1]);

/* Return the outcome that some SHEAF_CHANGE_ bits amount to. */
sheaf_outcome sheaf_outcome_of(int what);

/* Fail if the state after the change `seq` has been pruned. */
SHEAF_CHECKED sheaf_status sheaf_store_check_horizon(sheaf_store *store, int64_t seq,
                                                     sheaf_error *error);

/*
 * Forget the states that ended at or before `moment`. Returns how many records, or parts of
 * records, they had. This needs a write transaction.
 */
int64_t sheaf_store_prune(sheaf_store *store, int64_t moment);

/*
 * Let a purged item be taken in again. Returns false if it had not been purged. This needs a write
 * transaction.
 */
bool sheaf_store_readmit(sheaf_store *store, int64_t item);

/* Tell whether an item has been purged, and not readmitted. */
bool sheaf_store_is_purged(sheaf_store *store, int64_t item);

/*
 * Rewrite an idle store, so that nothing deleted stays in its free pages or its WAL. This is the
 * last step of a purge.
 */
SHEAF_CHECKED sheaf_status sheaf_store_scrub(sheaf_store *store, sheaf_error *error);

/* Return the identifier of a purged item if the store has not been scrubbed since; else NULL. */
const char *sheaf_store_unfinished_purge(sheaf_store *store, sheaf_arena *arena);

#endif
