/* Replacing the store's contents with a backup. */
#include "ops/admin/admin.h"
#include "store/file/maintenance.h"

sheaf_status sheaf_op_restore(sheaf_op *op, const char *path, sheaf_result *result)
{
    sheaf_store *backup = NULL;
    int64_t restamped = 0;
    sheaf_status status =
        sheaf_store_open(path, SHEAF_STORE_AS_IT_IS, op->reporter, &backup, &op->error);
    if (!status)
        status = sheaf_op_open_without_upgrade(op, SHEAF_STORE_CREATE);
    if (!status)
        status = sheaf_store_restore(op->store, backup, &restamped, &op->error);
    sheaf_store_close(backup);
    if (!status)
        status = sheaf_op_upgrade_if_due(op);
    sheaf_result_set_json(result, json_pack("{sI}", "changed", (json_int_t)restamped));
    sheaf_result_say(result, "restored %s from %s; its %lld live item%s got a new datestamp",
                     op->store_path, path, (long long)restamped, sheaf_plural(restamped));
    return sheaf_op_outcome(op, status);
}
