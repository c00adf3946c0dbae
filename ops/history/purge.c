/* Taking an item down for good. */
#include "index/index.h"
#include "ops/history/history.h"
#include "pipeline/gate.h"
#include "store/history/history.h"

/* The index has the item's words and terms, so it is emptied. The next update builds it again. */
static sheaf_status remove_traces(sheaf_op *op)
{
    sheaf_status status = sheaf_index_wipe(op->store, op->reporter, &op->error);
    if (!status)
        status = sheaf_store_scrub(op->store, &op->error);
    status = sheaf_op_outcome(op, status);
    if (status)
        sheaf_error_prefix(
            &op->error, "it is deleted, but traces may be left in the files, so run this again: ");
    return status;
}

sheaf_status sheaf_op_purge(sheaf_op *op, sheaf_item_name name, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_item item;
    status = sheaf_op_find_item(op, name, &item);
    if (!status) {
        status = sheaf_gate_purge(op->store, &item, &op->error);
        sheaf_result_set_json(result, json_pack("{sb}", "purged", true));
        sheaf_result_say(result, "%s has been purged", sheaf_name_as_given(name, &item));
    }
    status = sheaf_op_end(op, status);
    return status ? status : remove_traces(op);
}
