/* Deleting items and named graphs. */
#include "ops/history/history.h"
#include "pipeline/gate.h"
#include "store/items/graphs.h"

static sheaf_status delete_one(sheaf_op *op, sheaf_item_name name, int64_t *deleted)
{
    int64_t source;
    sheaf_status status = sheaf_op_find_source(op, name.source, &source);
    if (status)
        return status;
    sheaf_named_graph graph;
    if (!name.id && sheaf_store_graph(op->store, name.name, &op->arena, &graph) &&
        (!source || graph.source == source) && sheaf_gate_delete_graph(op->store, &graph)) {
        ++*deleted;
        return SHEAF_OK;
    }
    sheaf_item item;
    status = sheaf_op_find_item(op, name, &item);
    if (status)
        return status;
    if (!name.id && !source && sheaf_store_count_copies(op->store, name.name) > 1)
        return sheaf_fail_with_hint(&op->error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
                                    "several sources have %s; pick one", name.name);
    sheaf_put_result put = {0};
    status = sheaf_gate_delete(op->store, &item, &put, &op->error);
    *deleted += put.outcome == SHEAF_DELETED;
    return status;
}

sheaf_status sheaf_op_delete(sheaf_op *op, const sheaf_delete_request *request,
                             sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    int64_t deleted = 0;
    for (size_t i = 0; i < request->count && !status; i++)
        status = delete_one(op, request->items[i], &deleted);
    status = sheaf_op_end(op, status);
    if (status)
        return sheaf_fail(&op->error, status, "%s (nothing was deleted)",
                          sheaf_error_text(&op->error, op->reporter));
    long long already = (long long)request->count - deleted;
    sheaf_result_set_json(result, json_pack("{sI}", "deleted", (json_int_t)deleted));
    sheaf_result_say(result, "deleted %lld item%s%s", (long long)deleted, sheaf_plural(deleted),
                     already ? sheaf_arena_format(&op->arena, "; %lld had been already", already)
                             : "");
    return SHEAF_OK;
}
