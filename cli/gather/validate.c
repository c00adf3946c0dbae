/* `validate` */
#include "cli/gather/network.h"
#include "ops/read/read.h"

/* Past this many findings of one rule, text leaves the rest out. */
enum {
    MOST_OF_A_RULE = 100
};

typedef struct {
    cli *c;
    json_t *counts; /* of the findings, by rule */
    bool has_left_out;
} findings;

static sheaf_status print_finding(void *context, json_t *row, sheaf_error *error)
{
    findings *f = context;
    const char *rule = sheaf_json_string(row, "rule");
    json_int_t count = json_integer_value(json_object_get(f->counts, rule)) + 1;
    json_object_set_new(f->counts, rule, json_integer(count));
    if (count <= MOST_OF_A_RULE || f->c->rows.style == CLI_JSON)
        return cli_print_row(f->c, row, error);
    f->has_left_out = true;
    json_decref(row);
    return SHEAF_OK;
}

static sheaf_status validate(cli *c, const sheaf_validate_request *request)
{
    static const char *const columns[] = {"severity", "rule", "section", "message", "place", NULL};
    sheaf_status status = cli_open_output(c);
    if (status)
        return status;
    /* The messages are too long to be aligned. */
    c->rows = cli_rows_begin(&c->output, cli_has(c, "json") ? CLI_JSON : CLI_TABS, columns);
    findings f = {.c = c, .counts = json_object()};
    c->op.listener = (sheaf_listener){.row = print_finding, .context = &f};
    status = sheaf_op_validate(&c->op, request, &c->result);
    c->op.listener = cli_listener(c);
    json_decref(f.counts);
    if (f.has_left_out)
        sheaf_result_hint(&c->result, c->op.reporter, SHEAF_HINT_SEE_ALL_FINDINGS, NULL);

    /* What was found before a failure still stands, unless it is the output that has failed. */
    bool is_worth_keeping = !status || (c->rows.count && !ferror(c->output.file));
    cli_end_rows(c);
    sheaf_error error = {0};
    sheaf_status closed =
        sheaf_output_close(&c->output, is_worth_keeping ? SHEAF_OK : status, &error);
    if (!status && closed)
        status = sheaf_fail_from(&c->op.error, closed, &error);
    sheaf_error_clear(&error);
    return status;
}

static sheaf_status run(cli *c)
{
    sheaf_validate_request request = {.target = c->operands.at[0], .max_pages = INT64_MAX};
    sheaf_status status = cli_iri(c, "base", &request.base);
    if (!status)
        status = cli_number(c, "max-pages", 1, &request.max_pages);
    if (!status)
        status = sheaf_is_url_target(request.target) ? cli_network(c, &request.network)
                                                     : cli_contexts(c, &request.network.contexts);
    if (!status)
        status = validate(c, &request);
    sheaf_hosts_free(&request.network.hosts);
    return status;
}

const cli_command cli_validate = {
    .name = "validate",
    .operands = "FILE|URL",
    .fewest = 1,
    .most = 1,
    .summary = "check a Resource Map, or an OAI-PMH repository and its maps",
    .description =
        "Checks a map against the ORE data model, and its chain of proxies. Given an\n"
        "OAI-PMH repository, checks its verbs, errors and paging, and each of its maps.\n"
        "Prints severity, rule, section, message and place for each finding, and exits\n"
        "with 1 if any is an error.",
    .examples = "sheaf validate map.rdf\n"
                "sheaf validate https://hub.example.org/items/tides\n"
                "sheaf validate https://repository.example.org/oai --max-pages 5",
    .options =
        (const cli_option[]){
            {"base", "IRI", "the file's address (default: its file: IRI)", 0},
            {"max-pages", "N", "check no more than N pages of each OAI-PMH list", 0},
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
