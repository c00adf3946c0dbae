#include "cli/index.h"

#include "cli/progress.h"

static void show_progress(void *progress, int64_t done, int64_t left)
{
    cli_progress_show(progress, done, left);
}

sheaf_status cli_open_index(cli *c, sheaf_index_mode mode, sheaf_index **index)
{
    sheaf_status status = sheaf_index_open(c->store, mode, &c->reporter, index, &c->error);
    if (status || !*index)
        return status;
    cli_progress progress = cli_progress_begin("changes indexed");
    status = sheaf_index_update(
        *index, (sheaf_index_progress){progress.is_wanted ? show_progress : NULL, &progress},
        &c->error);
    cli_progress_clear(&progress);
    return status;
}

void cli_keep_index_current(cli *c)
{
    sheaf_index *index = NULL;
    if (cli_open_index(c, SHEAF_INDEX_IF_BUILT, &index))
        sheaf_warn(&c->reporter, "the search index is behind the store: %s", c->error.message);
    sheaf_index_close(index);
}

static sheaf_status run(cli *c)
{
    sheaf_index *index = NULL;
    int64_t documents = 0;
    sheaf_status status = cli_open_store(c, SHEAF_STORE_READ);
    if (!status)
        status = cli_open_index(
            c, cli_value(c, "rebuild") ? SHEAF_INDEX_REBUILD : SHEAF_INDEX_BUILD, &index);
    if (!status)
        status = sheaf_index_count(index, &documents, &c->error);
    if (!status)
        cli_say("the search index is current, with %lld document%s", (long long)documents,
                sheaf_plural(documents));
    sheaf_index_close(index);
    return status;
}

const cli_command cli_index = {
    .name = "index",
    .operands = "",
    .summary = "build the search index",
    .description =
        "Builds the search index, or finishes one that was interrupted. It lies beside the\n"
        "store, with \"-index\" added to its name. From then on each write keeps it current.\n"
        "It holds nothing that the store does not, so it may be deleted.",
    .examples = "sheaf index\n"
                "sheaf index --rebuild",
    .options = (const cli_option[]){{"rebuild", NULL, "delete it first", 0}, {0}},
    .run = run,
};
