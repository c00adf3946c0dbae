/* The progress of pipeline/derive/upgrade.c through the items of a store that was in format 1. */
#ifndef SHEAF_STORE_FILE_UPGRADE_H
#define SHEAF_STORE_FILE_UPGRADE_H

#include "store/items/items.h"

/* Return the id of the last item that is done, or -1 if there is nothing left to do. */
int64_t sheaf_store_upgrade_position(sheaf_store *store);
void sheaf_store_set_upgrade_position(sheaf_store *store, int64_t position);

/* Find the first item with an id above `after`, whether or not it is public. */
bool sheaf_store_next_stored_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                  sheaf_item *item);

#endif
