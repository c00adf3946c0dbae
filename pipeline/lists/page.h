/* A stretch of a list's members, and lists as JSON. docs/lists.md names the keys. */
#ifndef SHEAF_PIPELINE_LISTS_PAGE_H
#define SHEAF_PIPELINE_LISTS_PAGE_H

#include "base/json.h"
#include "pipeline/lists/lists.h"

/* Set the first group of fields, and zero the rest. It lasts no longer than the transaction. */
typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *list;
    sheaf_order order; /* SHEAF_NO_FIELD for the stored one */
    int64_t limit;
    int64_t number;             /* from 1; at most one of these three is set */
    const char *after, *before; /* a proxy or a token */

    int64_t skip, count; /* the members that it has */
    int64_t given;
    sheaf_sorted_view *view;
    sheaf_hub_walk walk;
    sheaf_arena arena;
    sheaf_fields fields;
} sheaf_list_page;

/* Close it in any case. */
SHEAF_CHECKED sheaf_status sheaf_list_page_open(sheaf_list_page *page, sheaf_error *error);

/* The member lives until the next call. */
bool sheaf_list_page_next(sheaf_list_page *page, sheaf_hub_member *member);

/* Returns the page's failure if any, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_list_page_close(sheaf_list_page *page, sheaf_status status,
                                                 sheaf_error *error);

/* Adds title, creators, subjects, publisher, year and call_number to an object. */
void sheaf_fields_to_json(json_t *row, const sheaf_fields *fields);

json_t *sheaf_list_to_json(const sheaf_hub *hub, const sheaf_place *list, sheaf_arena *arena);

/* The same, with where the page stands, but without its members. */
json_t *sheaf_list_page_to_json(sheaf_list_page *page);

json_t *sheaf_member_to_json(sheaf_list_page *page, const sheaf_hub_member *member);

#endif
