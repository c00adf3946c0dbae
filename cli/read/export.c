/* `export` */
#include "cli/read/export.h"

sheaf_status cli_export_syntax(cli *c, const sheaf_export_syntax **syntax)
{
    const char *named = cli_value(c, "as");
    const char *ending = cli_output_ending(c);
    *syntax = sheaf_export_syntax_named(named ? named : ending ? ending : "nt");
    if (*syntax)
        return SHEAF_OK;
    if (named)
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "--as takes one of " SHEAF_EXPORT_SYNTAX_NAMES ", not \"%s\"", named);
    return sheaf_fail(
        &c->op.error, SHEAF_USAGE,
        "the ending of %s names no syntax; give --as with one of " SHEAF_EXPORT_SYNTAX_NAMES,
        cli_value(c, "output"));
}

sheaf_status cli_run_export(cli *c, sheaf_export_request *request)
{
    request->output = &c->output;
    sheaf_status status = cli_open_output(c);
    return status ? status : cli_close_output(c, sheaf_op_export(&c->op, request));
}

static sheaf_status run(cli *c)
{
    const char *source = cli_value(c, "source");
    sheaf_export_request request = {.format = cli_value(c, "format"),
                                    .set = cli_value(c, "set"),
                                    .sources = &source,
                                    .source_count = source != NULL,
                                    .has_bom = cli_has(c, "bom"),
                                    .as_of = cli_value(c, "as-of"),
                                    .of_originals = cli_has(c, "original")};
    sheaf_status status = cli_export_syntax(c, &request.syntax);
    if (!status && request.has_bom && !sheaf_equal(request.syntax->name, "csv"))
        status = sheaf_fail(&c->op.error, SHEAF_USAGE, "--bom is only for CSV");
    return status ? status : cli_run_export(c, &request);
}

const cli_command cli_export = {
    .name = "export",
    .operands = "",
    .summary = "write records as RDF, XML, JSON Lines or CSV",
    .description =
        "Writes the store's records. --format picks the record, and --as the syntax. As\n"
        "RDF, oai_ore gives each item's Resource Map, and oai_dc gives dc: statements\n"
        "about its identifier.",
    .examples = "sheaf export -o maps.nt\n"
                "sheaf export --format oai_dc --as ttl --set courses\n"
                "sheaf export --source library --as jsonl",
    .options =
        (const cli_option[]){
            {"format", "PREFIX", "the records to write (default: oai_ore as RDF, else oai_dc)", 0},
            {"as", "SYNTAX", SHEAF_EXPORT_SYNTAX_NAMES " (default: by -o, else nt)", 0},
            {"set", "SPEC", "only this set and its subsets", 0},
            {"source", "NAME", "only this source", 0},
            {"original", NULL, "the records as they came, not as mapped or enriched", 0},
            {"as-of", "WHEN", "as it was after this change set, or at this date or time", 0},
            {"bom", NULL, "start CSV with a byte order mark, which Excel needs", 0},
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
