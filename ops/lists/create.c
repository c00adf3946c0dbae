/* Making a list, empty or as a copy. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_create_list(sheaf_op *op, const sheaf_create_list_request *request,
                                  sheaf_result *result)
{
    bool is_copy = sheaf_names_an_item(request->original);
    sheaf_status status = sheaf_op_begin(op, is_copy ? SHEAF_STORE_WRITE : SHEAF_STORE_CREATE);
    if (status)
        return status;
    sheaf_item original;
    sheaf_item made;
    if (is_copy)
        status = sheaf_op_find_list(op, request->original, &original);
    if (!status)
        status = sheaf_list_create(&op->hub, request->name, request->label,
                                   is_copy ? &original : NULL, &op->arena, &made, &op->error);
    if (!status) {
        sheaf_result_of_list(result, &made, made.members);
        sheaf_result_say(result, "made the list %s with %lld member%s, at %s", request->name,
                         (long long)made.members, sheaf_plural(made.members),
                         sheaf_hub_item_place(&op->hub, &made, &op->arena).page);
    }
    return sheaf_op_end(op, status);
}
