/* Resumption tokens. One holds all that its list needs, so the server keeps nothing. */
#ifndef SHEAF_PROVIDER_TOKEN_H
#define SHEAF_PROVIDER_TOKEN_H

#include "base/arena.h"

typedef struct {
    int64_t format, set; /* scopes; `set` may be 0 */
    int64_t until;       /* a moment, or 0 for none */
    int64_t after;       /* the last sequence number sent; in ListSets, the last set */
    int64_t cursor;
    int64_t size, head; /* the list's size, or 0; it holds while the log's head is this */
} sheaf_token;

const char *sheaf_token_write(const sheaf_token *token, const char *verb, sheaf_arena *arena);

/* False when the text has been altered, or is for another verb. */
bool sheaf_token_read(sheaf_token *token, const char *verb, const char *text, sheaf_arena *arena);

#endif
