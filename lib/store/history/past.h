/* Reading the store as it was. */
#ifndef SHEAF_STORE_HISTORY_PAST_H
#define SHEAF_STORE_HISTORY_PAST_H

#include "store/store.h"

#define SHEAF_NOW INT64_MAX

/*
 * Until the transaction ends, or this is called with SHEAF_NOW, items by id or in a walk, and their
 * records, members and parents, and named graphs, are as they were after `seq`. That must be the
 * last of a commit. Settings and the names of sets are today's, and nothing may be written.
 */
void sheaf_store_look_back(sheaf_store *store, int64_t seq);

/*
 * Until the transaction ends, or this is called with false, a record is the first in its format,
 * and not the last.
 */
void sheaf_store_read_originals(sheaf_store *store, bool is_wanted);

/* The earliest `seq` that can be looked back to: 0, unless history has been pruned. */
int64_t sheaf_store_horizon(sheaf_store *store);

#endif
