/*
 * The provider's resumption tokens. Each holds all that is needed to continue its list, so the
 * server keeps no state.
 */
#ifndef SHEAF_PROVIDER_OAI_RESUMPTION_TOKEN_H
#define SHEAF_PROVIDER_OAI_RESUMPTION_TOKEN_H

#include "base/arena.h"

/* The contents of a resumption token. No field is negative. */
typedef struct {
    int64_t format, set;  /* scope ids; `set` is 0 for no set */
    int64_t with_leavers; /* 1 if the list includes items that have left the set */
    int64_t until;        /* the `until` argument as a time, or 0 for none */
    int64_t after;        /* the last sequence number sent; in ListSets, the last set */
    int64_t next;         /* the id of the item that was due to start the next page */
    int64_t cursor;       /* the number of entries sent so far */
    int64_t size;         /* the size of the complete list, or 0 if unknown */
    int64_t head, stamp;  /* the change log's head when this was issued, and its datestamp */
} sheaf_resumption_token;

/*
 * Return a resumption token as text, in the arena. `context` is everything that it is bound to,
 * such as its verb.
 */
const char *sheaf_resumption_token_write(const sheaf_resumption_token *token, const char *context,
                                         sheaf_arena *arena);

/* Parse a resumption token. Returns false if `text` has been altered, or has another context. */
bool sheaf_resumption_token_read(sheaf_resumption_token *token, const char *context,
                                 const char *text, sheaf_arena *arena);

#endif
