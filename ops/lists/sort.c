/* Sorting a list for good. */
#include "ops/lists/lists.h"

sheaf_status sheaf_op_sort_list(sheaf_op *op, const sheaf_sort_list_request *request,
                                sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_begin_list_edit(op, request->list, &list);
    if (status)
        return status;
    bool has_changed = false;
    status = sheaf_list_sort(&op->hub, &list, request->order, &has_changed, &op->error);
    sheaf_result_of_list(result, &list, list.members);
    sheaf_result_say(result, "%s %s by %s", sheaf_name_as_given(request->list, &list),
                     has_changed ? "is now sorted" : "was already sorted",
                     sheaf_field_name(request->order.field));
    return sheaf_op_end(op, status);
}
