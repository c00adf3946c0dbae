/*
 * Changing some of an own item's members, so that the others keep their places and all their
 * proxies.
 */
#ifndef SHEAF_PIPELINE_IMPORT_LINEUP_H
#define SHEAF_PIPELINE_IMPORT_LINEUP_H

#include "base/table.h"
#include "store/put.h"

/* A list may have millions of members, so each is kept as one number. */
typedef struct {
    int64_t what;   /* a child's id; or less than 0, by its number in `others` */
    int64_t number; /* as a member; 0 for a new one */
} import_slot;

typedef SHEAF_VEC(import_slot) import_slots;

/* Set `store`, and zero the rest. It can be used for one item after another. */
typedef struct {
    sheaf_store *store;
    sheaf_numbers wanted; /* each as a slot's `what` */
    sheaf_table others;
    sheaf_buf key;
    import_slots old, new;
    sheaf_numbers refused; /* the wanted items that were left out, since they hold the item */
} import_lineup;

typedef struct {
    enum {
        IMPORT_ALL_MEMBERS,
        IMPORT_FILES,   /* all but children. Titles and contributors stay */
        IMPORT_CHILDREN /* those for which `moves` is true */
    } scope;
    bool (*moves)(const void *context, int64_t child);
    const void *context;
} import_turnover;

void import_lineup_begin(import_lineup *lineup);
void import_lineup_want(import_lineup *lineup, const sheaf_member *member);

/*
 * The wanted members fill the places of those in the turnover, in order. Any more go at the end, or
 * if they are files, after the last file or else at the start.
 */
SHEAF_CHECKED sheaf_status import_lineup_apply(import_lineup *lineup, const sheaf_item *item,
                                               import_turnover turnover, sheaf_error *error);

void import_lineup_free(import_lineup *lineup);

#endif
