/* OAI identifiers. They are made from keys when asked for, so repository-id can change. */
#ifndef SHEAF_STORE_ITEMS_IDENTIFIERS_H
#define SHEAF_STORE_ITEMS_IDENTIFIERS_H

#include "store/items/items.h"

#define SHEAF_DEFAULT_REPOSITORY_ID "sheaf.invalid"

const char *sheaf_store_repository_id(sheaf_store *store);

/* oai:REPOSITORY-ID:ID, oai:REPOSITORY-ID:SOURCE/IDENTIFIER, or a mirrored item's own. */
const char *sheaf_store_identifier(sheaf_store *store, const sheaf_item *item, sheaf_arena *arena);

/* Finds the item that is served under exactly this identifier. */
bool sheaf_store_resolve(sheaf_store *store, const char *identifier, sheaf_arena *arena,
                         sheaf_item *item);

#endif
