/* Finishing the upgrade of a store from an older format. */
#include "pipeline/derive/upgrade.h"
#include "ops/admin/admin.h"

sheaf_status sheaf_op_finish_upgrade(sheaf_op *op)
{
    sheaf_store_begin_read(op->store);
    bool is_due = sheaf_upgrade_is_due(op->store);
    sheaf_status status = sheaf_store_end(op->store, SHEAF_OK, &op->error);
    op->may_have_written |= is_due;
    if (!status && is_due)
        status = sheaf_upgrade(op->store_path, op->reporter, &op->error);
    return sheaf_op_outcome(op, status);
}
