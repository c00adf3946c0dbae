/* `index`, `backup`, `restore` and `check` */
#include "cli/cli.h"
#include "ops/admin/admin.h"

static sheaf_status run_index(cli *c)
{
    const char *only = cli_value(c, "only");
    sheaf_index_request request = {.parts = !only                         ? SHEAF_INDEX_ALL
                                            : sheaf_equal(only, "search") ? SHEAF_INDEX_SEARCH
                                            : sheaf_equal(only, "sparql") ? SHEAF_INDEX_QUADS
                                                                          : 0,
                                   .rebuilds = cli_has(c, "rebuild")};
    if (!request.parts)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--only takes search or sparql, not \"%s\"",
                          only);
    return sheaf_op_build_index(&c->op, &request, &c->result);
}

static sheaf_status run_backup(cli *c)
{
    return sheaf_op_back_up(&c->op, c->operands.at[0], &c->result);
}

static sheaf_status run_restore(cli *c)
{
    return sheaf_op_restore(&c->op, c->operands.at[0], &c->result);
}

static sheaf_status run_check(cli *c)
{
    static const char *const columns[] = {"rule", "problem", NULL};
    sheaf_status status = cli_open_rows(c, columns);
    if (status)
        return status;
    status = sheaf_op_check(&c->op, &c->result);
    if (!c->rows.count)
        sheaf_buf_clear(&c->rows.held); /* or a heading would stand alone */
    return cli_close_rows(c, status);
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
    .run = run_index,
};

const cli_command cli_backup = {
    .name = "backup",
    .operands = "FILE",
    .fewest = 1,
    .most = 1,
    .summary = "copy the store, even while it is served and written",
    .description =
        "Copies the store as it is at one moment. FILE is replaced whole or not at all,\n"
        "and is a store itself. Readers and writers go on meanwhile.",
    .examples = "sheaf backup /var/backups/hub.db\n"
                "sheaf check --db /var/backups/hub.db",
    .run = run_backup,
};

const cli_command cli_restore = {
    .name = "restore",
    .operands = "FILE",
    .fewest = 1,
    .most = 1,
    .summary = "replace all that the store holds with a backup",
    .description =
        "Replaces the store's contents with those of FILE, even while it is served. Every\n"
        "live item gets a new datestamp, so that harvesters take it again.",
    .examples = "sheaf restore /var/backups/hub.db",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_restore,
};

const cli_command cli_check = {
    .name = "check",
    .operands = "",
    .summary = "verify the store",
    .description =
        "Verifies SQLite's integrity, sheaf's own invariants and every record's checksum.\n"
        "Prints each problem, and exits with 1 if there is any. It changes nothing, and\n"
        "may run while the store is served and written.",
    .examples = "sheaf check\n"
                "sheaf check --db /var/backups/hub.db --json",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, {0}},
    .run = run_check,
};
