#include "base/iri.h"
#include "cli/rows.h"
#include "harvester/request.h"
#include "pipeline/sources/sources.h"
#include "store/items/graphs.h"
#include "store/items/withheld.h"

json_t *cli_describe_source(sheaf_store *store, const sheaf_source *source)
{
    sheaf_scope_counts counts = sheaf_store_counts(store, source->id);
    sheaf_withheld_counts withheld = sheaf_store_count_withheld(store, source->id);
    return json_pack("{ss ss sI sI so sb sI sI}", "name", source->name, "kind", source->kind,
                     "items", (json_int_t)(counts.items - counts.deleted), "deleted",
                     (json_int_t)(counts.deleted - withheld.once_public), "url",
                     sheaf_json_text(source->url), "mirror", source->mirror, "graphs",
                     (json_int_t)sheaf_store_count_graphs(store, source->id), "withheld",
                     (json_int_t)withheld.all);
}

sheaf_status cli_print_sources(cli *c, sheaf_output *output, const char *const *columns,
                               json_t *(*describe)(sheaf_store *store, const sheaf_source *source))
{
    cli_rows rows = cli_rows_begin(c, output, columns);
    int64_t only;
    sheaf_status status = cli_source_id(c, &only);
    sheaf_ids all = only ? (sheaf_ids){&only, 1} : sheaf_store_sources(c->store);
    for (size_t i = 0; i < all.count && !status; i++) {
        const sheaf_source *source = sheaf_store_source(c->store, all.at[i]);
        if (source && !source->removed)
            status = cli_rows_add(&rows, describe(c->store, source), &c->error);
    }
    cli_rows_end(&rows, "");
    return status;
}

static sheaf_status print_sources(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"name", "kind", "items", "deleted", "url", NULL};
    return cli_print_sources(c, output, columns, cli_describe_source);
}

static sheaf_status run_ls(cli *c)
{
    return cli_print_from_store(c, print_sources);
}

/* Starts a transaction, which the caller ends if this succeeds. */
static sheaf_status begin_on_source(cli *c, const sheaf_source **source)
{
    sheaf_status status = cli_open_store(c, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_store_begin_write(c->store);
    status = sheaf_source_find(c->store, c->operands.at[0], source, &c->error);
    if (status && sheaf_store_end(c->store, status, &c->error) == SHEAF_STORE)
        return SHEAF_STORE;
    return status;
}

static sheaf_status run_set_url(cli *c)
{
    const char *url = c->operands.at[1];
    if (cli_url(c, &url))
        return SHEAF_USAGE;
    const sheaf_source *source;
    sheaf_status status = begin_on_source(c, &source);
    if (status)
        return status;
    status = sheaf_source_check_movable(c->store, source, &c->error);
    if (status)
        return sheaf_store_end(c->store, status, &c->error);
    sheaf_source moved = *source;
    moved.alias = NULL;
    if (sheaf_equal(moved.kind, SHEAF_SOURCE_FILE))
        moved.kind = SHEAF_SOURCE_OAI;
    moved.url = sheaf_iri_without_credentials(&c->arena, sheaf_equal(moved.kind, SHEAF_SOURCE_OAI)
                                                             ? sheaf_request_base(&c->arena, url)
                                                             : url);
    if (!sheaf_same(moved.url, source->url))
        sheaf_store_save_source(c->store, &moved);
    return sheaf_store_end(c->store, SHEAF_OK, &c->error);
}

static sheaf_status run_remove(cli *c)
{
    const sheaf_source *source;
    sheaf_status status = begin_on_source(c, &source);
    if (status)
        return status;
    int64_t deleted = 0;
    status = sheaf_store_end(c->store, sheaf_source_remove(c->store, source, &deleted, &c->error),
                             &c->error);
    if (!status)
        cli_say("removed the source %s, and deleted %lld item%s", source->name, (long long)deleted,
                sheaf_plural(deleted));
    return status;
}

const cli_command cli_source_ls = {
    .name = "source ls",
    .operands = "",
    .summary = "list the sources that items came from",
    .description =
        "Lists each source: its name, its kind (such as file, oai or crawl), its live\nitems, its deleted items and its URL.",
    .examples = "sheaf source ls",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, {0}},
    .run = run_ls,
};

const cli_command cli_source_set_url = {
    .name = "source set-url",
    .operands = "NAME URL",
    .fewest = 2,
    .most = 2,
    .summary = "record that a source has moved",
    .description =
        "Gives a source a new address. Its name, and so its items' identifiers, stay, and\na harvest or crawl of the new address updates the same items. Of the sources of\nfiles, only one of saved OAI-PMH responses can be given an address.",
    .examples = "sheaf source set-url library https://repository.example.org/server/oai",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_set_url,
};

const cli_command cli_source_remove = {
    .name = "source remove",
    .operands = "NAME",
    .fewest = 1,
    .most = 1,
    .summary = "delete a source and its items",
    .description =
        "Deletes a source and every item from it. The items leave tombstones, so that\nharvesters of this hub learn of it.",
    .examples = "sheaf source remove library",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_remove,
};
