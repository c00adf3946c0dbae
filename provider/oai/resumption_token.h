/* Resumption tokens. One holds all that its list needs, so the server keeps nothing. */
#ifndef SHEAF_PROVIDER_OAI_RESUMPTION_TOKEN_H
#define SHEAF_PROVIDER_OAI_RESUMPTION_TOKEN_H

#include "base/arena.h"

/* No field is negative. */
typedef struct {
    int64_t format, set;  /* scopes; `set` may be 0 */
    int64_t with_leavers; /* 1 if the list has the items that have left the set */
    int64_t until;        /* a moment, or 0 for none */
    int64_t after;        /* the last sequence number sent; in ListSets, the last set */
    int64_t next;         /* the item that was due to come first */
    int64_t cursor;
    int64_t size;        /* of the list, or 0 */
    int64_t head, stamp; /* the log's head when the token was given out, and its datestamp */
} sheaf_resumption_token;

/* `context` is all that the token is bound to, such as its verb. */
const char *sheaf_resumption_token_write(const sheaf_resumption_token *token, const char *context,
                                         sheaf_arena *arena);

/* False when the text has been altered, or is for another context. */
bool sheaf_resumption_token_read(sheaf_resumption_token *token, const char *context,
                                 const char *text, sheaf_arena *arena);

#endif
