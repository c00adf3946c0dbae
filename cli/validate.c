#include "base/iri.h"
#include "cli/gather.h"
#include "cli/rows.h"
#include "harvester/audit.h"
#include "net/addresses.h"

/* Past this many findings of one rule, the rest are only counted. */
enum {
    MOST_OF_A_RULE = 100
};

typedef struct {
    cli *c;
    sheaf_validation validation;
    int64_t max_pages;
    bool is_repository;
    cli_rows rows;
    sheaf_status status; /* of the output */
    sheaf_error error;
    sheaf_table rules;
    SHEAF_VEC(int64_t) counts; /* by rule */
    int64_t errors, warnings, unshown;
} report;

static void add_finding(void *context, const sheaf_finding *finding)
{
    report *r = context;
    const sheaf_rule *rule = finding->rule;
    ++*(rule->is_error ? &r->errors : &r->warnings);
    uint32_t number = sheaf_table_add(&r->rules, sheaf_str_of(rule->name), NULL);
    if (number > r->counts.count)
        sheaf_vec_push(&r->counts, 0);
    bool is_shown = ++r->counts.at[number - 1] <= MOST_OF_A_RULE || r->rows.is_json;
    r->unshown += !is_shown;
    if (!is_shown || r->status)
        return;
    json_t *iris = json_array();
    for (size_t i = 0; i < SHEAF_COUNT(finding->iris) && finding->iris[i]; i++)
        json_array_append_new(iris, sheaf_json_text(finding->iris[i]));
    r->status =
        cli_rows_add(&r->rows,
                     json_pack("{ss ss ss so so so}", "severity",
                               rule->is_error ? "error" : "warning", "rule", rule->name, "section",
                               rule->section, "message", sheaf_json_text(finding->message), "place",
                               sheaf_json_text(r->validation.where), "iris", iris),
                     &r->error);
}

/* What answers at an address tells whether it is a map or a repository. */
static sheaf_status validate_url(cli *c, cli_fetching *job)
{
    report *r = job->context;
    sheaf_validation *v = &r->validation;
    const char *url = c->operands.at[0];
    sheaf_hosts_allow_url(&job->hosts, url);
    v->base = sheaf_iri_without_credentials(&c->arena, url);
    v->fetcher.http = sheaf_http_new(&job->http);
    v->fetcher.request = (sheaf_http_request){.retries = job->retries,
                                              .hosts = &job->hosts,
                                              .only_public = !sheaf_reach_of(url).has_inner,
                                              .named_url = url};
    sheaf_status status = sheaf_validate_url(v, url, &c->error);
    if (status && status != SHEAF_NETWORK && !v->maps) {
        sheaf_error error = {0};
        sheaf_status audited = sheaf_audit(v, url, r->max_pages, &error);
        r->is_repository = audited != SHEAF_NOT_FOUND;
        if (r->is_repository)
            status = audited ? sheaf_fail_from(&c->error, audited, &error) : SHEAF_OK;
        sheaf_error_clear(&error);
    }
    sheaf_http_free(v->fetcher.http);
    return status;
}

static sheaf_status validate(report *r)
{
    cli *c = r->c;
    sheaf_validation *v = &r->validation;
    const char *target = c->operands.at[0];
    if (strstr(target, "://"))
        return cli_fetching_run(c, &(cli_fetching){.only_asks = true, .context = r}, validate_url);
    if (!v->base)
        v->base = sheaf_iri_of_path(&c->arena, target);
    if (!v->base)
        v->base = "file:///dev/stdin";
    return sheaf_validate_file(v, target, &c->error);
}

static void summarise(const report *r)
{
    int64_t maps = r->validation.maps;
    cli_say("checked %s%lld map%s: %lld error%s, %lld warning%s%s",
            r->is_repository ? "the repository and " : "", (long long)maps, sheaf_plural(maps),
            (long long)r->errors, sheaf_plural(r->errors), (long long)r->warnings,
            sheaf_plural(r->warnings), r->unshown ? " (--json shows them all)" : "");
}

static sheaf_status run(cli *c)
{
    static const char *const columns[] = {"severity", "rule", "section", "message", "place", NULL};
    report r = {.c = c, .max_pages = INT64_MAX};
    r.validation =
        (sheaf_validation){.findings = {add_finding, &r}, .fetcher.reporter = &c->reporter};
    sheaf_output output;
    sheaf_status status = cli_iri(c, "base", &r.validation.base);
    if (!status)
        status = cli_contexts(c, &r.validation.fetcher.contexts);
    if (!status)
        status = cli_number(c, "max-pages", 1, &r.max_pages);
    if (!status)
        status = cli_open_output(c, &output);
    if (status)
        return status;
    r.rows = cli_rows_begin(c, &output, columns);
    r.rows.is_aligned = false; /* messages are too long for that */
    sheaf_buf_clear(&r.rows.held);
    status = validate(&r);
    cli_rows_end(&r.rows, "");
    /* What was found before a failure still stands. */
    bool is_worth_keeping = !status || r.rows.count;
    r.status = sheaf_output_close(&output, is_worth_keeping ? r.status : status, &r.error);
    if (!status && r.status)
        status = sheaf_fail_from(&c->error, r.status, &r.error);
    if (!status)
        summarise(&r);
    c->has_failed = r.errors > 0;
    sheaf_error_clear(&r.error);
    sheaf_table_free(&r.rules);
    sheaf_vec_free(&r.counts);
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
