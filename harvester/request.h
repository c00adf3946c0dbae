/* The URLs of OAI-PMH requests. */
#ifndef SHEAF_HARVESTER_REQUEST_H
#define SHEAF_HARVESTER_REQUEST_H

#include "base/arena.h"

/* The base URL in what a person pasted: its own query stays, the protocol's arguments go. */
const char *sheaf_request_base(sheaf_arena *arena, const char *url);

/* Return the decoded value of an argument in a URL's query, or NULL if it has none or an empty one.
 */
const char *sheaf_request_argument(sheaf_arena *arena, const char *url, const char *key);

/* Adds an argument to `url`, encoded once. A NULL value adds nothing. */
void sheaf_request_add(sheaf_buf *url, const char *key, const char *value);

#endif
