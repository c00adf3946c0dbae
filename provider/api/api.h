/* The JSON API. docs/api.md describes it. */
#ifndef SHEAF_PROVIDER_API_API_H
#define SHEAF_PROVIDER_API_API_H

#include "pipeline/lists/page.h"
#include "provider/exchange.h"

/* Takes over the value. */
void sheaf_api_answer(exchange *x, int code, json_t *value);

/* Sets `place` to the live item with this slug, or refuses. */
SHEAF_CHECKED sheaf_status sheaf_api_find_list(exchange *x, const char *slug);

/* Of `place`: adds `slug`, `page` and `version` to an object, and returns it. */
json_t *sheaf_api_add_addresses(exchange *x, json_t *list);

/* Each is for an admitted request. `action` follows the slug and a slash, or is "". */
void sheaf_api_create_list(exchange *x);
void sheaf_api_edit_list(exchange *x, const char *slug, const char *action);

#endif
