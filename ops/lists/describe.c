/* Changing what a list says of itself. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_describe_list(sheaf_op *op, const sheaf_describe_list_request *request,
                                    sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_begin_list_edit(op, request->list, &list);
    if (status)
        return status;
    sheaf_result_of_list(result, &list, list.members);
    sheaf_result_say(result, "described %s", sheaf_name_as_given(request->list, &list));
    return sheaf_op_end(op, sheaf_list_relabel(&op->hub, &list, request->label, &op->error));
}
