/* Removing a member from a list. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_remove_member(sheaf_op *op, const sheaf_remove_member_request *request,
                                    sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_begin_list_edit(op, request->list, &list);
    if (status)
        return status;
    sheaf_result_of_list(result, &list, list.members - 1);
    sheaf_result_say(result, "removed member %lld of %s; it has %lld", (long long)request->position,
                     list.key, (long long)list.members - 1);
    return sheaf_op_end(op, sheaf_list_remove(&op->hub, &list, request->position, &op->error));
}
