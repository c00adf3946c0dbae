/* Making and editing lists. Each function needs a write transaction, which must fail if it does. */
#ifndef SHEAF_PIPELINE_LISTS_LISTS_H
#define SHEAF_PIPELINE_LISTS_LISTS_H

#include "index/sorted_view.h"

/* What a list says of itself. NULL leaves a value as it is, and a blank one takes it away. */
typedef struct {
    const char *title, *description, *owner;
} sheaf_list_label;

/* Finds a live item by any of its names. One that is to be edited must be the hub's own. */
SHEAF_CHECKED sheaf_status sheaf_list_find(const sheaf_hub *hub, const char *name, int64_t source,
                                           bool to_edit, sheaf_arena *arena, sheaf_item *list,
                                           sheaf_error *error);

/*
 * Appends the ids of an owner's lists, in no order. Case and accents do not count. A snapshot will
 * do.
 */
void sheaf_lists_of(const sheaf_hub *hub, const char *owner, sheaf_numbers *lists);

/*
 * With an `original`, the new list gets its members, and its title and description unless others
 * are given.
 */
SHEAF_CHECKED sheaf_status sheaf_list_create(const sheaf_hub *hub, const char *name,
                                             sheaf_list_label label, const sheaf_item *original,
                                             sheaf_arena *arena, sheaf_item *list,
                                             sheaf_error *error);

SHEAF_CHECKED sheaf_status sheaf_list_relabel(const sheaf_hub *hub, const sheaf_item *list,
                                              sheaf_list_label label, sheaf_error *error);

/* Turns an IRI, or any name of an item, into a member. Its strings go in the arena. */
SHEAF_CHECKED sheaf_status sheaf_list_member_named(const sheaf_hub *hub, sheaf_str name,
                                                   sheaf_arena *arena, sheaf_member *member,
                                                   sheaf_error *error);

/* Members to add, by name. Set the first group of fields, and zero the rest. */
typedef struct {
    int64_t position;        /* for the first */
    const char *contributor; /* may be NULL */
    /* Gives a name that lives until the next call; SHEAF_END at the end. */
    sheaf_status (*next)(void *context, sheaf_str *name, sheaf_error *error);
    void *context;

    int64_t added;
} sheaf_list_addition;

SHEAF_CHECKED sheaf_status sheaf_list_add(const sheaf_hub *hub, const sheaf_item *list,
                                          sheaf_list_addition *addition, sheaf_error *error);

/* The member ends up at `to`. */
SHEAF_CHECKED sheaf_status sheaf_list_move(const sheaf_hub *hub, const sheaf_item *list,
                                           int64_t from, int64_t to, sheaf_error *error);

SHEAF_CHECKED sheaf_status sheaf_list_remove(const sheaf_hub *hub, const sheaf_item *list,
                                             int64_t position, sheaf_error *error);

#define SHEAF_MEMBER_ORDERS                                                                        \
    "title creator subject publisher year call-number contributor identifier"

/* Makes a sorted view the stored order, and tells whether that changed it. */
SHEAF_CHECKED sheaf_status sheaf_list_sort(const sheaf_hub *hub, const sheaf_item *list,
                                           sheaf_order order, bool *has_changed,
                                           sheaf_error *error);

/* For the above. `text` may be NULL. */
SHEAF_CHECKED sheaf_status sheaf_list_check_text(const char *what, const char *text,
                                                 sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_list_check_cycle(const sheaf_hub *hub, const sheaf_item *list,
                                                  sheaf_error *error);

#endif
