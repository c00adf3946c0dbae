/* `log` and `diff` */
#include "base/decompress.h"
#include "cli/history/change_set.h"
#include "cli/read/export.h"

enum {
    LINES_ON_A_TERMINAL = 30
};

static sheaf_status run_log(cli *c)
{
    static const char *const columns[] = {"id",      "time",    "actor",  "command", "new",
                                          "changed", "deleted", "reason", NULL};
    if (cli_has(c, "source") && !c->operands.count)
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "--source tells where to look for an IDENTIFIER");
    sheaf_log_request request = {.item = cli_item(c, c->operands.count ? c->operands.at[0] : NULL),
                                 .limit = cli_row_style_of(c) == CLI_ALIGNED ? LINES_ON_A_TERMINAL
                                                                             : INT64_MAX};
    sheaf_status status = cli_number(c, "limit", 1, &request.limit);
    if (!status)
        status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_log(&c->op, &request));
}

/* Set `*rdf` if the difference is to be written as RDF. */
static sheaf_status choose_rdf(cli *c, const sheaf_rdf_form **rdf)
{
    const char *path = cli_value(c, "output");
    if (!cli_has(c, "as") && !(path && sheaf_file_ends_in(path, "nt nq ttl rdf jsonld")))
        return SHEAF_OK;
    const sheaf_export_syntax *syntax;
    sheaf_status status = cli_export_syntax(c, &syntax);
    if (status)
        return status;
    if (cli_has(c, "json"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "give --json or a syntax of RDF, not both");
    *rdf = syntax->rdf;
    return *rdf ? SHEAF_OK
                : sheaf_fail(&c->op.error, SHEAF_USAGE, "--as takes nt, nq, ttl, rdf or jsonld");
}

static sheaf_status run_diff(cli *c)
{
    if (cli_has(c, "source") && !cli_has(c, "item"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--source tells where to look for an --item");
    sheaf_diff_request request = {.first = SHEAF_LATEST_CHANGE_SET,
                                  .last = SHEAF_LATEST_CHANGE_SET,
                                  .item = cli_item(c, cli_value(c, "item")),
                                  .output = cli_has(c, "json") ? NULL : &c->output,
                                  .is_for_terminal = cli_prints_to_terminal(c)};
    size_t count = c->operands.count;
    if (choose_rdf(c, &request.rdf) ||
        (count && (cli_change_set(c, c->operands.at[0], &request.first) ||
                   cli_change_set(c, c->operands.at[count - 1], &request.last))))
        return SHEAF_USAGE;
    /* Only --json has rows, so text needs no columns. */
    sheaf_status status = cli_open_rows(c, (const char *const[]){NULL});
    return status ? status : cli_close_rows(c, sheaf_op_diff(&c->op, &request));
}

const cli_command cli_log = {
    .name = "log",
    .operands = "[IDENTIFIER]",
    .most = 1,
    .summary = "list the change sets, or those of one item",
    .description =
        "Lists change sets, the latest first: number, time, actor, command, how many items\n"
        "were new, changed and deleted, and the reason that --message gave.",
    .examples = "sheaf log --limit 5\n"
                "sheaf log oai:hub.example.org:tides --json",
    .options = (const cli_option[]){{"limit", "N", "show at most N (default on a terminal: 30)", 0},
                                    CLI_OPTION_AMONG,
                                    CLI_OPTION_JSON,
                                    CLI_OPTION_OUTPUT,
                                    {0}},
    .run = run_log,
};

const cli_command cli_diff = {
    .name = "diff",
    .operands = "[CHANGE-SET [LAST]]",
    .most = 2,
    .summary = "show the statements that change sets added and removed",
    .description =
        "Shows what a change set, or all from it to LAST, did to each map and named graph.\n"
        "The default is the latest, or with --item that item's latest. With --as, the result\n"
        "is RDF in the Talis Changeset vocabulary.",
    .examples = "sheaf diff 12\n"
                "sheaf diff --item tides --as ttl",
    .options = (const cli_option[]){{"item", "IDENTIFIER", "only this item", 0},
                                    {"as", "SYNTAX", "nt, nq, ttl, rdf or jsonld", 0},
                                    CLI_OPTION_AMONG,
                                    CLI_OPTION_JSON,
                                    CLI_OPTION_OUTPUT,
                                    {0}},
    .run = run_diff,
};
