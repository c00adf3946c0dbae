/* Moving a member of a list. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_move_member(sheaf_op *op, const sheaf_move_member_request *request,
                                  sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_begin_list_edit(op, request->list, &list);
    if (status)
        return status;
    sheaf_result_of_list(result, &list, list.members);
    sheaf_result_say(result, "moved member %lld of %s to position %lld", (long long)request->from,
                     list.key, (long long)request->to);
    return sheaf_op_end(op,
                        sheaf_list_move(&op->hub, &list, request->from, request->to, &op->error));
}
