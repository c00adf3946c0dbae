/* Building the indexes, and telling whether they are current. */
#include "ops/admin/admin.h"
#include "store/history/history.h"

sheaf_status sheaf_op_open_index(sheaf_op *op, const sheaf_index_request *request,
                                 sheaf_index **index)
{
    *index = NULL;
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_READ);
    if (!status)
        status =
            sheaf_index_open(op->store, request->rebuilds ? SHEAF_INDEX_REBUILD : SHEAF_INDEX_BUILD,
                             op->reporter, index, &op->error);
    if (!status) {
        sheaf_op_begin_stage(op, "changes indexed");
        status = sheaf_index_update(*index, request->parts,
                                    (sheaf_index_progress){sheaf_op_progress, op}, &op->error);
    }
    return sheaf_op_outcome(op, status);
}

bool sheaf_op_warn_of_index_lag(sheaf_op *op)
{
    sheaf_index *index = NULL;
    sheaf_error error = {0};
    bool is_broken = sheaf_index_open(op->store, SHEAF_INDEX_READ, NULL, &index, &error);
    int64_t lag = index ? sheaf_index_lag(index, sheaf_index_parts(index)) : 0;
    if (is_broken)
        sheaf_warn(op->reporter, "%s", sheaf_error_text(&error, op->reporter));
    if (lag)
        sheaf_warn_with_hint(op->reporter, SHEAF_HINT_UPDATE_INDEX,
                             "the index is %lld change%s behind the store", (long long)lag,
                             sheaf_plural(lag));
    const char *purged = sheaf_store_unfinished_purge(op->store, &op->arena);
    if (purged)
        sheaf_warn(
            op->reporter,
            "traces of %s may be left in the files; unless its purge is under way, run that again",
            purged);
    sheaf_index_close(index);
    sheaf_error_clear(&error);
    return is_broken || lag || purged;
}

sheaf_status sheaf_op_build_index(sheaf_op *op, const sheaf_index_request *request,
                                  sheaf_result *result)
{
    static const struct {
        unsigned bit;
        const char *title, *unit, *key;
    } parts[] = {{SHEAF_INDEX_SEARCH, "search", "document", "documents"},
                 {SHEAF_INDEX_QUADS, "SPARQL", "statement", "statements"}};
    sheaf_index *index;
    sheaf_status status = sheaf_op_open_index(op, request, &index);
    sheaf_result_set_json(result, json_object());
    for (size_t i = 0; i < SHEAF_COUNT(parts) && !status; i++) {
        if (!(request->parts & parts[i].bit))
            continue;
        int64_t count = 0;
        status = sheaf_index_count(index, parts[i].bit, &count, &op->error);
        json_object_set_new(result->json, parts[i].key, json_integer(count));
        sheaf_result_say(result, "the %s index is current, with %lld %s%s", parts[i].title,
                         (long long)count, parts[i].unit, sheaf_plural(count));
    }
    sheaf_index_close(index);
    return sheaf_op_outcome(op, status);
}
