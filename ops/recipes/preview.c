/* Trying a recipe without writing anything. */
#include "ops/recipes/batch.h"

/* Return the recipe to try: the new one, or else a remembered chain. NULL runs all as they are. */
static const sheaf_recipe *recipe_to_try(const sheaf_batch *batch)
{
    if (batch->recipe.plan)
        return &batch->recipe;
    for (size_t i = 0; batch->request->kind == SHEAF_ENRICHMENT && i < batch->known.count; i++)
        if (sheaf_recipe_kind_of(&batch->known.at[i]) == SHEAF_ENRICHMENT)
            return &batch->known.at[i];
    return NULL;
}

static sheaf_status preview(const sheaf_batch *batch, int64_t limit, sheaf_result *result)
{
    sheaf_op *op = batch->op;
    const sheaf_recipe *trial = recipe_to_try(batch);
    sheaf_buf text = {0};
    int64_t shown = 0;
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status && i < batch->items.count && shown < limit;
         i++, sheaf_buf_clear(&text)) {
        sheaf_status outcome =
            sheaf_derive_preview(op->deriver, batch->items.at[i], trial, &text, &op->error);
        shown += outcome != SHEAF_SKIPPED;
        result->needs_attention |= outcome == SHEAF_BAD_INPUT;
        if (outcome == SHEAF_BAD_INPUT)
            sheaf_warn(op->reporter, "%s", sheaf_error_text(&op->error, op->reporter));
        if (text.size)
            status = sheaf_op_add_row(op, json_pack("{so}", "text", sheaf_json_text(text.at)));
    }
    if (!shown)
        sheaf_result_say(result, "this would change nothing in the batch");
    sheaf_buf_free(&text);
    return status;
}

sheaf_status sheaf_op_preview_recipe(sheaf_op *op, const sheaf_preview_request *request,
                                     sheaf_result *result)
{
    sheaf_batch batch = {.op = op, .request = &request->recipe};
    sheaf_status status = sheaf_batch_select(&batch, SHEAF_STORE_READ);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ)))
        status = sheaf_op_end(op, preview(&batch, request->limit, result));
    sheaf_batch_free(&batch);
    return status;
}
