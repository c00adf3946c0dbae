/* Reading a list a page at a time, and writing lists as JSON. docs/lists.md names the keys. */
#ifndef SHEAF_PIPELINE_LISTS_PAGE_H
#define SHEAF_PIPELINE_LISTS_PAGE_H

#include "base/json.h"
#include "pipeline/lists/lists.h"

/*
 * One page of a list's members. Set the first group of fields, and zero the rest. Set at most one
 * of `number`, `after` and `before`. The page must be closed before the transaction ends.
 */
typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *list;
    sheaf_order order; /* its field is SHEAF_NO_FIELD for the stored order */
    int64_t limit;
    int64_t number;             /* counts from 1 */
    const char *after, *before; /* a proxy's IRI or a cursor */

    int64_t skip, count; /* how many members come before the page, and how many are on it */
    int64_t given;       /* how many members have been read */
    sheaf_sorted_view *view;
    sheaf_hub_walk walk;
    sheaf_arena arena;
    sheaf_fields fields;
} sheaf_list_page;

/* Work out which members are on the page. Close the page even if this fails. */
SHEAF_CHECKED sheaf_status sheaf_list_page_open(sheaf_list_page *page, sheaf_error *error);

/* Read the next member, whose strings live until the next call. Returns false at the end. */
bool sheaf_list_page_next(sheaf_list_page *page, sheaf_hub_member *member);

/* Free what the page holds. Returns the page's own failure if it had one, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_list_page_close(sheaf_list_page *page, sheaf_status status,
                                                 sheaf_error *error);

/* Add the keys title, creators, subjects, publisher, year and call_number to a JSON object. */
void sheaf_fields_to_json(json_t *row, const sheaf_fields *fields);

/* Return a JSON object that describes a list, without its members. The caller owns it. */
json_t *sheaf_list_to_json(const sheaf_hub *hub, const sheaf_place *list, sheaf_arena *arena);

/*
 * Return the object of sheaf_list_to_json(), with the page's first and last proxies and its cursors
 * added. The caller owns it.
 */
json_t *sheaf_list_page_to_json(sheaf_list_page *page);

/* Return a JSON object that describes a member of the page. The caller owns it. */
json_t *sheaf_member_to_json(sheaf_list_page *page, const sheaf_hub_member *member);

#endif
