/* Listing the recipes that are remembered. */
#include "ops/recipes/batch.h"

static json_t *describe(sheaf_op *op, const sheaf_recipe *r)
{
    const sheaf_source *source = r->source ? sheaf_store_source(op->store, r->source) : NULL;
    const sheaf_set *set = r->set ? sheaf_store_set(op->store, r->set) : NULL;
    return json_pack("{sI so so so so so so}", "id", (json_int_t)r->id, "source",
                     sheaf_json_text(source ? source->name : NULL), "set",
                     sheaf_json_text(set ? set->spec : NULL), "where",
                     sheaf_json_text(r->picked_by), "format", sheaf_json_text(r->input), "to",
                     sheaf_json_text(r->output), "plan",
                     sheaf_json_text(sheaf_recipe_label(r, &op->arena)));
}

sheaf_status sheaf_op_list_recipes(sheaf_op *op, sheaf_recipe_kind kind)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    sheaf_recipes recipes = {0};
    sheaf_store_recipes(op->store, &op->arena, &recipes);
    for (size_t i = 0; i < recipes.count && !status; i++)
        if (sheaf_recipe_kind_of(&recipes.at[i]) == kind)
            status = sheaf_op_add_row(op, describe(op, &recipes.at[i]));
    sheaf_vec_free(&recipes);
    return sheaf_op_end(op, status);
}
