/* Deleting a person's list. */
#include "ops/lists/lists.h"
#include "pipeline/gate.h"

static sheaf_status delete_list(sheaf_op *op, sheaf_item_name name, sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_find_list(op, name, &list);
    if (status)
        return status;
    if (!sheaf_store_list(op->store, list.id, NULL))
        return sheaf_fail_with_hint(&op->error, SHEAF_REFUSED, SHEAF_HINT_DELETE_AS_ITEM,
                                    "%s was imported or gathered",
                                    sheaf_name_as_given(name, &list));
    sheaf_result_of_list(result, &list, 0);
    sheaf_result_say(result, "deleted the list %s", sheaf_name_as_given(name, &list));
    return sheaf_gate_delete(op->store, &list, &(sheaf_put_result){0}, &op->error);
}

sheaf_status sheaf_op_delete_list(sheaf_op *op, sheaf_item_name name, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    return status ? status : sheaf_op_end(op, delete_list(op, name, result));
}
