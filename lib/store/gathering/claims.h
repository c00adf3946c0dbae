/*
 * What an import that syncs must know before it deletes. None of it is published, so none of it is
 * logged.
 */
#ifndef SHEAF_STORE_GATHERING_CLAIMS_H
#define SHEAF_STORE_GATHERING_CLAIMS_H

#include "store/items/scopes.h"

/* Note a claim: that a source has a row for an own item which belongs to another source. */
void sheaf_store_claim(sheaf_store *store, int64_t item, int64_t source);

/* Return a source that has a claim on the item, or 0. */
int64_t sheaf_store_claimant(sheaf_store *store, int64_t item);

/* List the items on which a source has a claim. */
sheaf_ids sheaf_store_claims(sheaf_store *store, int64_t source, sheaf_arena *arena);

/* Drop a source's claim on an item, or with `item` 0 all of its claims. */
void sheaf_store_drop_claim(sheaf_store *store, int64_t item, int64_t source);

/*
 * Note that a source has items from this file or folder, and with `is_all` that it has none from
 * any other. Returns whether this is the source's only path.
 */
bool sheaf_store_note_path(sheaf_store *store, int64_t source, const char *path, bool is_all);

#endif
