/* `import` */
#include "base/recode.h"
#include "cli/gather/gather.h"

/* Print one change of a dry run. In JSON it is a line of its own, as the summaries are. */
static sheaf_status print_change(void *context, json_t *row, sheaf_error *error)
{
    cli *c = context;
    if (!cli_has(c, "json"))
        return cli_print_row(c, row, error);
    cli_put_json(c, row);
    json_decref(row);
    return sheaf_output_drain(&c->output, error);
}

/* The changes come first, so they are written out before the first summary. */
static sheaf_status print_part(void *context, const sheaf_result *part, sheaf_error *error)
{
    cli *c = context;
    sheaf_status status =
        c->output.file && !part->has_failures ? cli_close_output(c, SHEAF_OK) : SHEAF_OK;
    return status ? status : cli_listener(c).part(c, part, error);
}

static sheaf_status try_import(cli *c, const sheaf_import_request *request)
{
    static const char *const columns[] = {"change", "identifier", NULL};
    sheaf_status status = cli_open_output(c);
    if (status)
        return status;
    c->rows = cli_rows_begin(&c->output, CLI_TABS, columns);
    c->op.listener.row = print_change;
    c->op.listener.part = print_part;
    status = sheaf_op_import(&c->op, request, &c->result);
    if (c->output.file) {
        /* With no summary, there is nothing whole to print. */
        sheaf_buf_clear(&c->output.pending);
        status = cli_close_output(c, status);
    }
    return status;
}

static sheaf_status read_aliases(cli *c, sheaf_import_options *options)
{
    sheaf_column_alias *aliases = sheaf_arena_alloc(&c->op.arena, c->given.count * sizeof *aliases);
    options->aliases = aliases;
    for (const cli_given *given = c->given.at; given < c->given.at + c->given.count; given++) {
        const char *equals = strrchr(given->value, '=');
        if (!sheaf_equal(given->name, "map"))
            continue;
        if (!equals || equals == given->value)
            return sheaf_fail(&c->op.error, SHEAF_USAGE,
                              "--map takes COLUMN=NAME, such as 'Author=creator', not \"%s\"",
                              given->value);
        sheaf_column_alias alias = {
            sheaf_arena_copy(&c->op.arena,
                             (sheaf_str){given->value, (size_t)(equals - given->value)}),
            sheaf_arena_copy(&c->op.arena, sheaf_str_trim(sheaf_str_of(equals + 1))), false};
        if (sheaf_column_alias_check(alias, &c->op.error)) {
            sheaf_error_prefix(&c->op.error, "in --map, ");
            return SHEAF_USAGE;
        }
        aliases[options->alias_count++] = alias;
    }
    return SHEAF_OK;
}

static sheaf_status check_usage(cli *c)
{
    sheaf_error *error = &c->op.error;
    bool is_hubzero = cli_has(c, "hubzero");
    const char *encoding = cli_value(c, "encoding");
    for (size_t i = 0; i < c->given.count; i++) {
        const char *name = c->given.at[i].name;
        if (sheaf_among(name, is_hubzero ? "map encoding format mirror base context graph"
                                         : "hub-url table-prefix"))
            return sheaf_fail(error, SHEAF_USAGE, "--%s %s --hubzero", name,
                              is_hubzero ? "does not apply to" : "needs");
    }
    if (is_hubzero == (c->operands.count > 0))
        return sheaf_fail(error, SHEAF_USAGE,
                          is_hubzero ? "import takes files or --hubzero, not both"
                                     : "import needs FILE...");
    if (is_hubzero && !cli_has(c, "hub-url"))
        return sheaf_fail(error, SHEAF_USAGE,
                          "--hubzero needs --hub-url, the address of the hub's site");
    if (encoding && !sheaf_charset_is_known(encoding))
        return sheaf_fail(
            error, SHEAF_USAGE,
            "--encoding takes a name that `iconv -l` lists, such as windows-1250, not \"%s\"",
            encoding);
    for (size_t i = 0; i < c->operands.count; i++)
        if (sheaf_equal(c->operands.at[i], "-") && cli_has(c, "sync") && !cli_has(c, "source"))
            return sheaf_fail(error, SHEAF_USAGE,
                              "standard input has no name, so --sync needs --source");
    return cli_check_format(c);
}

static sheaf_status run(cli *c)
{
    const char *prefix = cli_value(c, "table-prefix");
    sheaf_import_request request = {
        .paths = c->operands.at,
        .count = c->operands.count,
        .hubzero = {cli_value(c, "hubzero"), prefix ? prefix : "jos_", cli_value(c, "hub-url")},
        .options = {.source_name = cli_value(c, "source"),
                    .mirror = cli_has(c, "mirror"),
                    .format = cli_value(c, "format"),
                    .encoding = cli_value(c, "encoding"),
                    .keeps_going = cli_has(c, "keep-going"),
                    .syncs = cli_has(c, "sync"),
                    .id_prefix = cli_value(c, "id-prefix"),
                    .replaces = cli_has(c, "replace"),
                    .is_dry_run = cli_has(c, "dry-run")}};
    sheaf_import_options *options = &request.options;
    sheaf_status status = check_usage(c);
    if (!status)
        status = read_aliases(c, options);
    if (!status)
        status = cli_iri(c, "base", &options->base);
    if (!status)
        status = cli_iri(c, "graph", &options->graph);
    if (!status)
        status = cli_contexts(c, &options->contexts);
    if (status)
        return status;
    return options->is_dry_run ? try_import(c, &request)
                               : sheaf_op_import(&c->op, &request, &c->result);
}

const cli_command cli_import = {
    .name = "import",
    .operands = "FILE...",
    .most = CLI_ANY,
    .summary = "add items from files, folders or a HUBzero database",
    .description =
        "Adds items from CSV, TSV, JSON, XML records, Resource Maps and saved OAI-PMH\n"
        "responses, plain or in gzip or zstd, and from folders of these. \"-\" is standard\n"
        "input. Each goes in whole or not at all, and only what differs is written.\n"
        "\n"
        "Columns: id; title, creator and the rest of Dublin Core's 15; set; parent (an\n"
        "id; row order is member order); file (URLs). \"||\" separates values in CSV.",
    .examples = "sheaf import hub.csv\n"
                "sheaf import books.tsv --map 'No.=id' --map 'Author=creator' --dry-run\n"
                "sheaf import records/ --sync\n"
                "sheaf import page-*.xml --source library\n"
                "sheaf import --hubzero hub.cnf --hub-url https://hub.example.org",
    .options =
        (const cli_option[]){
            {"map", "COLUMN=NAME", "read a column as NAME, or with none skip it" CLI_REPEATS, 0},
            {"dry-run", NULL, "print what would change, and write nothing", 0},
            {"keep-going", NULL, "set faulty rows and files aside, and import the rest", 0},
            {"sync", NULL, "also delete what the source no longer has", 0},
            {"id-prefix", "TEXT", "put this before each id, now and in the source's later imports",
             0},
            {"replace", NULL, "change other sources' items that have these ids, without a warning",
             0},
            {"encoding", "NAME", "of CSV or JSON (default: UTF-8, UTF-16 or Windows-1252)", 0},
            CLI_OPTION_SOURCE,
            CLI_OPTION_MIRROR,
            {"format", "PREFIX",
             "the records' metadataPrefix; or json, to keep objects as they are", 0},
            {"base", "IRI", "resolve relative file addresses and IRIs against this", 0},
            {"graph", "IRI", "keep RDF as the graph of this name, even if it is a map", 0},
            CLI_OPTION_CONTEXT,
            {"hubzero", "FILE", "read the HUBzero database that this option file names", 0},
            {"hub-url", "URL", "the address of that hub's site", 0},
            {"table-prefix", "PREFIX", "of that hub's tables (default: jos_)", 0},
            CLI_OPTION_SUMMARY,
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run,
};
