#include "pipeline/import.h"
#include "cli/gather.h"

static sheaf_status run(cli *c)
{
    sheaf_import import = {.source_name = cli_value(c, "source"),
                           .mirror = cli_value(c, "mirror") != NULL,
                           .format = cli_value(c, "format"),
                           .reporter = &c->reporter};
    sheaf_status status = cli_check_names(c);
    if (!status)
        status = cli_base(c, &import.base);
    if (!status)
        status = cli_contexts(c, &import.contexts);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_CREATE);
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        if (sheaf_import_file(&import, c->store, c->operands.at[i], &c->error)) {
            sheaf_error_set(&c->error, "%s (nothing from this file was imported)",
                            c->error.message);
            cli_report(c);
        } else {
            status = cli_summarise(c, import.input.name, import.source->name, &import.tally);
        }
    }
    return status;
}

const cli_command cli_import = {
    .name = "import",
    .operands = "FILE...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "add items from CSV, Resource Maps or saved OAI-PMH responses",
    .description =
        "Adds items from CSV in UTF-8, from Resource Maps in any syntax that `convert`\n"
        "reads, or from saved OAI-PMH responses. \"-\" is standard input. Each file goes\n"
        "in whole or not at all, and only what differs is written.\n"
        "\n"
        "CSV columns: id; title, creator and the rest of Dublin Core's 15; set; parent\n"
        "(an id; row order is member order); file (URLs). \"||\" separates values.",
    .examples = "sheaf import hub.csv\n"
                "sheaf import hub.csv --base https://files.example.org/\n"
                "sheaf import map.rdf\n"
                "sheaf import page-*.xml --source library",
    .options =
        (const cli_option[]){
            CLI_OPTION_SOURCE,
            CLI_OPTION_MIRROR,
            {"format", "PREFIX", "the records' metadataPrefix, whatever the response says", 0},
            {"base", "IRI", "resolve relative file addresses and IRIs against this", 0},
            CLI_OPTION_CONTEXT,
            CLI_OPTION_SUMMARY,
            {0},
        },
    .run = run,
};
