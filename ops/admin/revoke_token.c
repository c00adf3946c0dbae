/* Revoking an access token. */
#include "ops/admin/admin.h"
#include "store/access_tokens.h"

static sheaf_status revoke_token(sheaf_op *op, int64_t id, sheaf_result *result)
{
    sheaf_access_token token;
    if (!sheaf_store_next_access_token(op->store, id - 1, &op->arena, &token) || token.id != id)
        return sheaf_fail_with_hint(&op->error, SHEAF_NOT_FOUND, SHEAF_HINT_SEE_ACCESS_TOKENS,
                                    "there is no token %lld", (long long)id);
    sheaf_store_revoke_access_token(op->store, id);
    sheaf_result_set_json(
        result, json_pack("{sI so}", "id", (json_int_t)id, "owner", sheaf_json_text(token.owner)));
    sheaf_result_say(result, "revoked token %lld, of %s", (long long)id, token.owner);
    return SHEAF_OK;
}

sheaf_status sheaf_op_revoke_token(sheaf_op *op, int64_t id, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    return status ? status : sheaf_op_end(op, revoke_token(op, id, result));
}
