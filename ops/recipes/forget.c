/* Forgetting a recipe. */
#include "ops/recipes/batch.h"
#include "store/records/stale.h"

/* Retire the recipe and make its items stale. Returns false if there is no such recipe. */
static bool retire(sheaf_op *op, const sheaf_forget_recipe_request *request)
{
    sheaf_recipes known = {0};
    sheaf_numbers items = {0};
    bool is_found = false;
    sheaf_store_recipes(op->store, &op->arena, &known);
    for (size_t i = 0; i < known.count && !is_found; i++) {
        const sheaf_recipe *recipe = &known.at[i];
        is_found = recipe->id == request->id && sheaf_recipe_kind_of(recipe) == request->kind;
        if (!is_found)
            continue;
        sheaf_store_recipe_items(op->store, recipe, &items);
        sheaf_store_make_stale(op->store, (sheaf_ids){items.at, items.count});
        sheaf_store_retire_recipe(op->store, recipe->id);
    }
    sheaf_vec_free(&items);
    sheaf_vec_free(&known);
    return is_found;
}

sheaf_status sheaf_op_forget_recipe(sheaf_op *op, const sheaf_forget_recipe_request *request,
                                    sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    /* If items are stale, the same request may have been interrupted, and is now finished. */
    if (!retire(op, request) && !sheaf_store_count_stale(op->store)) {
        sheaf_error_set(&op->error, "there is no number %lld", (long long)request->id);
        sheaf_error_hint(&op->error, SHEAF_HINT_SEE_RECIPES, "%s",
                         request->kind == SHEAF_MAPPING ? "map" : "enrich");
        return sheaf_op_end(op, SHEAF_NOT_FOUND);
    }
    sheaf_tally tally = {0};
    status = sheaf_op_end_by_deriving_stale(op, &tally);
    sheaf_result_of_deriving(result, &tally);
    return status;
}
