/* Undoing a change set. */
#include "pipeline/revert.h"
#include "ops/history/history.h"
#include "ops/recipes/batch.h"

static sheaf_status revert(sheaf_op *op, int64_t change_set, sheaf_result *result)
{
    int64_t head = sheaf_store_head(op->store);
    sheaf_change_set set;
    sheaf_status status = sheaf_op_find_change_set(op, change_set, &set);
    if (!status)
        status = sheaf_revert(op->store, set.id, op->reporter, &op->error);
    bool has_changed = sheaf_store_head(op->store) != head;
    sheaf_result_set_json(result, json_pack("{sb}", "reverted", has_changed));
    sheaf_result_say(result,
                     has_changed ? "reverted change set %lld"
                                 : "there is nothing of change set %lld to revert",
                     (long long)change_set);
    return status;
}

sheaf_status sheaf_op_revert(sheaf_op *op, int64_t change_set, sheaf_result *result)
{
    const char *given_reason = op->reason;
    if (!given_reason)
        sheaf_op_name_changes(
            op, op->actor, op->command,
            sheaf_arena_format(&op->arena, "Revert change set %lld", (long long)change_set));
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (!status)
        status = sheaf_op_end(op, revert(op, change_set, result));

    /* A setting that has gone back may have made items stale. */
    sheaf_tally tally = {0};
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_WRITE)))
        status = sheaf_op_end_by_deriving_stale(op, &tally);
    result->needs_attention = tally.set_aside > 0;
    sheaf_op_name_changes(op, op->actor, op->command, given_reason);
    return status;
}
