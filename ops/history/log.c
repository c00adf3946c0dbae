/* Listing change sets. */
#include "ops/history/history.h"
#include "store/history/history.h"

sheaf_status sheaf_op_find_change_set(sheaf_op *op, int64_t number, sheaf_change_set *set)
{
    bool is_latest = number == SHEAF_LATEST_CHANGE_SET;
    if (sheaf_store_change_set_before(op->store, is_latest ? INT64_MAX : number + 1, &op->arena,
                                      set) &&
        (is_latest || set->id == number))
        return SHEAF_OK;
    return sheaf_fail_with_hint(
        &op->error, SHEAF_NOT_FOUND, SHEAF_HINT_SEE_LOG, "there is no change set%s",
        is_latest ? "" : sheaf_arena_format(&op->arena, " %lld", (long long)number));
}

static sheaf_status add_row(sheaf_op *op, const sheaf_change_set *set, const int64_t *counts)
{
    return sheaf_op_add_row(
        op, json_pack("{sI so so so sI sI sI so}", "id", (json_int_t)set->id, "time",
                      sheaf_json_moment(set->time), "actor", sheaf_json_text(set->actor), "command",
                      sheaf_json_text(set->command), "new", (json_int_t)counts[SHEAF_NEW],
                      "changed", (json_int_t)counts[SHEAF_CHANGED], "deleted",
                      (json_int_t)counts[SHEAF_DELETED], "reason", sheaf_json_text(set->reason)));
}

static sheaf_status list_all(sheaf_op *op, int64_t limit)
{
    sheaf_status status = SHEAF_OK;
    sheaf_change_set set = {.id = INT64_MAX};
    for (; !status && limit && sheaf_store_change_set_before(op->store, set.id, &op->arena, &set);
         limit--) {
        int64_t counts[SHEAF_DELETED + 1] = {0};
        sheaf_store_count_effects(op->store, set.id, counts);
        status = add_row(op, &set, counts);
    }
    return status;
}

/* Each row counts only this item. */
static sheaf_status list_for_item(sheaf_op *op, const sheaf_log_request *request)
{
    sheaf_item item;
    sheaf_status status = sheaf_op_find_item(op, request->item, &item);
    if (status)
        return status;
    sheaf_effects effects = {0};
    sheaf_store_item_history(op->store, &item, request->limit, &effects);
    sheaf_change_set set;
    for (size_t i = 0;
         !status && i < effects.count &&
         sheaf_store_change_set_before(op->store, effects.at[i].change_set + 1, &op->arena, &set);
         i++) {
        int64_t counts[SHEAF_DELETED + 1] = {0};
        counts[sheaf_outcome_of(effects.at[i].what)] = 1;
        status = add_row(op, &set, counts);
    }
    sheaf_vec_free(&effects);
    return status;
}

sheaf_status sheaf_op_log(sheaf_op *op, const sheaf_log_request *request)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    bool is_of_item = sheaf_names_an_item(request->item);
    return sheaf_op_end(op, is_of_item ? list_for_item(op, request) : list_all(op, request->limit));
}
