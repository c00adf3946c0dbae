/* `status` */
#include "cli/cli.h"
#include "ops/sources/sources.h"

/* Turn an array of values and counts into text, such as "value (3); other (1)". */
static void shorten(json_t *row, const char *key)
{
    sheaf_buf text = {0};
    const json_t *values = json_object_get(row, key);
    for (size_t i = 0; i < json_array_size(values) && i < 3; i++) {
        const char *value = sheaf_json_string(json_array_get(values, i), "value");
        size_t size = strnlen(value, 30);
        while ((value[size] & 0xC0) == 0x80)
            size--;
        sheaf_buf_format(
            &text, "%s%.*s%s (%lld)", i ? "; " : "", (int)size, value, value[size] ? "…" : "",
            (long long)json_integer_value(json_object_get(json_array_get(values, i), "count")));
    }
    json_object_set_new(row, key, sheaf_json_text(sheaf_buf_text(&text)));
    sheaf_buf_free(&text);
}

static sheaf_status print_quality_row(void *c, json_t *row, sheaf_error *error)
{
    shorten(row, "commonest");
    shorten(row, "not_understood");
    return cli_print_row(c, row, error);
}

typedef struct {
    const char *option; /* NULL for the report that needs none */
    sheaf_source_report *give_rows;
    const char *columns[9];
} report;

static const report reports[] = {
    {NULL,
     sheaf_op_status,
     {"name", "items", "deleted", "set_aside", "last_run", "last_error", "unmapped", "failed"}},
    {"rejected", sheaf_op_list_set_aside, {"source", "identifier", "reason", "place", "record"}},
    {"failed", sheaf_op_list_failed, {"source", "identifier", "step", "reason"}},
    {"withheld", sheaf_op_list_withheld, {"source", "identifier", "step", "reason"}},
    {"invalid", sheaf_op_list_invalid, {"source", "identifier", "format", "reason"}},
    {"quality",
     sheaf_op_report_quality,
     {"source", "field", "filled", "percent", "commonest", "not_understood"}},
};

static sheaf_status run(cli *c)
{
    static const char *const without_records[] = {"source", "identifier", "reason", NULL};
    const report *chosen = reports;
    for (size_t i = 1; i < SHEAF_COUNT(reports); i++) {
        if (!cli_has(c, reports[i].option))
            continue;
        if (chosen->option)
            return sheaf_fail(
                &c->op.error, SHEAF_USAGE,
                "give only one of --rejected, --failed, --withheld, --invalid and --quality");
        chosen = &reports[i];
    }
    if (cli_has(c, "quality") && !cli_has(c, "json"))
        c->op.listener.row = print_quality_row;
    bool is_too_wide = cli_has(c, "rejected") && cli_prints_to_terminal(c);
    sheaf_status status = cli_open_rows(c, is_too_wide ? without_records : chosen->columns);
    return status ? status : cli_close_rows(c, chosen->give_rows(&c->op, cli_value(c, "source")));
}

const cli_command cli_status = {
    .name = "status",
    .operands = "",
    .summary = "show how each source stands, or what was set aside",
    .description =
        "Shows each source's live, deleted and set-aside records, its last harvest or\n"
        "crawl, and the error if that failed. Unmapped items are in a format that no crosswalk\n"
        "knows, so they have a minimal record; failed ones could not be mapped or enriched,\n"
        "so they are withheld until that succeeds.",
    .examples = "sheaf status\n"
                "sheaf status --rejected --json",
    .options =
        (const cli_option[]){
            {"rejected", NULL, "show each record set aside; in a pipe, with its bytes", 0},
            {"failed", NULL, "show each unmapped and failed item", 0},
            {"withheld", NULL, "show each item that is kept but not public, and why", 0},
            {"invalid", NULL, "show each record that cannot be served as it came", 0},
            {"quality", NULL, "show how each field is filled, and what is not understood", 0},
            {"source", "NAME", "only this source", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
