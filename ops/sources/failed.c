/* Reporting the items that could not be mapped or enriched. */
#include "ops/sources/sources.h"
#include "store/records/recipes.h"

static sheaf_status report(sheaf_op *op, int64_t only, bool only_withheld)
{
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    sheaf_item item;
    for (sheaf_recipe_failure failure = {0};
         !status && sheaf_store_next_failure(op->store, &op->arena, &failure) &&
         sheaf_store_item(op->store, failure.item, &arena, &item);
         sheaf_arena_clear(&arena)) {
        const sheaf_source *source = sheaf_store_source(op->store, item.source);
        bool withholds = item.withheld && !sheaf_equal(failure.step, SHEAF_STEP_CROSSWALK);
        if (source && (!only || only == source->id) && (withholds || !only_withheld))
            status = sheaf_op_add_row(
                op, json_pack("{ss so ss so}", "source", source->name, "identifier",
                              sheaf_json_text(sheaf_store_identifier(op->store, &item, &arena)),
                              "step", failure.step, "reason", sheaf_json_text(failure.reason)));
    }
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status report_failed(sheaf_op *op, int64_t source)
{
    return report(op, source, false);
}

static sheaf_status report_withheld(sheaf_op *op, int64_t source)
{
    return report(op, source, true);
}

sheaf_status sheaf_op_list_failed(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report_failed);
}

sheaf_status sheaf_op_list_withheld(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report_withheld);
}
