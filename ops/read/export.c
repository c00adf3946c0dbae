/* Writing the store's records to a file. */
#include "ops/read/read.h"

sheaf_status sheaf_op_export(sheaf_op *op, const sheaf_export_request *request)
{
    sheaf_export export = {.syntax = request->syntax,
                           .format = request->format,
                           .set = request->set,
                           .sources = request->sources,
                           .source_count = request->source_count,
                           .has_bom = request->has_bom,
                           .of_originals = request->of_originals,
                           .as_of = request->as_of,
                           .reporter = op->reporter};
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_READ);
    if (!status)
        status = sheaf_export_run(&export, op->store, request->output, &op->error);
    return sheaf_op_outcome(op, status);
}
