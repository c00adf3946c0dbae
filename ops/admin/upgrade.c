/* Finishing the upgrade of a store from an older format. */
#include "pipeline/derive/upgrade.h"
#include "ops/admin/admin.h"
#include "store/items/withheld.h"

sheaf_status sheaf_op_upgrade(sheaf_op *op)
{
    sheaf_op own = sheaf_op_copy_caller(op);
    sheaf_op_name_changes(&own, "sheaf", "upgrade", "Upgrade the store to format 2");
    sheaf_status status = sheaf_op_open_without_upgrade(&own, SHEAF_STORE_WRITE);
    if (!status)
        status = sheaf_upgrade(own.store, &own.error);
    int64_t withheld = status ? 0 : sheaf_store_count_lately_withheld(own.store);
    if (withheld)
        sheaf_warn_with_hint(op->reporter, SHEAF_HINT_SEE_WITHHELD,
                             "%s: the upgrade has withheld %lld failed item%s", op->store_path,
                             (long long)withheld, sheaf_plural(withheld));
    if (status)
        sheaf_error_set_with_hint(
            &op->error, SHEAF_HINT_UPGRADE_BY_COMMAND,
            "the store must be upgraded to format 2, by a user who may write to it: %s",
            sheaf_error_text(&own.error, op->reporter));
    sheaf_op_close(&own);
    op->may_have_written = true;
    return sheaf_op_outcome(op, status);
}

sheaf_status sheaf_op_upgrade_if_due(sheaf_op *op)
{
    sheaf_store_begin_read(op->store);
    bool is_due = sheaf_upgrade_is_due(op->store);
    sheaf_status status = sheaf_store_end(op->store, SHEAF_OK, &op->error);
    return status || !is_due ? sheaf_op_outcome(op, status) : sheaf_op_upgrade(op);
}
