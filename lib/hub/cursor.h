/* Where a reader stands in a list, in a form that outlasts other people's edits. */
#ifndef SHEAF_HUB_CURSOR_H
#define SHEAF_HUB_CURSOR_H

#include "hub/hub.h"
#include "store/members/member_log.h"

typedef struct {
    sheaf_gap gap;
    int64_t number; /* of the member beside the gap, by which a sorted view finds its place */
} sheaf_cursor;

/* Write a cursor as text, for going on after a member or back before it. */
const char *sheaf_cursor_text(const sheaf_item *list, int64_t number, int64_t position,
                              sheaf_arena *arena);

/*
 * Read a cursor's text, or the IRI of a proxy, even one that has been removed. The gap is after
 * that member, or with `looks_back` before it.
 */
SHEAF_CHECKED sheaf_status sheaf_cursor_read(const sheaf_hub *hub, const sheaf_place *list,
                                             const char *text, bool looks_back,
                                             sheaf_cursor *cursor, sheaf_error *error);

#endif
