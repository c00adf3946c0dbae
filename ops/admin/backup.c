/* Copying the store. */
#include "base/compress.h"
#include "ops/admin/admin.h"
#include "store/file/maintenance.h"

sheaf_status sheaf_op_back_up(sheaf_op *op, const char *path, sheaf_result *result)
{
    if (sheaf_is_packed_name(path))
        sheaf_warn(
            op->reporter,
            "%s: in spite of its name, this is a plain store, whose records are compressed already",
            path);
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_AS_IT_IS);
    if (!status)
        status = sheaf_store_back_up(op->store, path, &op->error);
    sheaf_result_set_json(result, json_pack("{so}", "file", sheaf_json_text(path)));
    sheaf_result_say(result, "copied %s to %s", op->store_path, path);
    return sheaf_op_outcome(op, status);
}
