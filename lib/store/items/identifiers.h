/* OAI identifiers. They are made from keys when they are asked for, so repository-id can change. */
#ifndef SHEAF_STORE_ITEMS_IDENTIFIERS_H
#define SHEAF_STORE_ITEMS_IDENTIFIERS_H

#include "store/items/items.h"

#define SHEAF_DEFAULT_REPOSITORY_ID "sheaf.invalid"

/* Return the setting repository-id, or its default. */
const char *sheaf_store_repository_id(sheaf_store *store);

/*
 * Return an item's OAI identifier. It is oai:REPOSITORY-ID:ID for an own item, and
 * oai:REPOSITORY-ID:SOURCE/IDENTIFIER for a gathered one. A mirrored item keeps its source's.
 */
const char *sheaf_store_identifier(sheaf_store *store, const sheaf_item *item, sheaf_arena *arena);

/* Find the item that is served under exactly this identifier. */
bool sheaf_store_resolve(sheaf_store *store, const char *identifier, sheaf_arena *arena,
                         sheaf_item *item);

#endif
