/* Verifying the store. */
#include "ops/admin/admin.h"
#include "store/file/maintenance.h"

typedef struct {
    sheaf_op *op;
    int64_t count;
    sheaf_status status; /* of giving the rows */
} problems;

static void add_problem(void *context, const char *rule, const char *detail)
{
    problems *found = context;
    found->count++;
    if (!found->status)
        found->status = sheaf_op_add_row(
            found->op, json_pack("{ss so}", "rule", rule, "problem", sheaf_json_text(detail)));
}

static sheaf_status find_problems(problems *found)
{
    sheaf_store *store = found->op->store;
    sheaf_status status = sheaf_store_check(store, &found->op->error);
    if (status)
        return status;
    sheaf_error error = {0};
    for (const sheaf_setting *setting = sheaf_settings; setting->key; setting++) {
        const char *value = sheaf_store_setting(store, setting->key);
        if (value && sheaf_setting_check(setting, value, &error))
            add_problem(found, "settings", error.message);
    }
    sheaf_error_clear(&error);
    sheaf_store_verify(store, &(sheaf_problem_sink){add_problem, found});
    return found->status;
}

sheaf_status sheaf_op_check(sheaf_op *op, sheaf_result *result)
{
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_AS_IT_IS);
    if (!status)
        status = sheaf_store_read_migrated_copy(op->store, &op->error);
    if (status)
        return sheaf_op_outcome(op, status);

    /* Not sheaf_op_begin(), which would go by settings that may be among the damage. */
    problems found = {.op = op};
    sheaf_store_begin_read(op->store);
    status = find_problems(&found);
    bool is_behind = !status && !found.count && sheaf_op_warn_of_index_lag(op);
    result->has_failures = found.count > 0;
    sheaf_result_set_json(result, json_pack("{sI}", "problems", (json_int_t)found.count));
    sheaf_result_say(result, "%s %s", op->store_path,
                     found.count ? "is damaged"
                     : is_behind ? "is sound, but see the warning"
                                 : "is sound");
    return sheaf_op_outcome(op, sheaf_store_end(op->store, status, &op->error));
}
