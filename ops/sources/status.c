/* Reporting how each source stands. */
#include "ops/admin/admin.h"
#include "ops/sources/sources.h"
#include "pipeline/derive/derive.h"
#include "store/gathering/crawls.h"
#include "store/gathering/harvests.h"
#include "store/gathering/set_aside.h"
#include "store/items/withheld.h"
#include "store/records/stale.h"

static json_t *describe_selection(const sheaf_selection *selection)
{
    return json_pack("{ss so so so so}", "format", selection->format, "set",
                     sheaf_json_text(*selection->set ? selection->set : NULL), "complete_to",
                     sheaf_json_moment(selection->complete_to), "last_run",
                     sheaf_json_moment(selection->last_run), "last_error",
                     sheaf_json_text(selection->last_error));
}

static json_t *describe_source(sheaf_store *store, const sheaf_source *source)
{
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(store, source->id, &known);
    json_t *harvests = json_array();
    sheaf_arena arena = {0};
    sheaf_crawl_outcome crawl = sheaf_store_last_crawl(store, source->id, &arena);
    const char *last_error = crawl.error;
    for (size_t i = 0; i < count; i++) {
        last_error = last_error ? last_error : known[i].last_error;
        json_array_append_new(harvests, describe_selection(&known[i]));
    }
    json_t *row = sheaf_source_row(store, source);
    json_object_update_new(
        row, json_pack("{sI so so so sI sI}", "set_aside",
                       (json_int_t)sheaf_store_count_set_aside(store, source->id), "last_run",
                       sheaf_json_moment(count ? known[0].last_run : crawl.time), "last_error",
                       sheaf_json_text(last_error), "harvests", harvests, "unmapped",
                       (json_int_t)sheaf_store_count_failures(store, source->id, true), "failed",
                       (json_int_t)sheaf_store_count_failures(store, source->id, false)));
    sheaf_arena_free(&arena);
    return row;
}

static void warn_of_recipes(sheaf_op *op)
{
    sheaf_recipes recipes = {0};
    sheaf_error error = {0};
    sheaf_store_recipes(op->store, &op->arena, &recipes);
    for (size_t i = 0; i < recipes.count; i++)
        if (!recipes.at[i].is_applied)
            sheaf_warn_with_hint(op->reporter, SHEAF_HINT_FINISH_MAPPING,
                                 "%s has not been applied to all of its items",
                                 sheaf_recipe_label(&recipes.at[i], &op->arena));
    for (size_t i = 0; i < recipes.count; i++)
        if (sheaf_recipe_check_version(&recipes.at[i], &error))
            sheaf_warn(op->reporter, "mapping %lld may give wrong records: %s",
                       (long long)recipes.at[i].id, error.message);
    sheaf_error_clear(&error);
    sheaf_vec_free(&recipes);
}

static void warn_of_items(sheaf_op *op)
{
    int64_t stale = sheaf_store_count_stale(op->store);
    if (stale)
        sheaf_warn_with_hint(
            op->reporter, SHEAF_HINT_FINISH_MAPPING,
            "%lld item%s still served as before a recipe was forgotten or a setting changed",
            (long long)stale, stale == 1 ? " is" : "s are");
    int64_t withheld = sheaf_store_count_withheld(op->store, 0).all;
    if (withheld)
        sheaf_warn_with_hint(op->reporter, SHEAF_HINT_WHY_WITHHELD, "%lld item%s withheld",
                             (long long)withheld, withheld == 1 ? " is" : "s are");
}

static sheaf_status report(sheaf_op *op, int64_t source)
{
    warn_of_recipes(op);
    warn_of_items(op);
    sheaf_op_warn_of_index_lag(op);
    return sheaf_op_add_source_rows(op, source, describe_source);
}

sheaf_status sheaf_op_status(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report);
}
