/* Telling an operation's listener how the work goes. */
#include "ops/op.h"

void sheaf_op_begin_stage(sheaf_op *op, const char *unit)
{
    op->unit = unit;
    sheaf_op_progress(op, 0, -1);
}

void sheaf_op_progress(void *op, int64_t done, int64_t left)
{
    const sheaf_op *o = op;
    if (o->listener.progress)
        o->listener.progress(o->listener.context, o->unit, done, left);
}

sheaf_status sheaf_op_add_row(sheaf_op *op, json_t *row)
{
    if (op->listener.row)
        return op->listener.row(op->listener.context, row, &op->error);
    json_decref(row);
    return SHEAF_OK;
}

static sheaf_status tell_part(const sheaf_op *op, sheaf_result *part, sheaf_error *error)
{
    sheaf_status status =
        op->listener.part ? op->listener.part(op->listener.context, part, error) : SHEAF_OK;
    sheaf_result_free(part);
    return status;
}

sheaf_status sheaf_op_end_part(sheaf_op *op, sheaf_result *part, sheaf_result *result)
{
    result->has_failures |= part->has_failures;
    result->needs_attention |= part->needs_attention;
    return tell_part(op, part, &op->error);
}

/* A listener that cannot pass a line on has nowhere to say so, and the work need not stop. */
static void tell_line(const sheaf_op *op, const char *line, bool is_failure)
{
    sheaf_result part = {.has_failures = is_failure};
    sheaf_error ignored = {0};
    sheaf_result_say(&part, "%s", line);
    tell_part(op, &part, &ignored);
    sheaf_error_clear(&ignored);
}

void sheaf_op_fail_part(sheaf_op *op, sheaf_error *error, sheaf_result *result)
{
    result->has_failures = true;
    tell_line(op, sheaf_error_text(error, op->reporter), true);
}

void sheaf_op_note(sheaf_op *op, const char *format, ...)
{
    sheaf_buf line = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&line, format, args);
    va_end(args);
    tell_line(op, sheaf_buf_text(&line), false);
    sheaf_buf_free(&line);
}
