/* Input that could not become an item. It is kept until the same record arrives whole. */
#ifndef SHEAF_STORE_GATHERING_SET_ASIDE_H
#define SHEAF_STORE_GATHERING_SET_ASIDE_H

#include "store/store.h"

typedef struct {
    int64_t id; /* of one that has been read */
    int64_t source, time;
    const char *format, *identifier; /* each is "" when unknown */
    const char *place, *reason;
    sheaf_str body;
} sheaf_set_aside_record;

/* Replaces an earlier copy of the same record. The id and the time are set by the store. */
void sheaf_store_set_aside(sheaf_store *store, const sheaf_set_aside_record *record);

/* The same, but beside any earlier copy. */
void sheaf_store_add_set_aside(sheaf_store *store, const sheaf_set_aside_record *record);

/* Clears those without a format that came from this file, or from any in this folder. */
void sheaf_store_clear_set_aside_from(sheaf_store *store, int64_t source, const char *path);

void sheaf_store_clear_set_aside(sheaf_store *store, int64_t source, const char *format,
                                 const char *identifier);

int64_t sheaf_store_count_set_aside(sheaf_store *store, int64_t source);

/* The first with an id above `after`. Its strings go in the arena. */
bool sheaf_store_next_set_aside(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                sheaf_set_aside_record *record);

#endif
