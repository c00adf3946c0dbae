/* Gathering from the network: what all kinds of source share, and which function does each. */
#include "ops/gather/gather.h"

#include "base/iri.h"
#include "pipeline/sources/sources.h"

#define GATHERED_KIND(gatherer, ...) {gatherer, {__VA_ARGS__}},
#define LOCAL_KIND(...)

static const struct {
    sheaf_gatherer *gather;
    sheaf_source_kind kind;
} gatherers[] = {
#include "pipeline/sources/kind_table.h"
};

sheaf_status sheaf_op_check_targets(sheaf_op *op, sheaf_gather_request *request)
{
    sheaf_target *copies = sheaf_arena_alloc(&op->arena, request->count * sizeof *copies);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < request->count && !status; i++) {
        copies[i] = request->targets[i];
        status = sheaf_op_check_url(op, &copies[i].url);
        if (!status && copies[i].source)
            status = sheaf_source_check_name(copies[i].source, &op->error);
    }
    request->targets = copies;
    return status;
}

sheaf_status sheaf_op_gather(sheaf_op *op, const sheaf_source_kind *kind,
                             const sheaf_gather_request *request, sheaf_result *result)
{
    sheaf_gatherer *gather = NULL;
    for (size_t i = 0; i < SHEAF_COUNT(gatherers); i++)
        if (sheaf_same(gatherers[i].kind.name, kind->name))
            gather = gatherers[i].gather;
    if (!gather)
        return sheaf_fail(&op->error, SHEAF_USAGE, "such a source is not gathered from a URL");

    sheaf_gather_request checked = *request;
    sheaf_status status = sheaf_op_check_targets(op, &checked);
    sheaf_http_options http;
    if (!status)
        status = sheaf_op_open(op, SHEAF_STORE_CREATE);
    if (!status)
        status = sheaf_op_http_options(op, &request->network, &http);
    if (status)
        return status;
    sheaf_xml_init();
    sheaf_result_set_json(result, json_pack("{s[]}", "sources"));
    return sheaf_op_outcome(op, gather(op, &checked, &http, result));
}

static void add_source(sheaf_result *result, const char *name)
{
    json_t *sources = json_object_get(result->json, "sources");
    for (size_t i = 0; i < json_array_size(sources); i++)
        if (sheaf_same(json_string_value(json_array_get(sources, i)), name))
            return;
    json_array_append_new(sources, sheaf_json_text(name));
}

sheaf_status sheaf_op_end_target(sheaf_op *op, sheaf_target_outcome outcome, sheaf_result *result)
{
    bool is_cancelled = outcome.failure && sheaf_op_is_cancelled(op);
    if (outcome.failure && !is_cancelled)
        sheaf_op_fail_part(op, outcome.failure, result);
    sheaf_op_report_counts(op, outcome.source, outcome.tally);
    sheaf_status status = SHEAF_OK;
    if (outcome.source) {
        add_source(result, outcome.source);
        sheaf_result part =
            sheaf_result_of_tally(sheaf_iri_without_credentials(&op->arena, outcome.url),
                                  outcome.source, outcome.tally, false);
        status = sheaf_op_end_part(op, &part, result);
    }
    return is_cancelled ? SHEAF_CANCELLED : status;
}

void sheaf_op_report_counts(const sheaf_op *op, const char *source, const sheaf_tally *so_far)
{
    if (op->listener.counts)
        op->listener.counts(op->listener.context, source, so_far);
}
