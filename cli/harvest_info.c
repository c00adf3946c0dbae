/* sheaf harvest --info: what a repository says about itself. */
#include "base/iri.h"
#include "cli/gather.h"
#include "cli/rows.h"
#include "harvester/client.h"
#include "harvester/request.h"

typedef struct {
    const char *url;
    sheaf_oai_page identity, formats;
    sheaf_remote_sets sets;
} facts;

static json_t *as_json(const facts *f)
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
    return json_pack("{so so so so so}", "url", sheaf_json_text(f->url), "name",
                     sheaf_json_text(f->identity.repository_name), "granularity",
                     sheaf_json_text(f->identity.granularity), "formats", formats, "sets", sets);
}

static sheaf_status print_facts(cli *c, json_t *all, sheaf_output *output)
{
    static const char *const columns[] = {"what", "value", "name", NULL};
    static const char *const singles[] = {"url", "name", "granularity"};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < SHEAF_COUNT(singles) && !status; i++)
        status = cli_rows_add(
            &rows,
            json_pack("{ss sO}", "what", singles[i], "value", json_object_get(all, singles[i])),
            &c->error);
    const json_t *formats = json_object_get(all, "formats");
    for (size_t i = 0; i < json_array_size(formats) && !status; i++)
        status = cli_rows_add(
            &rows, json_pack("{ss sO}", "what", "format", "value", json_array_get(formats, i)),
            &c->error);
    const json_t *sets = json_object_get(all, "sets");
    for (size_t i = 0; i < json_array_size(sets) && !status; i++) {
        const json_t *set = json_array_get(sets, i);
        status = cli_rows_add(&rows,
                              json_pack("{ss sO sO}", "what", "set", "value",
                                        json_object_get(set, "spec"), "name",
                                        json_object_get(set, "name")),
                              &c->error);
    }
    cli_rows_end(&rows, "");
    return status;
}

static sheaf_status describe(cli *c, const sheaf_client *client, sheaf_output *output)
{
    facts f = {.url = sheaf_iri_without_credentials(&c->arena, client->base)};
    sheaf_status status = sheaf_client_ask(client, "Identify", &f.identity, &c->error);
    if (!status && sheaf_client_ask(client, "ListMetadataFormats", &f.formats, &c->error))
        cli_report(c);
    if (!status && sheaf_client_sets(client, &f.sets, &c->error))
        sheaf_warn(&c->reporter, "%s", sheaf_error_text(&c->error, &c->reporter));
    json_t *all = as_json(&f);
    if (!status && cli_value(c, "json")) {
        sheaf_json_write(&output->pending, json_incref(all));
        sheaf_buf_char(&output->pending, '\n');
    } else if (!status) {
        status = print_facts(c, all, output);
    }
    json_decref(all);
    sheaf_oai_page_free(&f.identity);
    sheaf_oai_page_free(&f.formats);
    sheaf_remote_sets_free(&f.sets);
    return status;
}

sheaf_status cli_harvest_info(cli *c, cli_fetching *job)
{
    sheaf_output output;
    sheaf_status status = c->operands.count
                              ? cli_open_output(c, &output)
                              : sheaf_fail(&c->error, SHEAF_USAGE, "--info needs a URL");
    if (status)
        return status;
    sheaf_client client = {
        .http = sheaf_http_new(&job->http), .retries = job->retries, .reporter = &c->reporter};
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        client.base = sheaf_request_base(&c->arena, c->operands.at[i]);
        status = describe(c, &client, &output);
    }
    sheaf_http_free(client.http);
    return sheaf_output_close(&output, status, &c->error);
}
