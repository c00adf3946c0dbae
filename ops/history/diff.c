/* Showing the statements that change sets added and removed. */
#include "hub/diff.h"
#include "base/utf8.h"
#include "ops/history/history.h"

/* Replace `line` with a statement in N-Triples. */
static void set_line(sheaf_buf *line, const sheaf_statement *s)
{
    const sheaf_term terms[] = {s->subject, s->predicate, s->object};
    sheaf_mender mender = {0};
    sheaf_buf_clear(line);
    for (size_t i = 0; i < SHEAF_COUNT(terms); i++) {
        sheaf_rdf_put_term(line, sheaf_mend_term(&mender, terms[i]));
        sheaf_buf_char(line, ' ');
    }
    sheaf_buf_char(line, '.');
    sheaf_arena_free(&mender.arena);
}

/* Give one graph's statements, the removed ones first, as rows or as lines of a patch. */
static sheaf_status give_lines(sheaf_op *op, const sheaf_diff_request *request, sheaf_diff *diff)
{
    sheaf_buf line = {0};
    bool has_heading = false;
    sheaf_status status = SHEAF_OK;
    sheaf_statement s;
    for (int of_added = 0; of_added < 2; of_added++) {
        for (size_t next = 0; !status && sheaf_diff_next(diff, of_added, &next, &s);
             has_heading = true) {
            set_line(&line, &s);
            if (!request->output) {
                status = sheaf_op_add_row(op, json_pack("{so ss so}", "graph",
                                                        sheaf_json_text(diff->graph), "change",
                                                        of_added ? "added" : "removed", "statement",
                                                        sheaf_json_text(line.at)));
                continue;
            }
            sheaf_buf *out = &request->output->pending;
            if (!has_heading)
                sheaf_buf_format(out, "# <%s>\n", diff->graph);
            sheaf_buf_put(out, of_added ? "+ " : "- ");
            (request->is_for_terminal ? sheaf_utf8_printable : sheaf_buf_add)(out,
                                                                              sheaf_buf_str(&line));
            sheaf_buf_char(out, '\n');
            status = sheaf_output_drain(request->output, &op->error);
        }
    }
    sheaf_buf_free(&line);
    return status;
}

static sheaf_status find_effects(sheaf_op *op, const sheaf_diff_request *request,
                                 sheaf_effects *effects)
{
    sheaf_store *store = op->store;
    sheaf_item item = {0};
    sheaf_status status = sheaf_names_an_item(request->item)
                              ? sheaf_op_find_item(op, request->item, &item)
                              : SHEAF_OK;
    if (!status && item.id && request->first == SHEAF_LATEST_CHANGE_SET) {
        sheaf_store_item_history(store, &item, 1, effects);
        return effects->count
                   ? sheaf_store_check_horizon(store, effects->at->span.before, &op->error)
                   : SHEAF_OK;
    }
    sheaf_change_set first;
    sheaf_change_set last;
    if (status || (status = sheaf_op_find_change_set(op, request->first, &first)) ||
        (status = sheaf_op_find_change_set(op, request->last, &last)))
        return status;
    if (first.id > last.id)
        return sheaf_fail(&op->error, SHEAF_USAGE, "give the earlier change set first");
    sheaf_store_effects(store, first.id, last.id, &op->arena, effects);
    size_t kept = 0;
    for (size_t i = 0; i < effects->count; i++)
        if (!item.id || effects->at[i].item == item.id)
            effects->at[kept++] = effects->at[i];
    effects->count = kept;
    return sheaf_store_check_horizon(store, sheaf_store_span_of(store, first.id, last.id).before,
                                     &op->error);
}

static sheaf_status give_as_lines(sheaf_op *op, const sheaf_diff_request *request,
                                  const sheaf_effects *effects)
{
    sheaf_diff diff = {0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < effects->count && !status; i++) {
        sheaf_diff_read(&diff, &op->hub, &effects->at[i], INT64_MAX);
        status = give_lines(op, request, &diff);
    }
    sheaf_diff_free(&diff);
    return status;
}

static sheaf_status write_as_rdf(sheaf_op *op, const sheaf_diff_request *request,
                                 const sheaf_effects *effects)
{
    sheaf_diff diff = {0};
    sheaf_rdf_writer writer = {0};
    int64_t blanks = 0;
    sheaf_status status = SHEAF_OK;
    sheaf_rdf_begin(&writer, request->rdf, &request->output->pending);
    writer.mender.reporter = op->reporter;
    for (size_t i = 0; i < effects->count && !status; i++) {
        sheaf_diff_read(&diff, &op->hub, &effects->at[i], INT64_MAX);
        sheaf_change_set set =
            sheaf_store_change_set_of(op->store, effects->at[i].span.after, &diff.arena);
        writer.mender.document = diff.graph;
        sheaf_diff_state(&diff, &set, &blanks, sheaf_rdf_sink(&writer));
        status = sheaf_output_drain(request->output, &op->error);
    }
    sheaf_rdf_end(&writer);
    sheaf_diff_free(&diff);
    return status;
}

sheaf_status sheaf_op_diff(sheaf_op *op, const sheaf_diff_request *request)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    sheaf_effects effects = {0};
    status = find_effects(op, request, &effects);
    if (!status)
        status = request->rdf ? write_as_rdf(op, request, &effects)
                              : give_as_lines(op, request, &effects);
    sheaf_vec_free(&effects);
    return sheaf_op_end(op, status);
}
