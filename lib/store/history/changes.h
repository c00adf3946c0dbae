/* Reading the change log. */
#ifndef SHEAF_STORE_HISTORY_CHANGES_H
#define SHEAF_STORE_HISTORY_CHANGES_H

#include "store/store.h"

/* The bits of change.what. They are part of the file format. */
enum {
    SHEAF_CHANGE_CREATED = 1,
    SHEAF_CHANGE_DELETED = 2,
    SHEAF_CHANGE_REVIVED = 4,
    SHEAF_CHANGE_RECORDS = 8,
    SHEAF_CHANGE_SETS = 16,
    SHEAF_CHANGE_MEMBERS = 32,
    SHEAF_CHANGE_SOURCE = 64,
    SHEAF_CHANGE_CONTEXT = 128,  /* only its map changed, because a parent or a setting did */
    SHEAF_CHANGE_HUB = 256,      /* a change to something other than an item; see docs/store.md */
    SHEAF_CHANGE_WITHHELD = 512, /* it was withheld, or released */
};

typedef struct {
    int64_t seq, item;
    int what;
} sheaf_change;

/*
 * Replace `change` with the next change to any item after `change->seq`. Returns false at the end.
 */
bool sheaf_store_next_change(sheaf_store *store, sheaf_change *change);

/* Tell whether an item or graph that was there at `seq` has been changed or deleted since. */
bool sheaf_store_has_altered_since(sheaf_store *store, int64_t seq);

/* A change set: one command or request. The strings may be NULL. */
typedef struct {
    int64_t id, time;
    const char *actor, *command, *reason;
} sheaf_change_set;

/* Return the change set that a change belongs to. Its strings go in the arena. */
sheaf_change_set sheaf_store_change_set_of(sheaf_store *store, int64_t seq, sheaf_arena *arena);

#endif
