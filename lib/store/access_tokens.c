#include "store/access_tokens.h"

#include "base/date.h"
#include "store/internal.h"

#include <sha2.h>
#include <sys/random.h>

#define SELECT_TOKEN "SELECT id, owner, admin, created, revoked FROM token "

/* Hash a secret. It is too long to guess, so it needs neither salt nor a slow hash. */
static db_value hash_of(sheaf_str secret, sheaf_arena *arena)
{
    return sheaf_db_text(SHA256Data((const uint8_t *)secret.at, secret.size,
                                    sheaf_arena_alloc(arena, SHA256_DIGEST_STRING_LENGTH)));
}

const char *sheaf_store_add_access_token(sheaf_store *store, sheaf_access_token *token,
                                         sheaf_arena *arena)
{
    unsigned char random[32] = {0};
    if (getrandom(random, sizeof random, 0) != sizeof random)
        sheaf_db_fail(&store->db, "the system gives no random bytes for a token");
    sheaf_buf secret = {0};
    sheaf_buf_put(&secret, "sheaf_");
    for (size_t i = 0; i < sizeof random; i++)
        sheaf_buf_format(&secret, "%02x", random[i]);
    db_run(&store->db, "INSERT INTO token VALUES (NULL, ?, ?, ?, ?, NULL)",
           hash_of(sheaf_buf_str(&secret), arena), sheaf_db_text(token->owner),
           sheaf_db_int(token->is_admin), sheaf_db_int(sheaf_date_now()));
    token->id = sqlite3_last_insert_rowid(store->db.sqlite);
    return sheaf_arena_take(arena, &secret);
}

static bool take_token(db_row *row, sheaf_arena *arena, sheaf_access_token *token)
{
    if (row)
        *token = (sheaf_access_token){sheaf_db_column(row, 0), sheaf_db_column_text(row, 1, arena),
                                      sheaf_db_column(row, 2), sheaf_db_column(row, 3),
                                      sheaf_db_column(row, 4)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_access_token(sheaf_store *store, sheaf_str secret, sheaf_arena *arena,
                              sheaf_access_token *token)
{
    return take_token(db_select(&store->db, SELECT_TOKEN "WHERE hash = ?", hash_of(secret, arena)),
                      arena, token);
}

bool sheaf_store_next_access_token(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                   sheaf_access_token *token)
{
    return take_token(
        db_select(&store->db, SELECT_TOKEN "WHERE id > ? ORDER BY id LIMIT 1", sheaf_db_int(after)),
        arena, token);
}

void sheaf_store_revoke_access_token(sheaf_store *store, int64_t id)
{
    db_run(&store->db, "UPDATE token SET revoked = ? WHERE id = ? AND revoked IS NULL",
           sheaf_db_int(sheaf_date_now()), sheaf_db_int(id));
}

bool sheaf_store_has_access_tokens(sheaf_store *store)
{
    return db_number(&store->db, "SELECT 1 FROM token WHERE revoked IS NULL");
}
