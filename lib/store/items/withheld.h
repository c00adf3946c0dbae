/* Items that the store keeps but does not publish, because one of their recipes has failed. */
#ifndef SHEAF_STORE_ITEMS_WITHHELD_H
#define SHEAF_STORE_ITEMS_WITHHELD_H

#include "store/items/items.h"

/*
 * Tell whether any item is withheld. A view of the past always says yes, since one may have been.
 */
bool sheaf_store_withholds_any(sheaf_store *store);

/* Tell whether a mapping or enrichment of the item has failed. */
bool sheaf_store_has_failed(sheaf_store *store, int64_t item);

typedef struct {
    int64_t all;
    int64_t once_public; /* sheaf_store_counts() has these among the deleted */
} sheaf_withheld_counts;

/* Count the withheld items of a source, or with 0 those of all sources. */
sheaf_withheld_counts sheaf_store_count_withheld(sheaf_store *store, int64_t source);

/* Count the lately withheld items of one source, as below. Those of others are kept for later. */
int64_t sheaf_store_count_lately_withheld_of(sheaf_store *store, int64_t source);

/*
 * Count the items that this connection has withheld, or found still failing, since the last call.
 * Within a write transaction, call sheaf_store_derive_due() first.
 */
int64_t sheaf_store_count_lately_withheld(sheaf_store *store);

#endif
