/* Reporting the records that cannot be served as they came. */
#include "store/records/invalid.h"
#include "ops/sources/sources.h"

static sheaf_status report(sheaf_op *op, int64_t only)
{
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    sheaf_item item;
    for (sheaf_invalid_record record = {0};
         !status && sheaf_store_next_invalid(op->store, &arena, &record) &&
         sheaf_store_item(op->store, record.item, &arena, &item);
         sheaf_arena_clear(&arena)) {
        const sheaf_source *source = sheaf_store_source(op->store, item.source);
        const sheaf_format *format = sheaf_store_format(op->store, record.format);
        if (source && format && (!only || only == source->id))
            status = sheaf_op_add_row(
                op, json_pack("{ss so ss so}", "source", source->name, "identifier",
                              sheaf_json_text(sheaf_store_identifier(op->store, &item, &arena)),
                              "format", format->prefix, "reason", sheaf_json_text(record.reason)));
    }
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_op_list_invalid(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report);
}
