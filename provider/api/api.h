/* The JSON API. docs/api.md describes it. */
#ifndef SHEAF_PROVIDER_API_API_H
#define SHEAF_PROVIDER_API_API_H

#include "pipeline/lists/page.h"
#include "provider/exchange.h"

/* Answer with `value` as the JSON body, and release the caller's reference to it. */
void sheaf_api_answer(exchange *x, int code, json_t *value);

/*
 * Set `x->place` to the live item with this slug. If there is none, answer 404 or 410 and return
 * SHEAF_ANSWERED.
 */
SHEAF_CHECKED sheaf_status sheaf_api_find_list(exchange *x, const char *slug);

/* Add the `slug`, `page` and `version` of `x->place` to the JSON object `list`, and return it. */
json_t *sheaf_api_add_addresses(exchange *x, json_t *list);

/* Create the list that the request's body describes. The request must have been authorised. */
void sheaf_api_create_list(exchange *x);

/*
 * Edit or delete the list with this slug. `action` is the part of the path after the slug and a
 * slash, or "". The request must have been authorised.
 */
void sheaf_api_edit_list(exchange *x, const char *slug, const char *action);

#endif
