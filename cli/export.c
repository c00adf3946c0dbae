#include "cli/gather.h"

static sheaf_status run(cli *c)
{
    const char *source = cli_value(c, "source");
    sheaf_export export = {.format = cli_value(c, "format"),
                           .set = cli_value(c, "set"),
                           .sources = &source,
                           .source_count = source != NULL,
                           .has_bom = cli_value(c, "bom") != NULL,
                           .as_of = cli_value(c, "as-of"),
                           .of_originals = cli_value(c, "original") != NULL};
    sheaf_status status = cli_syntax(c, &export.syntax);
    if (!status && export.has_bom && !sheaf_equal(export.syntax->name, "csv"))
        status = sheaf_fail(&c->error, SHEAF_USAGE, "--bom is only for CSV");
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_READ);
    return status ? status : cli_write_export(c, &export);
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
