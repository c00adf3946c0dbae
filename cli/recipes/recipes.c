/* `map` and `enrich` */
#include "cli/recipes/recipes.h"

#include "base/utf8.h"

sheaf_recipe_request cli_recipe_request(const cli *c, sheaf_recipe_kind kind)
{
    return (sheaf_recipe_request){.kind = kind,
                                  .steps = c->operands.at,
                                  .step_count = c->operands.count,
                                  .input = cli_value(c, "format"),
                                  .output = cli_value(c, "to"),
                                  .source = cli_value(c, "source"),
                                  .set = cli_value(c, "set"),
                                  .where = cli_value(c, "where"),
                                  .where_name = "--where"};
}

static sheaf_status print_preview(void *context, json_t *row, sheaf_error *error)
{
    sheaf_output *output = &((cli *)context)->output;
    sheaf_str rest = sheaf_str_of(sheaf_json_string(row, "text"));
    for (sheaf_str line; sheaf_str_split(&rest, "\n", &line);) {
        sheaf_utf8_printable(&output->pending, line);
        sheaf_buf_char(&output->pending, '\n');
    }
    json_decref(row);
    return sheaf_output_drain(output, error);
}

static sheaf_status preview(cli *c, const sheaf_preview_request *request)
{
    c->op.listener.row = print_preview;
    sheaf_status status = cli_open_output(c);
    return status ? status
                  : cli_close_output(c, sheaf_op_preview_recipe(&c->op, request, &c->result));
}

static sheaf_status list(cli *c, sheaf_recipe_kind kind)
{
    static const char *const of_mappings[] = {"id",     "source", "set",  "where",
                                              "format", "to",     "plan", NULL};
    static const char *const of_enrichments[] = {"id", "source", "set", "where", "plan", NULL};
    sheaf_status status = cli_open_rows(c, kind == SHEAF_MAPPING ? of_mappings : of_enrichments);
    return status ? status : cli_close_rows(c, sheaf_op_list_recipes(&c->op, kind));
}

static sheaf_status run(cli *c, sheaf_recipe_kind kind)
{
    if (cli_has(c, "list"))
        return list(c, kind);
    sheaf_preview_request trial = {.recipe = cli_recipe_request(c, kind)};
    sheaf_forget_recipe_request unwanted = {.kind = kind};
    if (cli_number(c, "preview", 1, &trial.limit) || cli_number(c, "forget", 1, &unwanted.id))
        return SHEAF_USAGE;
    if (unwanted.id && (trial.limit || c->operands.count))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--forget stands alone");
    if (unwanted.id)
        return sheaf_op_forget_recipe(&c->op, &unwanted, &c->result);
    return trial.limit ? preview(c, &trial)
                       : sheaf_op_apply_recipe(&c->op, &trial.recipe, &c->result);
}

static sheaf_status run_map(cli *c)
{
    return run(c, SHEAF_MAPPING);
}

static sheaf_status run_enrich(cli *c)
{
    return run(c, SHEAF_ENRICHMENT);
}

// clang-format off
#define OPTIONS_BATCH \
    CLI_OPTIONS_BATCH, \
    {"preview", "N", "print N results, and write nothing", 0}, \
    {"list", NULL, "list those that are remembered", 0}, \
    {"forget", "NUMBER", "forget one of those, and undo what it did", 0}, \
    CLI_OPTION_JSON, CLI_OPTION_MESSAGE
// clang-format on

const cli_command cli_map = {
    .name = "map",
    .operands = "[STYLESHEET]",
    .most = 1,
    .prints_result_json = true,
    .summary = "map records to another format, or to RDF",
    .description =
        "Maps originals with XSLT 1.0, and remembers to do so for what comes later. The\n"
        "originals stay as they are. With no stylesheet, it runs all that is remembered\n"
        "again. MODS, MARCXML, DataCite and qualified DC get Dublin Core by themselves.",
    .examples = "sheaf map mods-to-edm.xsl --source library --preview 3\n"
                "sheaf map museum.xsl --source museum --format json --to oai_dc",
    .options = (const cli_option[]){CLI_OPTIONS_MAPPING, OPTIONS_BATCH, {0}},
    .run = run_map,
};

const cli_command cli_enrich = {
    .name = "enrich",
    .operands = "[STEP...]",
    .most = CLI_ANY,
    .prints_result_json = true,
    .summary = "tidy and link items' descriptions, and apply rules",
    .description =
        "Runs a chain of steps over each item's description, and remembers to do so for what\n"
        "comes later. The originals stay as they are. A step is tidy, split, dates, languages,\n"
        "licences, identifiers or dedupe; or add=FILE or remove=FILE, with a SPARQL CONSTRUCT.\n"
        "With none, the batch's chain is run again, or else it gets all seven.",
    .examples = "sheaf enrich --source library --preview 3\n"
                "sheaf enrich tidy dates add=types.rq remove=placeholders.rq --source library",
    .options = (const cli_option[]){OPTIONS_BATCH, {0}},
    .run = run_enrich,
};
