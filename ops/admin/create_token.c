/* Making an access token. */
#include "ops/admin/admin.h"
#include "store/access_tokens.h"
#include "xml/writer.h"

sheaf_status sheaf_op_create_token(sheaf_op *op, const sheaf_create_token_request *request,
                                   sheaf_result *result)
{
    sheaf_str owner = sheaf_str_trim(sheaf_str_of(request->owner));
    sheaf_access_token token = {.owner = sheaf_arena_copy(&op->arena, owner),
                                .is_admin = request->is_admin};
    if (!owner.size || !sheaf_xml_can_hold(owner) || strpbrk(token.owner, "\t\n\r"))
        return sheaf_fail(&op->error, SHEAF_USAGE, "an owner's name is one line of text");
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_CREATE);
    if (status)
        return status;
    const char *secret = sheaf_store_add_access_token(op->store, &token, &op->arena);
    sheaf_result_set_json(result, json_pack("{sI ss sb ss}", "id", (json_int_t)token.id, "owner",
                                            token.owner, "admin", token.is_admin, "token", secret));
    sheaf_result_say(result, "made token %lld, for %s to edit %s; it cannot be shown again",
                     (long long)token.id, token.owner,
                     token.is_admin ? "anything" : "their own lists");
    return sheaf_op_end(op, SHEAF_OK);
}
