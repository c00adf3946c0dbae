/* Operations on lists. Each edit is one transaction, and its result's JSON has the list's size. */
#ifndef SHEAF_OPS_LISTS_LISTS_H
#define SHEAF_OPS_LISTS_LISTS_H

#include "ops/gather/network.h"
#include "ops/op.h"
#include "pipeline/lists/page.h"
#include "store/members/holdings.h"

/* Reading */

typedef struct {
    const char *owner, *source; /* each narrows the rows, unless it is NULL */
    const char *holding;        /* likewise: an IRI or item that must be a member */
} sheaf_list_lists_request;

/* Give a row for each person's list, and each other item that has members. */
SHEAF_CHECKED sheaf_status sheaf_op_list_lists(sheaf_op *op,
                                               const sheaf_list_lists_request *request);

typedef struct {
    sheaf_item_name list;
    sheaf_order order; /* SHEAF_NO_FIELD for the stored order */
    int64_t limit;     /* 0 for the hub's page size, or with `shows_all` for no limit */
    bool shows_all;
    int64_t page;               /* from 1, or 0; set at most one of this and the next two */
    const char *after, *before; /* a proxy or a cursor */
    bool is_brief;              /* rows have only the position, member, proxy and title */
} sheaf_show_list_request;

/* Give a row for each member on one page of a list. The result's JSON describes list and page. */
SHEAF_CHECKED sheaf_status sheaf_op_show_list(sheaf_op *op, const sheaf_show_list_request *request,
                                              sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    const char *member; /* an IRI, or any name of an item */
} sheaf_find_member_request;

/* Find a member in a list. The result's JSON has its "positions", which may be none. */
SHEAF_CHECKED sheaf_status sheaf_op_find_member(sheaf_op *op,
                                                const sheaf_find_member_request *request,
                                                sheaf_result *result);

/* Editing */

typedef struct {
    const char *name;
    sheaf_list_label label;
    sheaf_item_name original; /* the list to copy; zeroed for an empty list */
} sheaf_create_list_request;

SHEAF_CHECKED sheaf_status sheaf_op_create_list(sheaf_op *op,
                                                const sheaf_create_list_request *request,
                                                sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    sheaf_list_label label;
} sheaf_describe_list_request;

/* Change a list's title, description or owner. */
SHEAF_CHECKED sheaf_status sheaf_op_describe_list(sheaf_op *op,
                                                  const sheaf_describe_list_request *request,
                                                  sheaf_result *result);

/* Delete a person's list. Its members stay. */
SHEAF_CHECKED sheaf_status sheaf_op_delete_list(sheaf_op *op, sheaf_item_name name,
                                                sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    bool appends;                /* at the end, whatever the position in `members` */
    sheaf_list_addition members; /* where they go, and how to get their names */
} sheaf_add_members_request;

/* Add all of the members or none. */
SHEAF_CHECKED sheaf_status sheaf_op_add_members(sheaf_op *op,
                                                const sheaf_add_members_request *request,
                                                sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    int64_t from, to; /* positions count from 1 */
} sheaf_move_member_request;

SHEAF_CHECKED sheaf_status sheaf_op_move_member(sheaf_op *op,
                                                const sheaf_move_member_request *request,
                                                sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    int64_t position;
} sheaf_remove_member_request;

SHEAF_CHECKED sheaf_status sheaf_op_remove_member(sheaf_op *op,
                                                  const sheaf_remove_member_request *request,
                                                  sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    sheaf_order order;
} sheaf_sort_list_request;

/* Make a sorted order the stored one. */
SHEAF_CHECKED sheaf_status sheaf_op_sort_list(sheaf_op *op, const sheaf_sort_list_request *request,
                                              sheaf_result *result);

typedef struct {
    sheaf_item_name list;
    bool refreshes; /* ask again for what is cached */
    bool any_host;  /* follow redirects to any public host */
    int64_t limit;  /* of members to ask about */
    sheaf_network network;
} sheaf_fetch_members_request;

/* Fetch descriptions of the members that live elsewhere. This commits as it goes. */
SHEAF_CHECKED sheaf_status sheaf_op_fetch_members(sheaf_op *op,
                                                  const sheaf_fetch_members_request *request,
                                                  sheaf_result *result);

/* common.c: for those operations */

/*
 * Begin a write transaction, and find a list of the hub's own. After success, call sheaf_op_end().
 */
SHEAF_CHECKED sheaf_status sheaf_op_begin_list_edit(sheaf_op *op, sheaf_item_name name,
                                                    sheaf_item *list);

/* Find a public list, in a transaction. */
SHEAF_CHECKED sheaf_status sheaf_op_find_list(sheaf_op *op, sheaf_item_name name, sheaf_item *list);

/* Add the places where an IRI or item is a member: of one list, or with 0 of any. */
SHEAF_CHECKED sheaf_status sheaf_op_find_holdings(sheaf_op *op, const char *member, int64_t list,
                                                  sheaf_holdings *holdings);

/* Set the JSON of an edit's result: the list's name, and how many members it has now. */
void sheaf_result_of_list(sheaf_result *result, const sheaf_item *list, int64_t members);

#endif
