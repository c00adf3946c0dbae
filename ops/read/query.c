/* Answering a SPARQL query. */
#include "ops/admin/admin.h"
#include "ops/read/read.h"

enum {
    PIECE_BYTES = 64 << 10
};

sheaf_status sheaf_op_parse_query(sheaf_op *op, sheaf_input *text, const char *base,
                                  sheaf_sparql **query)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    if (!base)
        base = sheaf_arena_join(&op->arena, op->hub.base_url, "/");
    return sheaf_op_end(op, sheaf_sparql_parse(text, base, op->reporter, query, &op->error));
}

static json_t *for_reading(sheaf_term term)
{
    sheaf_arena arena = {0};
    sheaf_buf text = {0};
    sheaf_buf_put(&text, term.kind == SHEAF_BLANK ? "_:" : "");
    sheaf_buf_add(&text, term.kind == SHEAF_IRI
                             ? sheaf_str_of(sheaf_sparql_shorten(term.text.at, &arena))
                             : term.text);
    if (term.language)
        sheaf_buf_format(&text, " @%s", term.language);
    json_t *cell = json_stringn(sheaf_buf_text(&text), text.size);
    sheaf_buf_free(&text);
    sheaf_arena_free(&arena);
    return cell;
}

static sheaf_status add_rows(sheaf_op *op, sheaf_sparql_run *run, sheaf_result *result)
{
    const char *const *columns = sheaf_sparql_columns(run);
    json_t *names = json_array();
    for (size_t i = 0; columns[i]; i++)
        json_array_append_new(names, sheaf_json_text(columns[i]));
    sheaf_result_set_json(result, json_pack("{so}", "columns", names));
    sheaf_status status = SHEAF_OK;
    for (const sheaf_term *terms;
         !status && !(status = sheaf_sparql_next(run, &terms, &op->error));) {
        json_t *row = json_object();
        for (size_t i = 0; columns[i]; i++)
            json_object_set_new(row, columns[i], for_reading(terms[i]));
        status = sheaf_op_add_row(op, row);
    }
    return status;
}

static sheaf_status write_answer(sheaf_op *op, const sheaf_query_request *request,
                                 sheaf_sparql_run *run)
{
    sheaf_buf *out = &request->output->pending;
    sheaf_result_writer writer;
    sheaf_results_begin(&writer, request->syntax, sheaf_sparql_form_of(request->query), run, out);
    sheaf_status status;
    while (!(status = sheaf_results_continue(&writer, out->size + PIECE_BYTES, &op->error)) &&
           !(status = sheaf_output_drain(request->output, &op->error)))
        continue;
    sheaf_result_writer_free(&writer);
    return status;
}

sheaf_status sheaf_op_query(sheaf_op *op, const sheaf_query_request *request, sheaf_result *result)
{
    sheaf_index *index;
    sheaf_sparql_run *run = NULL;
    sheaf_status status = sheaf_op_open_index(
        op, &(sheaf_index_request){.parts = sheaf_sparql_needs(request->query)}, &index);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ)))
        status = sheaf_op_end(op, sheaf_sparql_start(request->query, index, &op->hub,
                                                     request->limits, &run, &op->error));
    if (!status)
        status = request->syntax ? write_answer(op, request, run) : add_rows(op, run, result);
    sheaf_sparql_run_free(run);
    sheaf_index_close(index);
    return sheaf_op_outcome(op, status == SHEAF_END ? SHEAF_OK : status);
}
