#include "cli/gather.h"

#include "base/iri.h"
#include "base/json.h"
#include "oai/protocol.h"
#include "pipeline/sources.h"

sheaf_status cli_check_names(cli *c)
{
    const char *source = cli_value(c, "source");
    const char *format = cli_value(c, "format");
    if (format && !sheaf_oai_is_prefix(format))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--format takes a metadataPrefix, such as oai_dc, not \"%s\"", format);
    return source ? sheaf_source_check_name(source, &c->error) : SHEAF_OK;
}

sheaf_status cli_summarise(cli *c, const char *from, const char *source, const sheaf_tally *tally)
{
    long long added = tally->of[SHEAF_NEW];
    long long changed = tally->of[SHEAF_CHANGED];
    long long unchanged = tally->of[SHEAF_UNCHANGED];
    long long deleted = tally->of[SHEAF_DELETED];
    long long set_aside = tally->set_aside;
    c->has_set_aside |= set_aside > 0;
    cli_say("%s: %lld new, %lld changed, %lld unchanged, %lld deleted, %lld set aside (source %s)",
            from, added, changed, unchanged, deleted, set_aside, source);
    if (!cli_value(c, "json"))
        return SHEAF_OK;
    sheaf_output output;
    sheaf_status status = sheaf_output_open(&output, NULL, &c->error);
    if (status)
        return status;
    sheaf_json_write(&output.pending,
                     json_pack("{so ss sI sI sI sI sI}", "from", sheaf_json_text(from), "source",
                               source, "new", added, "changed", changed, "unchanged", unchanged,
                               "deleted", deleted, "set_aside", set_aside));
    sheaf_buf_char(&output.pending, '\n');
    return sheaf_output_close(&output, status, &c->error);
}

sheaf_status cli_syntax(cli *c, const sheaf_export_syntax **syntax)
{
    const char *named = cli_value(c, "as");
    const char *path = cli_value(c, "output");
    const char *dot = path ? strrchr(path, '.') : NULL;
    const char *ending = dot && !strchr(dot, '/') ? dot + 1 : "nt";
    *syntax = sheaf_export_syntax_named(named ? named : ending);
    if (*syntax)
        return SHEAF_OK;
    if (named)
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--as takes one of " SHEAF_EXPORT_SYNTAX_NAMES ", not \"%s\"", named);
    return sheaf_fail(
        &c->error, SHEAF_USAGE,
        "the ending of %s names no syntax; give --as with one of " SHEAF_EXPORT_SYNTAX_NAMES, path);
}

sheaf_status cli_write_export(cli *c, sheaf_export *export)
{
    sheaf_output output;
    sheaf_status status = cli_open_output(c, &output);
    if (status)
        return status;
    export->reporter = &c->reporter;
    return sheaf_output_close(&output, sheaf_export_run(export, c->store, &output, &c->error),
                              &c->error);
}

static sheaf_status prepare(cli *c, cli_fetching *job)
{
    int64_t retries = 3;
    sheaf_http_options options = {.timeout = 120, .delay = job->delay, .reporter = &c->reporter};
    sheaf_status status = cli_check_names(c);
    if (!status)
        status = cli_number(c, "retries", 0, &retries);
    if (!status)
        status = cli_seconds(c, "timeout", &options.timeout);
    for (size_t i = 0; i < c->operands.count && !status; i++)
        if (!sheaf_iri_is_web(c->operands.at[i]))
            status = sheaf_fail(&c->error, SHEAF_USAGE,
                                "\"%s\" is no URL: it must start with http:// or https://",
                                c->operands.at[i]);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_CREATE);
    if (status)
        return status;
    for (size_t i = 0; i < c->given.count; i++)
        if (sheaf_equal(c->given.at[i].name, "allow-host"))
            sheaf_hosts_allow(&job->hosts, c->given.at[i].value);
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_hosts_allow_url(&job->hosts, c->operands.at[i]);
    job->retries = (int)retries;
    job->http = sheaf_http_new(&options);
    return SHEAF_OK;
}

static sheaf_status gather_one(cli *c, cli_fetching *job, cli_gatherer *gather, const char *given,
                               sheaf_export *export)
{
    const char *url = sheaf_iri_resolve(&c->arena, NULL, sheaf_str_of(given));
    sheaf_tally tally = {0};
    sheaf_buf name = {0};
    if (gather(c, job, url, &tally, &name))
        cli_report(c);
    const char *source = sheaf_arena_take(&c->arena, &name);
    if (!*source)
        return SHEAF_OK;
    bool is_known = false;
    for (size_t i = 0; i < export->source_count; i++)
        is_known |= sheaf_equal(export->sources[i], source);
    if (!is_known)
        export->sources[export->source_count++] = source;
    return cli_summarise(c, sheaf_iri_without_credentials(&c->arena, url), source, &tally);
}

sheaf_status cli_gather(cli *c, cli_fetching *job, cli_gatherer *gather)
{
    sheaf_export export = {.format = job->format,
                           .sources =
                               sheaf_arena_alloc(&c->arena, c->operands.count * sizeof(char *))};
    sheaf_status status = cli_syntax(c, &export.syntax);
    if (!status)
        status = prepare(c, job);
    for (size_t i = 0; i < c->operands.count && !status; i++)
        status = gather_one(c, job, gather, c->operands.at[i], &export);
    sheaf_http_free(job->http);
    sheaf_hosts_free(&job->hosts);
    if (status || !(cli_value(c, "output") || cli_value(c, "as")))
        return status;
    /* A file that looks whole must be whole. */
    if (c->has_failed || !export.source_count)
        return sheaf_fail(
            &c->error, SHEAF_NETWORK,
            "nothing is exported, since the %s did not finish; `sheaf export` writes what the store has",
            c->command->name);
    return cli_write_export(c, &export);
}
