/* `source ls`, `source set-url` and `source remove` */
#include "cli/cli.h"
#include "ops/sources/sources.h"

static sheaf_status run_ls(cli *c)
{
    static const char *const columns[] = {"name", "kind", "items", "deleted", "url", NULL};
    sheaf_status status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_list_sources(&c->op));
}

static sheaf_status run_set_url(cli *c)
{
    sheaf_set_url_request request = {.name = c->operands.at[0], .url = c->operands.at[1]};
    return sheaf_op_set_source_url(&c->op, &request, &c->result);
}

static sheaf_status run_remove(cli *c)
{
    return sheaf_op_remove_source(&c->op, c->operands.at[0], &c->result);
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
