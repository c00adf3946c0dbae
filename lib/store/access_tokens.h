/* Tokens, which let their bearers write over HTTP. The store has only their hashes. */
#ifndef SHEAF_STORE_ACCESS_TOKENS_H
#define SHEAF_STORE_ACCESS_TOKENS_H

#include "store/store.h"

typedef struct {
    int64_t id;
    const char *owner;
    bool is_admin;
    int64_t created, revoked; /* moments; the second may be 0 */
} sheaf_access_token;

/* Makes one for the token's owner, and sets its id. Returns its secret, which goes in the arena. */
const char *sheaf_store_add_access_token(sheaf_store *store, sheaf_access_token *token,
                                         sheaf_arena *arena);

/* Each tells whether there is one, perhaps a revoked one. Its owner goes in the arena. */
bool sheaf_store_access_token(sheaf_store *store, sheaf_str secret, sheaf_arena *arena,
                              sheaf_access_token *token);
bool sheaf_store_next_access_token(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                   sheaf_access_token *token);

void sheaf_store_revoke_access_token(sheaf_store *store, int64_t id);

/* Whether there is any that has not been revoked. */
bool sheaf_store_has_access_tokens(sheaf_store *store);

#endif
