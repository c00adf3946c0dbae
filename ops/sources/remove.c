/* Removing a source. */
#include "ops/sources/sources.h"
#include "pipeline/sources/sources.h"

sheaf_status sheaf_op_remove_source(sheaf_op *op, const char *name, sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    const sheaf_source *source;
    int64_t deleted = 0;
    status = sheaf_source_find(op->store, name, &source, &op->error);
    if (!status)
        status = sheaf_source_remove(op->store, source, &deleted, &op->error);
    sheaf_result_set_json(result, json_pack("{sI}", "deleted", (json_int_t)deleted));
    sheaf_result_say(result, "removed the source %s, and deleted %lld item%s", name,
                     (long long)deleted, sheaf_plural(deleted));
    return sheaf_op_end(op, status);
}
