/* Reporting the records that were set aside. */
#include "store/gathering/set_aside.h"
#include "base/utf8.h"
#include "ops/sources/sources.h"

static json_t *describe(sheaf_store *store, const sheaf_set_aside_record *record)
{
    const sheaf_source *source = sheaf_store_source(store, record->source);
    bool is_utf8 = sheaf_utf8_is_valid(record->body);
    return json_pack(
        "{so so so so so so so ss}", "source", sheaf_json_text(source ? source->name : NULL),
        "format", sheaf_json_text(*record->format ? record->format : NULL), "identifier",
        sheaf_json_text(record->identifier), "time", sheaf_json_moment(record->time), "place",
        sheaf_json_text(record->place), "reason", sheaf_json_text(record->reason), "record",
        is_utf8 ? json_stringn(record->body.at, record->body.size)
                : sheaf_json_latin_1(record->body),
        "encoding", is_utf8 ? "UTF-8" : "ISO-8859-1");
}

static sheaf_status report(sheaf_op *op, int64_t only)
{
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    for (sheaf_set_aside_record record = {0};
         !status && sheaf_store_next_set_aside(op->store, record.id, &arena, &record);
         sheaf_arena_clear(&arena))
        if (!only || only == record.source)
            status = sheaf_op_add_row(op, describe(op->store, &record));
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_op_list_set_aside(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report);
}
