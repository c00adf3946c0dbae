/* Listing the access tokens. */
#include "ops/admin/admin.h"
#include "store/access_tokens.h"

sheaf_status sheaf_op_list_tokens(sheaf_op *op)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    for (sheaf_access_token token = {0};
         !status && sheaf_store_next_access_token(op->store, token.id, &op->arena, &token);)
        status =
            sheaf_op_add_row(op, json_pack("{sI so sb so so}", "id", (json_int_t)token.id, "owner",
                                           sheaf_json_text(token.owner), "admin", token.is_admin,
                                           "created", sheaf_json_moment(token.created), "revoked",
                                           sheaf_json_moment(token.revoked)));
    return sheaf_op_end(op, status);
}
