/* Finding the items and sources that requests name. */
#include "ops/op.h"
#include "pipeline/sources/sources.h"

sheaf_status sheaf_op_find_source(sheaf_op *op, const char *name, int64_t *id)
{
    const sheaf_source *found = NULL;
    sheaf_status status = name ? sheaf_source_find(op->store, name, &found, &op->error) : SHEAF_OK;
    *id = found ? found->id : 0;
    return status;
}

sheaf_status sheaf_op_find_item(sheaf_op *op, sheaf_item_name name, sheaf_item *item)
{
    if (name.id)
        return sheaf_store_item(op->store, name.id, &op->arena, item)
                   ? SHEAF_OK
                   : sheaf_fail(&op->error, SHEAF_NOT_FOUND, "the item is no longer there");
    int64_t source;
    sheaf_status status = sheaf_op_find_source(op, name.source, &source);
    return status ? status
                  : sheaf_hub_find(&op->hub, name.name, source, &op->arena, item, &op->error);
}
