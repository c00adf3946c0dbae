/* What `import --sync` must know before it deletes. None of it is published, so none is logged. */
#ifndef SHEAF_STORE_GATHERING_CLAIMS_H
#define SHEAF_STORE_GATHERING_CLAIMS_H

#include "store/items/scopes.h"

/* Notes that a source has a row for an own item that belongs to another. */
void sheaf_store_claim(sheaf_store *store, int64_t item, int64_t source);

/* A source that has such a row, or 0. */
int64_t sheaf_store_claimant(sheaf_store *store, int64_t item);

sheaf_ids sheaf_store_claims(sheaf_store *store, int64_t source, sheaf_arena *arena);

/* With `item` 0, all of the source's. */
void sheaf_store_drop_claim(sheaf_store *store, int64_t item, int64_t source);

/*
 * Notes that a source has items from this file or folder, and with `is_all` from no other. Tells
 * whether it is the only one.
 */
bool sheaf_store_note_path(sheaf_store *store, int64_t source, const char *path, bool is_all);

#endif
