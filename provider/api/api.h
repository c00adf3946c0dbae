/* The JSON API. docs/api.md describes it. */
#ifndef SHEAF_PROVIDER_API_API_H
#define SHEAF_PROVIDER_API_API_H

#include "pipeline/list_page.h"
#include "provider/exchange.h"

/* Takes over the value. */
void api_answer(exchange *x, int code, json_t *value);

/* Sets `place` to the live item with this slug, or refuses. */
SHEAF_CHECKED sheaf_status api_find_list(exchange *x, const char *slug);

/* Of `place`: adds `slug`, `page` and `version` to an object, and returns it. */
json_t *api_add_addresses(exchange *x, json_t *list);

/* Each is for an admitted request. `action` follows the slug and a slash, or is "". */
void api_create_list(exchange *x);
void api_edit_list(exchange *x, const char *slug, const char *action);

#endif
