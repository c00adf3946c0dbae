/* Listing the sources, and what the other reports on them share. */
#include "ops/sources/sources.h"
#include "store/items/graphs.h"
#include "store/items/withheld.h"

json_t *sheaf_source_row(sheaf_store *store, const sheaf_source *source)
{
    sheaf_scope_counts counts = sheaf_store_counts(store, source->id);
    sheaf_withheld_counts withheld = sheaf_store_count_withheld(store, source->id);
    return json_pack("{ss ss sI sI so sb sI sI}", "name", source->name, "kind", source->kind,
                     "items", (json_int_t)(counts.items - counts.deleted), "deleted",
                     (json_int_t)(counts.deleted - withheld.once_public), "url",
                     sheaf_json_text(source->url), "mirror", source->mirror, "graphs",
                     (json_int_t)sheaf_store_count_graphs(store, source->id), "withheld",
                     (json_int_t)withheld.all);
}

sheaf_status sheaf_op_report_on(sheaf_op *op, const char *source,
                                sheaf_status (*report)(sheaf_op *op, int64_t source))
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    int64_t id;
    status = sheaf_op_find_source(op, source, &id);
    return sheaf_op_end(op, status ? status : report(op, id));
}

sheaf_status sheaf_op_add_source_rows(sheaf_op *op, int64_t only,
                                      json_t *(*describe)(sheaf_store *store,
                                                          const sheaf_source *source))
{
    sheaf_status status = SHEAF_OK;
    sheaf_ids all = only ? (sheaf_ids){&only, 1} : sheaf_store_sources(op->store);
    for (size_t i = 0; i < all.count && !status; i++) {
        const sheaf_source *source = sheaf_store_source(op->store, all.at[i]);
        if (source && !source->removed)
            status = sheaf_op_add_row(op, describe(op->store, source));
    }
    return status;
}

sheaf_status sheaf_op_list_sources(sheaf_op *op)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, sheaf_op_add_source_rows(op, 0, sheaf_source_row));
}
