/*
 * Records that would make an OAI-PMH response invalid. They are kept as they came, and flagged as
 * they are stored, so that serving the others costs nothing.
 */
#ifndef SHEAF_STORE_RECORDS_INVALID_H
#define SHEAF_STORE_RECORDS_INVALID_H

#include "store/items/items.h"

typedef struct {
    int64_t row; /* where the search stands */
    int64_t item, format;
    const char *reason; /* what is wrong, and what is served because of that */
} sheaf_invalid_record;

/*
 * Replace `record` with the next invalid record, passing over any that a valid mapped record
 * replaces. Start with it zeroed.
 */
bool sheaf_store_next_invalid(sheaf_store *store, sheaf_arena *arena, sheaf_invalid_record *record);

/* Flag the records of an item that was stored in format 1. If any is invalid, restamp the item. */
void sheaf_store_flag_invalid(sheaf_store *store, const sheaf_item *item);

#endif
