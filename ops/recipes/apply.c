/* Mapping or enriching a batch. */
#include "ops/recipes/batch.h"

/* Derive the batch's items, a commit at a time. The first transaction has begun. */
static sheaf_status derive_all(sheaf_batch *batch, sheaf_tally *tally)
{
    sheaf_op *op = batch->op;
    sheaf_ids rest = {batch->items.at, batch->items.count};
    sheaf_op_begin_stage(op, "items");
    while (rest.count > SHEAF_ITEMS_A_COMMIT) {
        sheaf_ids some = {rest.at, SHEAF_ITEMS_A_COMMIT};
        sheaf_status status =
            sheaf_op_end(op, sheaf_derive(op->deriver, some, batch->recipe.id, tally, &op->error));
        if (status)
            return status;
        rest = (sheaf_ids){rest.at + some.count, rest.count - some.count};
        sheaf_op_progress(op, (int64_t)(batch->items.count - rest.count), (int64_t)rest.count);
        status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
        if (status)
            return status;
    }
    sheaf_status status = sheaf_derive(op->deriver, rest, batch->recipe.id, tally, &op->error);
    for (size_t i = 0; i < batch->covered.count; i++)
        sheaf_store_note_applied(op->store, batch->covered.at[i]);
    return status ? sheaf_op_end(op, status) : sheaf_op_end_by_deriving_stale(op, tally);
}

sheaf_status sheaf_op_apply_recipe(sheaf_op *op, const sheaf_recipe_request *request,
                                   sheaf_result *result)
{
    sheaf_batch batch = {.op = op, .request = request};
    sheaf_tally tally = {0};
    sheaf_status status = sheaf_batch_select(&batch, SHEAF_STORE_WRITE);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_WRITE))) {
        sheaf_batch_remember(&batch);
        status = derive_all(&batch, &tally);
    }
    sheaf_batch_free(&batch);
    sheaf_result_of_deriving(result, &tally);
    return status;
}
