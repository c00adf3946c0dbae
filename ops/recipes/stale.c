/* Deriving again the items that a forgotten recipe or a changed setting has made stale. */
#include "store/records/stale.h"
#include "ops/recipes/batch.h"

sheaf_status sheaf_op_end_by_deriving_stale(sheaf_op *op, sheaf_tally *tally)
{
    sheaf_op_begin_stage(op, "items");
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    int64_t count = sheaf_store_count_stale(op->store);
    for (int64_t done = 0; !status; status = sheaf_op_begin(op, SHEAF_STORE_WRITE)) {
        sheaf_arena_clear(&arena);
        sheaf_ids some = sheaf_store_take_stale(op->store, SHEAF_ITEMS_A_COMMIT, &arena);
        if (some.count)
            status = sheaf_derive(op->deriver, some, 0, tally, &op->error);
        status = sheaf_op_end(op, status);
        if (status || some.count < SHEAF_ITEMS_A_COMMIT)
            break;
        done += SHEAF_ITEMS_A_COMMIT;
        sheaf_op_progress(op, done, count - done);
    }
    sheaf_arena_free(&arena);
    return status;
}

void sheaf_result_of_deriving(sheaf_result *result, const sheaf_tally *tally)
{
    long long changed = tally->of[SHEAF_CHANGED];
    long long unchanged = tally->of[SHEAF_UNCHANGED];
    long long failed = tally->set_aside;
    result->needs_attention = failed > 0;
    sheaf_result_say(result, "%lld changed, %lld unchanged, %lld failed", changed, unchanged,
                     failed);
    sheaf_result_set_json(result, json_pack("{sI sI sI}", "changed", changed, "unchanged",
                                            unchanged, "failed", failed));
}
