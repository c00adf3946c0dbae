/* Checking a Resource Map, or an OAI-PMH repository and its maps. */
#include "base/iri.h"
#include "harvester/audit.h"
#include "net/addresses.h"
#include "ops/read/read.h"

typedef struct {
    sheaf_op *op;
    sheaf_validation validation;
    bool is_repository;
    int64_t errors, warnings;
    sheaf_status status; /* of giving the rows */
    sheaf_error error;   /* likewise */
} checking;

static void add_finding(void *context, const sheaf_finding *finding)
{
    checking *c = context;
    const sheaf_rule *rule = finding->rule;
    ++*(rule->is_error ? &c->errors : &c->warnings);
    const sheaf_listener *listener = &c->op->listener;
    if (c->status || !listener->row)
        return;
    json_t *iris = json_array();
    for (size_t i = 0; i < SHEAF_COUNT(finding->iris) && finding->iris[i]; i++)
        json_array_append_new(iris, sheaf_json_text(finding->iris[i]));
    json_t *row = json_pack("{ss ss ss so so so}", "severity", rule->is_error ? "error" : "warning",
                            "rule", rule->name, "section", rule->section, "message",
                            sheaf_json_text(finding->message), "place",
                            sheaf_json_text(c->validation.where), "iris", iris);
    /* Not sheaf_op_add_row(), since the checks go on and may overwrite the operation's error. */
    c->status = listener->row(listener->context, row, &c->error);
}

/* What answers at an address tells whether it is a map or a repository. */
static sheaf_status check_map_or_repository(checking *c, const char *url, int64_t max_pages)
{
    sheaf_validation *v = &c->validation;
    sheaf_status status = sheaf_validate_url(v, url, &c->op->error);
    if (!status || status == SHEAF_NETWORK || v->maps)
        return status;
    sheaf_error error = {0};
    sheaf_status audited = sheaf_audit(v, url, max_pages, &error);
    c->is_repository = audited != SHEAF_NOT_FOUND;
    if (c->is_repository)
        status = audited ? sheaf_fail_from(&c->op->error, audited, &error) : SHEAF_OK;
    sheaf_error_clear(&error);
    return status;
}

static sheaf_status check_url(checking *c, const sheaf_validate_request *request)
{
    sheaf_op *op = c->op;
    sheaf_validation *v = &c->validation;
    const char *url = request->target;
    sheaf_http_options http;
    sheaf_status status = sheaf_op_check_url(op, &url);
    if (!status)
        status = sheaf_op_http_options(op, &request->network, &http);
    if (status)
        return status;
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow_all(&hosts, &request->network.hosts);
    sheaf_hosts_allow_url(&hosts, url);
    v->base = sheaf_iri_without_credentials(&op->arena, url);
    v->fetcher.http = sheaf_http_new(&http);
    v->fetcher.request = (sheaf_http_request){.retries = request->network.retries,
                                              .hosts = &hosts,
                                              .only_public = !sheaf_reach_of(url).has_internal,
                                              .named_url = url,
                                              .is_cancelled = op->is_cancelled};
    status = check_map_or_repository(c, url, request->max_pages);
    sheaf_http_free(v->fetcher.http);
    sheaf_hosts_free(&hosts);
    return status;
}

static void summarise(const checking *c, sheaf_result *result)
{
    int64_t maps = c->validation.maps;
    result->has_failures = c->errors > 0;
    sheaf_result_set_json(result,
                          json_pack("{sI sI sI}", "maps", (json_int_t)maps, "errors",
                                    (json_int_t)c->errors, "warnings", (json_int_t)c->warnings));
    sheaf_result_say(result, "checked %s%lld map%s: %lld error%s, %lld warning%s",
                     c->is_repository ? "the repository and " : "", (long long)maps,
                     sheaf_plural(maps), (long long)c->errors, sheaf_plural(c->errors),
                     (long long)c->warnings, sheaf_plural(c->warnings));
}

sheaf_status sheaf_op_validate(sheaf_op *op, const sheaf_validate_request *request,
                               sheaf_result *result)
{
    checking c = {.op = op};
    c.validation = (sheaf_validation){
        .findings = {add_finding, &c},
        .fetcher = {.contexts = request->network.contexts, .reporter = op->reporter}};
    sheaf_status status;
    if (sheaf_is_url_target(request->target)) {
        status = check_url(&c, request);
    } else {
        c.validation.base = sheaf_op_base_of_file(op, request->base, request->target);
        status = sheaf_validate_file(&c.validation, request->target, &op->error);
    }
    if (!status && c.status)
        status = sheaf_fail_from(&op->error, c.status, &c.error);
    sheaf_error_clear(&c.error);
    summarise(&c, result);
    return sheaf_op_outcome(op, status);
}
