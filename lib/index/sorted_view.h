/*
 * A sorted view gives a list's members in the order of one field, without changing the list. Values
 * are folded before they are compared, ties keep the list's order, and members without a value come
 * last.
 */
#ifndef SHEAF_INDEX_SORTED_VIEW_H
#define SHEAF_INDEX_SORTED_VIEW_H

#include "hub/cursor.h"
#include "hub/fields.h"

typedef struct sheaf_sorted_view sheaf_sorted_view;

typedef struct {
    /* In a sorted view, "contributor" is whoever added the member, and "identifier" is its IRI. */
    sheaf_field field;
    bool is_reversed;
} sheaf_order;

/*
 * Open a sorted view of a list. It borrows `hub` and `list`, and must be closed before the store's
 * transaction ends. With `may_keep`, the view of a long list is cached in the index file until the
 * store changes. Never returns NULL: sheaf_sorted_view_close() reports any failure.
 */
sheaf_sorted_view *sheaf_sorted_view_open(const sheaf_hub *hub, const sheaf_place *list,
                                          sheaf_order order, bool may_keep);

/* Close and free a sorted view. Returns its failure if it had any, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_sorted_view_close(sheaf_sorted_view *view, sheaf_status status,
                                                   sheaf_error *error);

/* Get the member at `rank` in the sorted order, counting from 1. Returns false if there is none. */
bool sheaf_sorted_view_row_at(sheaf_sorted_view *view, int64_t rank, sheaf_member_place *row);

/* Count the members that come before the cursor in the sorted order. */
int64_t sheaf_sorted_view_rows_before(sheaf_sorted_view *view, const sheaf_cursor *cursor);

/* Tell whether the list is already stored in the sorted order. */
bool sheaf_sorted_view_is_stored_order(sheaf_sorted_view *view);

#endif
