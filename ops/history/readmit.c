/* Letting a purged item come in again. */
#include "ops/history/history.h"
#include "store/history/history.h"

sheaf_status sheaf_op_readmit(sheaf_op *op, sheaf_item_name name, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_item item;
    status = sheaf_op_find_item(op, name, &item);
    if (!status) {
        bool was_purged = sheaf_store_readmit(op->store, item.id);
        sheaf_result_set_json(result, json_pack("{sb}", "readmitted", was_purged));
        sheaf_result_say(result, "%s %s", sheaf_name_as_given(name, &item),
                         was_purged ? "may come back" : "had not been purged");
    }
    return sheaf_op_end(op, status);
}
