/* Turning RDF from one syntax into another. */
#include "base/decompress.h"
#include "base/iri.h"
#include "ops/read/read.h"

typedef struct {
    sheaf_output *output;
    const sheaf_op *op;
    sheaf_rdf_writer writer;
    sheaf_status status; /* of the output */
    sheaf_error error;
    int64_t merged; /* statements whose graph's name the syntax cannot hold */
} conversion;

static void pass_on(void *context, const sheaf_statement *statement)
{
    conversion *v = context;
    if (!v->status && sheaf_op_is_cancelled(v->op))
        v->status = SHEAF_CANCELLED;
    if (v->status)
        return;
    v->merged += statement->graph.kind && v->writer.form != &sheaf_nquads;
    sheaf_rdf_write(&v->writer, statement);
    v->status = sheaf_output_drain(v->output, &v->error);
}

static sheaf_status convert(sheaf_op *op, const sheaf_convert_request *request, sheaf_input *input,
                            const sheaf_syntax *from)
{
    conversion v = {.output = request->output, .op = op};
    sheaf_reading reading = {.input = input,
                             .base = sheaf_op_base_of_file(op, request->base, request->path),
                             .contexts = request->contexts,
                             .sink = {pass_on, &v},
                             .reporter = op->reporter};
    sheaf_rdf_begin(&v.writer, request->to, &v.output->pending);
    v.writer.mender = (sheaf_mender){.reporter = op->reporter, .document = input->name};
    sheaf_status status = from->read(&reading, &op->error);
    sheaf_rdf_end(&v.writer);
    if (v.status)
        status = sheaf_fail_from(&op->error, v.status, &v.error);
    if (v.merged && !status)
        sheaf_warn_with_hint(op->reporter, SHEAF_HINT_KEEP_GRAPHS_APART,
                             "%s: named graphs are merged into one", input->name);
    sheaf_error_clear(&v.error);
    return status;
}

const char *sheaf_op_base_of_file(sheaf_op *op, const char *base, const char *path)
{
    base = base ? base : sheaf_iri_of_path(&op->arena, path);
    return base ? base : "file:///dev/stdin";
}

sheaf_status sheaf_op_convert(sheaf_op *op, const sheaf_convert_request *request)
{
    sheaf_input input;
    sheaf_status status = sheaf_input_open(&input, request->path, &op->error);
    if (status)
        return status;
    const sheaf_syntax *from = request->from;
    status = sheaf_input_locate_error(&input, sheaf_decompress(&input, &op->error), &op->error);
    if (!status && !from)
        status = sheaf_syntax_detect(&input, NULL, &from, &op->error);
    if (!status)
        status = convert(op, request, &input, from);
    sheaf_input_close(&input);
    return sheaf_op_outcome(op, status);
}
