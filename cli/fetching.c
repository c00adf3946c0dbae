/* The frame of a job on the network: its options, its outcomes and its export. */
#include "base/iri.h"
#include "cli/gather.h"
#include "hub/settings.h"

#include <errno.h>
#include <unistd.h>

sheaf_status cli_ca_file(cli *c, const char **path)
{
    *path = cli_value(c, "ca-file");
    return *path && access(*path, R_OK) != 0
               ? sheaf_fail(&c->error, SHEAF_IO, "%s: cannot read: %s", *path, strerror(errno))
               : SHEAF_OK;
}

static sheaf_status read_options(cli *c, cli_fetching *job)
{
    int64_t retries = SHEAF_USUAL_RETRIES;
    job->http.timeout = SHEAF_USUAL_TIMEOUT;
    job->http.reporter = &c->reporter;
    sheaf_status status = cli_check_names(c);
    if (!status && !job->only_asks)
        status = cli_syntax(c, &job->export.syntax);
    if (!status && cli_value(c, "as") && cli_value(c, "json") && !cli_output_path(c))
        status = sheaf_fail(&c->error, SHEAF_USAGE,
                            "the summary of --json would be mixed with the records; give -o FILE");
    if (!status)
        status = cli_number(c, "retries", 0, &retries);
    if (!status)
        status = cli_seconds(c, "timeout", &job->http.timeout);
    if (!status)
        status = cli_contexts(c, &job->contexts);
    if (!status)
        status = cli_ca_file(c, &job->http.ca_file);
    for (size_t i = 0; i < c->operands.count && !job->has_no_urls && !status; i++)
        status = cli_url(c, &c->operands.at[i]);
    for (size_t i = 0; i < c->given.count; i++)
        if (sheaf_equal(c->given.at[i].name, "allow-host"))
            sheaf_hosts_allow(&job->hosts, c->given.at[i].value);
    job->retries = (int)retries;
    return status;
}

static sheaf_status open_store(cli *c, cli_fetching *job)
{
    sheaf_status status = SHEAF_OK;
    if (!job->only_asks)
        status = cli_open_store(c, c->operands.count && !job->has_no_urls ? SHEAF_STORE_CREATE
                                                                          : SHEAF_STORE_WRITE);
    else if (access(c->store_path, F_OK) == 0)
        status = cli_open_store(c, SHEAF_STORE_READ);
    if (c->store)
        sheaf_store_begin_read(c->store);
    job->http.contact = sheaf_arena_text(&c->arena, sheaf_setting_value(c->store, "admin-email"));
    return c->store ? sheaf_store_end(c->store, status, &c->error) : status;
}

sheaf_status cli_fetching_note(cli *c, cli_fetching *job, const char *url, sheaf_buf *source,
                               const sheaf_tally *tally, const char *failure)
{
    const char *name = sheaf_arena_take(&c->arena, source);
    if (failure) {
        cli_say("%s", failure);
        c->has_failed = true;
    }
    if (!*name)
        return SHEAF_OK;
    sheaf_table_add(&job->sources, sheaf_str_of(name), NULL);
    return cli_summarise(c, sheaf_iri_without_credentials(&c->arena, url), name, tally);
}

static sheaf_status export_sources(cli *c, cli_fetching *job)
{
    sheaf_export *export = &job->export;
    export->source_count = sheaf_table_count(&job->sources);
    /* A file that looks whole must be whole. */
    if (c->has_failed || !export->source_count)
        return sheaf_fail(
            &c->error, SHEAF_NETWORK,
            "nothing is exported, since the %s did not finish; `sheaf export` writes what the store has",
            c->command->name);
    export->sources = sheaf_arena_alloc(&c->arena, export->source_count * sizeof *export->sources);
    for (uint32_t i = 0; i < export->source_count; i++)
        export->sources[i] = sheaf_table_key(&job->sources, i + 1).at;
    return cli_write_export(c, export);
}

sheaf_status cli_fetching_run(cli *c, cli_fetching *job,
                              sheaf_status (*work)(cli *c, cli_fetching *job))
{
    sheaf_status status = read_options(c, job);
    if (!status)
        status = open_store(c, job);
    if (!status)
        status = work(c, job);
    if (!status && !job->only_asks && (cli_value(c, "output") || cli_value(c, "as")))
        status = export_sources(c, job);
    sheaf_hosts_free(&job->hosts);
    sheaf_table_free(&job->sources);
    return status;
}
