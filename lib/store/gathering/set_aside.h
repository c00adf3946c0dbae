/* Input that could not become an item. It is kept until the same record arrives whole. */
#ifndef SHEAF_STORE_GATHERING_SET_ASIDE_H
#define SHEAF_STORE_GATHERING_SET_ASIDE_H

#include "store/store.h"

typedef struct {
    int64_t id; /* set only in a record that has been read back */
    int64_t source, time;
    const char *format, *identifier; /* each is "" when unknown */
    const char *place, *reason;
    sheaf_str body;
} sheaf_set_aside_record;

/* Set a record aside, replacing any earlier copy of it. The store sets the id and the time. */
void sheaf_store_set_aside(sheaf_store *store, const sheaf_set_aside_record *record);

/* Set a record aside, and keep any earlier copy of it too. */
void sheaf_store_add_set_aside(sheaf_store *store, const sheaf_set_aside_record *record);

/*
 * Clear the set-aside records without a format that came from this file, or from any in this
 * folder.
 */
void sheaf_store_clear_set_aside_from(sheaf_store *store, int64_t source, const char *path);

/* Clear the set-aside copies of one record. */
void sheaf_store_clear_set_aside(sheaf_store *store, int64_t source, const char *format,
                                 const char *identifier);

/* Count a source's set-aside records. */
int64_t sheaf_store_count_set_aside(sheaf_store *store, int64_t source);

/* Find the first set-aside record with an id above `after`. Its strings go in the arena. */
bool sheaf_store_next_set_aside(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                sheaf_set_aside_record *record);

#endif
