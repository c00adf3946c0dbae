/* Adding members to a list. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_add_members(sheaf_op *op, const sheaf_add_members_request *request,
                                  sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_begin_list_edit(op, request->list, &list);
    if (status)
        return status;
    sheaf_list_addition addition = request->members;
    if (request->appends)
        addition.position = list.members + 1;
    status = sheaf_list_add(&op->hub, &list, &addition, &op->error);
    sheaf_result_of_list(result, &list, list.members + addition.added);
    sheaf_result_say(result, "added %lld member%s to %s at position %lld; it has %lld",
                     (long long)addition.added, sheaf_plural(addition.added), list.key,
                     (long long)addition.position, (long long)list.members + addition.added);
    return sheaf_op_end(op, status);
}
