#include "pipeline/import/import.h"
#include "base/json.h"
#include "base/recode.h"
#include "base/utf8.h"
#include "cli/gather.h"
#include "hub/source_settings.h"

#include <unistd.h>

typedef struct {
    cli *c;
    sheaf_import_options options;
    cli_progress progress;
    sheaf_output changes; /* of a dry run */
    bool has_ended_well;  /* the latest transaction, whatever became of its summary */
} importing;

static void show_progress(void *context, int64_t records)
{
    importing *im = context;
    cli_progress_show(&im->progress, records, -1);
}

static sheaf_status print_change(void *context, sheaf_outcome outcome, const char *identifier,
                                 sheaf_error *error)
{
    importing *im = context;
    sheaf_buf *out = &im->changes.pending;
    const char *word = outcome == SHEAF_NEW       ? "new"
                       : outcome == SHEAF_CHANGED ? "changed"
                                                  : "deleted";
    if (cli_value(im->c, "json")) {
        sheaf_json_write(
            out, json_pack("{ss so}", "change", word, "identifier", sheaf_json_text(identifier)));
    } else {
        sheaf_buf_format(out, "%s\t", word);
        sheaf_utf8_printable(out, sheaf_str_of(identifier));
    }
    sheaf_buf_char(out, '\n');
    return sheaf_output_drain(&im->changes, error);
}

static sheaf_status end_changes(importing *im, sheaf_status status, sheaf_error *error)
{
    if (im->changes.file)
        status = sheaf_output_close(&im->changes, status, error);
    im->changes.file = NULL;
    return status;
}

static sheaf_status summarise(void *context, const char *from, const char *source,
                              const sheaf_tally *tally, sheaf_error *error)
{
    importing *im = context;
    im->has_ended_well = true;
    sheaf_status status = end_changes(im, SHEAF_OK, error);
    return status ? status : cli_summarise(im->c, from, source, tally);
}

static sheaf_status read_aliases(cli *c, sheaf_import_options *options)
{
    sheaf_column_alias *aliases = sheaf_arena_alloc(&c->arena, c->given.count * sizeof *aliases);
    options->aliases = aliases;
    for (const cli_setting *given = c->given.at; given < c->given.at + c->given.count; given++) {
        const char *equals = strrchr(given->value, '=');
        if (!sheaf_equal(given->name, "map"))
            continue;
        if (!equals || equals == given->value)
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              "--map takes COLUMN=NAME, such as 'Author=creator', not \"%s\"",
                              given->value);
        sheaf_column_alias alias = {
            sheaf_arena_copy(&c->arena, (sheaf_str){given->value, (size_t)(equals - given->value)}),
            sheaf_arena_copy(&c->arena, sheaf_str_trim(sheaf_str_of(equals + 1))), false};
        if (sheaf_column_alias_check(alias, &c->error)) {
            sheaf_error_prefix(&c->error, "in --map, ");
            return SHEAF_USAGE;
        }
        aliases[options->alias_count++] = alias;
    }
    return SHEAF_OK;
}

static sheaf_status check_usage(cli *c)
{
    bool is_hubzero = cli_value(c, "hubzero") != NULL;
    const char *encoding = cli_value(c, "encoding");
    for (size_t i = 0; i < c->given.count; i++) {
        const char *name = c->given.at[i].name;
        if (sheaf_among(name, is_hubzero ? "map encoding format mirror base context graph"
                                         : "hub-url table-prefix"))
            return sheaf_fail(&c->error, SHEAF_USAGE, "--%s %s --hubzero", name,
                              is_hubzero ? "does not apply to" : "needs");
    }
    if (is_hubzero == (c->operands.count > 0))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          is_hubzero ? "import takes files or --hubzero, not both"
                                     : "import needs FILE...");
    if (is_hubzero && !cli_value(c, "hub-url"))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--hubzero needs --hub-url, the address of the hub's site");
    if (encoding && !sheaf_charset_is_known(encoding))
        return sheaf_fail(
            &c->error, SHEAF_USAGE,
            "--encoding takes a name that `iconv -l` lists, such as windows-1250, not \"%s\"",
            encoding);
    for (size_t i = 0; i < c->operands.count; i++)
        if (sheaf_equal(c->operands.at[i], "-") && cli_value(c, "sync") && !cli_value(c, "source"))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              "standard input has no name, so --sync needs --source");
    const char *prefix = cli_value(c, "id-prefix");
    if (prefix && *prefix &&
        sheaf_setting_check(sheaf_setting_named(sheaf_source_settings, SHEAF_ID_PREFIX), prefix,
                            &c->error))
        return SHEAF_USAGE;
    return cli_check_names(c);
}

/* A dry run makes no store. */
static sheaf_status open_store(cli *c)
{
    if (!cli_value(c, "dry-run"))
        return cli_open_store(c, SHEAF_STORE_CREATE);
    if (access(c->store_path, F_OK) == 0) {
        sheaf_status status = cli_connect(c, SHEAF_STORE_CREATE, &c->store, &c->error);
        return status ? status : cli_upgrade(c);
    }
    return sheaf_store_open_temporary(&c->store, &c->error);
}

static sheaf_status import_files(cli *c, importing *im)
{
    bool is_one = im->options.syncs || im->options.is_dry_run;
    size_t step = is_one ? c->operands.count : 1;
    sheaf_table file_ids = {0};
    im->options.file_ids = &file_ids;
    for (size_t i = 0; i < c->operands.count; i += step) {
        im->progress = cli_progress_begin("records");
        im->has_ended_well = false;
        sheaf_status status = end_changes(
            im, sheaf_import_paths(c->store, &im->options, c->operands.at + i, step, &c->error),
            &c->error);
        if (status && !im->has_ended_well)
            sheaf_error_set(&c->error, "%s (nothing %swas imported)", c->error.message,
                            step == c->operands.count
                                ? ""
                                : sheaf_arena_format(&c->arena, "from %s ", c->operands.at[i]));
        if (status)
            cli_report(c);
    }
    im->options.file_ids = NULL;
    sheaf_table_free(&file_ids);
    return SHEAF_OK;
}

static sheaf_status run(cli *c)
{
    importing im = {.c = c,
                    .options = {.source_name = cli_value(c, "source"),
                                .mirror = cli_value(c, "mirror") != NULL,
                                .format = cli_value(c, "format"),
                                .encoding = cli_value(c, "encoding"),
                                .keeps_going = cli_value(c, "keep-going") != NULL,
                                .syncs = cli_value(c, "sync") != NULL,
                                .id_prefix = cli_value(c, "id-prefix"),
                                .replaces = cli_value(c, "replace") != NULL,
                                .is_dry_run = cli_value(c, "dry-run") != NULL,
                                .reporter = &c->reporter,
                                .listener = {show_progress, print_change, summarise, &im}},
                    .progress = cli_progress_begin("resources")};
    const char *prefix = cli_value(c, "table-prefix");
    sheaf_hubzero hub = {cli_value(c, "hubzero"), prefix ? prefix : "jos_",
                         cli_value(c, "hub-url")};
    sheaf_status status = check_usage(c);
    if (!status && hub.url)
        status = cli_url(c, &hub.url);
    if (!status)
        status = read_aliases(c, &im.options);
    if (!status)
        status = cli_iri(c, "base", &im.options.base);
    if (!status)
        status = cli_iri(c, "graph", &im.options.graph);
    if (!status)
        status = cli_contexts(c, &im.options.contexts);
    if (!status)
        status = open_store(c);
    if (!status && im.options.is_dry_run)
        status = cli_open_standard_output(c, &im.changes);
    if (status)
        return status;
    return hub.option_file
               ? end_changes(&im, sheaf_import_hubzero(c->store, &im.options, &hub, &c->error),
                             &c->error)
               : import_files(c, &im);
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
