/* Asking an OAI-PMH repository what it says about itself. */
#include "base/iri.h"
#include "harvester/request.h"
#include "ops/gather/gather.h"

typedef struct {
    sheaf_oai_page identity, formats;
    sheaf_remote_sets sets;
} facts;

static json_t *as_json(const char *url, const facts *f)
{
    json_t *formats = json_array();
    sheaf_str rest = sheaf_str_of(f->formats.formats ? f->formats.formats : "");
    for (sheaf_str prefix; sheaf_str_word(&rest, &prefix);)
        json_array_append_new(formats, json_stringn(prefix.at, prefix.size));
    json_t *sets = json_array();
    for (uint32_t i = 0; i < f->sets.names.count; i++)
        json_array_append_new(sets, json_pack("{ss ss}", "spec",
                                              sheaf_table_key(&f->sets.specs, i + 1).at, "name",
                                              f->sets.names.at[i]));
    return json_pack("{so so so so so}", "url", sheaf_json_text(url), "name",
                     sheaf_json_text(f->identity.repository_name), "granularity",
                     sheaf_json_text(f->identity.granularity), "formats", formats, "sets", sets);
}

static sheaf_status ask(sheaf_op *op, const sheaf_client *client, sheaf_result *result)
{
    facts f = {0};
    sheaf_status status = sheaf_client_ask(client, "Identify", &f.identity, &op->error);
    if (!status && sheaf_client_ask(client, "ListMetadataFormats", &f.formats, &op->error))
        sheaf_op_fail_part(op, &op->error, result);
    if (!status && sheaf_client_sets(client, &f.sets, &op->error))
        sheaf_warn(op->reporter, "%s", sheaf_error_text(&op->error, op->reporter));
    sheaf_result_set_json(result,
                          as_json(sheaf_iri_without_credentials(&op->arena, client->base), &f));
    sheaf_oai_page_free(&f.identity);
    sheaf_oai_page_free(&f.formats);
    sheaf_remote_sets_free(&f.sets);
    return status;
}

sheaf_status sheaf_op_describe_repository(sheaf_op *op,
                                          const sheaf_describe_repository_request *request,
                                          sheaf_result *result)
{
    const char *url = request->url;
    sheaf_http_options http;
    sheaf_status status = sheaf_op_check_url(op, &url);
    if (!status)
        status = sheaf_op_http_options(op, &request->network, &http);
    if (status)
        return status;
    sheaf_client client = {.http = sheaf_http_new(&http),
                           .base = sheaf_request_base(&op->arena, url),
                           .retries = request->network.retries,
                           .reporter = op->reporter,
                           .is_cancelled = op->is_cancelled};
    status = ask(op, &client, result);
    sheaf_http_free(client.http);
    return sheaf_op_outcome(op, status);
}
