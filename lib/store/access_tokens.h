/* Access tokens, which let their bearers write over HTTP. The store keeps only their hashes. */
#ifndef SHEAF_STORE_ACCESS_TOKENS_H
#define SHEAF_STORE_ACCESS_TOKENS_H

#include "store/store.h"

typedef struct {
    int64_t id;
    const char *owner;
    bool is_admin;
    int64_t created, revoked; /* times; `revoked` is 0 while the access token is valid */
} sheaf_access_token;

/* Make an access token for `token->owner`, and set its id. Returns its secret, in the arena. */
const char *sheaf_store_add_access_token(sheaf_store *store, sheaf_access_token *token,
                                         sheaf_arena *arena);

/* Find an access token by its secret, even a revoked one. Its owner's name goes in the arena. */
bool sheaf_store_access_token(sheaf_store *store, sheaf_str secret, sheaf_arena *arena,
                              sheaf_access_token *token);

/* Find the first access token with an id above `after`, even a revoked one. */
bool sheaf_store_next_access_token(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                   sheaf_access_token *token);

/* Revoke an access token, unless it has been revoked already. */
void sheaf_store_revoke_access_token(sheaf_store *store, int64_t id);

/* Tell whether there is any access token that has not been revoked. */
bool sheaf_store_has_access_tokens(sheaf_store *store);

#endif
