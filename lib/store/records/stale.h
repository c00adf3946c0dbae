/*
 * Stale items are those whose derived records must be made again, in transactions still to come.
 * They are noted in the store, so that a command that is killed leaves its work to the next.
 */
#ifndef SHEAF_STORE_RECORDS_STALE_H
#define SHEAF_STORE_RECORDS_STALE_H

#include "store/ids.h"
#include "store/store.h"

/* Note that these items are stale. */
void sheaf_store_make_stale(sheaf_store *store, sheaf_ids items);

/*
 * Return up to `limit` stale items, which then no longer count as stale. The caller must derive
 * them in the same transaction.
 */
sheaf_ids sheaf_store_take_stale(sheaf_store *store, int64_t limit, sheaf_arena *arena);

int64_t sheaf_store_count_stale(sheaf_store *store);

#endif
