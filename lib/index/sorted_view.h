/* A list's members in the order of a field: folded, stable, and with missing values last. */
#ifndef SHEAF_INDEX_SORTED_VIEW_H
#define SHEAF_INDEX_SORTED_VIEW_H

#include "hub/cursor.h"
#include "hub/fields.h"

typedef struct sheaf_sorted_view sheaf_sorted_view;

typedef struct {
    sheaf_field field; /* the contributor is whoever added the member, and the identifier its IRI */
    bool is_reversed;
} sheaf_order;

/*
 * Borrows its arguments, and lasts no longer than the store's transaction. With `may_keep`, a long
 * list's view is kept in the index file until the store changes. A failure shows on closing.
 */
sheaf_sorted_view *sheaf_sorted_view_open(const sheaf_hub *hub, const sheaf_place *list,
                                          sheaf_order order, bool may_keep);

/* Returns the view's failure if any, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_sorted_view_close(sheaf_sorted_view *view, sheaf_status status,
                                                   sheaf_error *error);

/* Ranks count from 1. */
bool sheaf_sorted_view_row_at(sheaf_sorted_view *view, int64_t rank, sheaf_member_place *row);

/* The number of rows before the cursor. */
int64_t sheaf_sorted_view_rows_before(sheaf_sorted_view *view, const sheaf_cursor *cursor);

bool sheaf_sorted_view_is_stored_order(sheaf_sorted_view *view);

#endif
