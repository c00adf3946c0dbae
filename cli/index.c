#include "cli/index.h"

#include "store/history/history.h"

sheaf_status cli_open_index(cli *c, sheaf_index_mode mode, unsigned parts, sheaf_index **index)
{
    sheaf_status status = sheaf_index_open(c->store, mode, &c->reporter, index, &c->error);
    if (status || !*index)
        return status;
    cli_progress progress = cli_progress_begin("changes indexed");
    status = sheaf_index_update(
        *index, parts,
        (sheaf_index_progress){progress.is_wanted ? cli_progress_show : NULL, &progress},
        &c->error);
    return status;
}

void cli_keep_index_current(cli *c)
{
    cli_progress progress = cli_progress_begin("changes indexed");
    sheaf_index_keep_current(c->store, &c->reporter,
                             (sheaf_index_progress){cli_progress_show, &progress});
}

bool cli_warn_of_index_lag(cli *c)
{
    sheaf_index *index = NULL;
    sheaf_error error = {0};
    bool is_broken = sheaf_index_open(c->store, SHEAF_INDEX_READ, NULL, &index, &error);
    int64_t lag = index ? sheaf_index_lag(index, sheaf_index_parts(index)) : 0;
    if (is_broken)
        sheaf_warn(&c->reporter, "%s", sheaf_error_text(&error, &c->reporter));
    if (lag)
        sheaf_warn(
            &c->reporter,
            "the index is %lld change%s behind the store; unless a command is at work, run `sheaf index`",
            (long long)lag, sheaf_plural(lag));
    const char *purged = sheaf_store_unfinished_purge(c->store, &c->arena);
    if (purged)
        sheaf_warn(
            &c->reporter,
            "traces of %s may be left in the files; unless its purge is under way, run that again",
            purged);
    sheaf_index_close(index);
    sheaf_error_clear(&error);
    return is_broken || lag || purged;
}

static sheaf_status run(cli *c)
{
    static const struct {
        const char *name, *title, *unit;
    } parts[] = {{"search", "search", "document"}, {"sparql", "SPARQL", "statement"}};
    const char *only = cli_value(c, "only");
    unsigned wanted = 0;
    for (unsigned i = 0; i < SHEAF_COUNT(parts); i++)
        wanted |= (unsigned)(!only || sheaf_equal(only, parts[i].name)) << i;
    if (!wanted)
        return sheaf_fail(&c->error, SHEAF_USAGE, "--only takes search or sparql, not \"%s\"",
                          only);
    sheaf_index *index = NULL;
    sheaf_status status = cli_open_store(c, SHEAF_STORE_READ);
    if (!status)
        status = cli_open_index(
            c, cli_value(c, "rebuild") ? SHEAF_INDEX_REBUILD : SHEAF_INDEX_BUILD, wanted, &index);
    for (unsigned i = 0; i < SHEAF_COUNT(parts) && !status; i++) {
        int64_t count = 0;
        if (wanted & 1U << i && !(status = sheaf_index_count(index, 1U << i, &count, &c->error)))
            cli_say("the %s index is current, with %lld %s%s", parts[i].title, (long long)count,
                    parts[i].unit, sheaf_plural(count));
    }
    sheaf_index_close(index);
    return status;
}

const cli_command cli_index = {
    .name = "index",
    .operands = "",
    .summary = "build the indexes for search and SPARQL",
    .description =
        "Builds the indexes, or finishes what was interrupted. They lie in one file beside\n"
        "the store, with \"-index\" added to its name. From then on each write keeps them\n"
        "current. The file holds nothing that the store does not, so it may be deleted.",
    .examples = "sheaf index\n"
                "sheaf index --rebuild --only search",
    .options = (const cli_option[]){{"only", "PART", "build only search or sparql", 0},
                                    {"rebuild", NULL, "delete the file first", 0},
                                    {0}},
    .run = run,
};
