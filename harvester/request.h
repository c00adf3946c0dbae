/* The URLs of OAI-PMH requests. */
#ifndef SHEAF_HARVESTER_REQUEST_H
#define SHEAF_HARVESTER_REQUEST_H

#include "base/arena.h"

/*
 * Return the base URL of an address that a user pasted, in the arena. OAI-PMH's arguments are
 * removed from the query, and any others are kept.
 */
const char *sheaf_request_base(sheaf_arena *arena, const char *url);

/*
 * Return the decoded value of an argument in a URL's query, in the arena. Returns NULL if the
 * argument is absent or empty.
 */
const char *sheaf_request_argument(sheaf_arena *arena, const char *url, const char *key);

/* Append an argument to `url`, percent-encoding its value once. A NULL value adds nothing. */
void sheaf_request_add(sheaf_buf *url, const char *key, const char *value);

#endif
