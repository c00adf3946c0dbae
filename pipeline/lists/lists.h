/*
 * Making and editing lists. A function that changes a list needs a write transaction, which must be
 * rolled back if the function fails.
 */
#ifndef SHEAF_PIPELINE_LISTS_LISTS_H
#define SHEAF_PIPELINE_LISTS_LISTS_H

#include "index/sorted_view.h"

/* A list's title, description and owner. NULL keeps a value, and a blank one removes it. */
typedef struct {
    const char *title, *description, *owner;
} sheaf_list_label;

/*
 * Find a live item by any of its names. With `to_edit` it must be an own item, and otherwise it
 * must be public. The strings of `*list` are allocated in `arena`.
 */
SHEAF_CHECKED sheaf_status sheaf_list_find(const sheaf_hub *hub, const char *name, int64_t source,
                                           bool to_edit, sheaf_arena *arena, sheaf_item *list,
                                           sheaf_error *error);

/*
 * Append the ids of an owner's lists to `lists`, in no particular order. Case and accents in the
 * owner's name are ignored. A read transaction is enough.
 */
void sheaf_lists_of(const sheaf_hub *hub, const char *owner, sheaf_numbers *lists);

/*
 * Create a list. If `original` is not NULL, copy its members, and also its title and description
 * unless `label` gives others. The strings of `*list` are allocated in `arena`.
 */
SHEAF_CHECKED sheaf_status sheaf_list_create(const sheaf_hub *hub, const char *name,
                                             sheaf_list_label label, const sheaf_item *original,
                                             sheaf_arena *arena, sheaf_item *list,
                                             sheaf_error *error);

/* Change a list's title, description or owner. Fails for an imported item. */
SHEAF_CHECKED sheaf_status sheaf_list_relabel(const sheaf_hub *hub, const sheaf_item *list,
                                              sheaf_list_label label, sheaf_error *error);

/* Turn an IRI, or any name of an item, into a member. Its strings are allocated in `arena`. */
SHEAF_CHECKED sheaf_status sheaf_list_member_named(const sheaf_hub *hub, sheaf_str name,
                                                   sheaf_arena *arena, sheaf_member *member,
                                                   sheaf_error *error);

/* Members to add, by name. Set the first group of fields, and zero the rest. */
typedef struct {
    int64_t position;        /* where the first new member goes, counting from 1 */
    const char *contributor; /* may be NULL */
    /* Give the next name, which must live until the next call. Return SHEAF_END at the end. */
    sheaf_status (*next)(void *context, sheaf_str *name, sheaf_error *error);
    void *context;

    int64_t added;
} sheaf_list_addition;

/* Insert members into a list, and count them in `addition->added`. */
SHEAF_CHECKED sheaf_status sheaf_list_add(const sheaf_hub *hub, const sheaf_item *list,
                                          sheaf_list_addition *addition, sheaf_error *error);

/* Move the member at position `from` so that it ends up at `to`. Positions count from 1. */
SHEAF_CHECKED sheaf_status sheaf_list_move(const sheaf_hub *hub, const sheaf_item *list,
                                           int64_t from, int64_t to, sheaf_error *error);

SHEAF_CHECKED sheaf_status sheaf_list_remove(const sheaf_hub *hub, const sheaf_item *list,
                                             int64_t position, sheaf_error *error);

#define SHEAF_MEMBER_ORDERS                                                                        \
    "title creator subject publisher year call-number contributor identifier"

/* Sort a list's members in the store, and set `*has_changed` to whether their order changed. */
SHEAF_CHECKED sheaf_status sheaf_list_sort(const sheaf_hub *hub, const sheaf_item *list,
                                           sheaf_order order, bool *has_changed,
                                           sheaf_error *error);

/* Fail unless `text` is NULL or is UTF-8 that XML can hold. `what` names it in the message. */
SHEAF_CHECKED sheaf_status sheaf_list_check_text(const char *what, const char *text,
                                                 sheaf_error *error);

/* Fail with SHEAF_CLASH if the list contains itself, directly or through other items. */
SHEAF_CHECKED sheaf_status sheaf_list_check_cycle(const sheaf_hub *hub, const sheaf_item *list,
                                                  sheaf_error *error);

#endif
