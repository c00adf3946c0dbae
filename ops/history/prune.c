/* Forgetting old history. */
#include "base/date.h"
#include "ops/history/history.h"
#include "store/history/history.h"

enum {
    SECONDS_A_DAY = 24 * 60 * 60
};

sheaf_status sheaf_op_prune(sheaf_op *op, int64_t days, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    int64_t count = sheaf_store_prune(op->store, sheaf_date_now() - days * SECONDS_A_DAY);
    sheaf_result_set_json(result, json_pack("{sI}", "forgotten", (json_int_t)count));
    sheaf_result_say(result, "forgot %lld earlier record%s", (long long)count, sheaf_plural(count));
    return sheaf_op_end(op, SHEAF_OK);
}
