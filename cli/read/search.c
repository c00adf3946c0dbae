/* `search` */
#include "base/utf8.h"
#include "cli/lists/order.h"
#include "ops/read/read.h"

#define FACET_NAMES                                                                                \
    "set, source, type, creator, subject, publisher, language, year, rights, call-number, contributor or owner"

#define BOLD "\033[1m"
#define NORMAL "\033[m"

enum {
    PAGE_OF_HITS = 20,
    USUAL_FACET_LIMIT = 20
};

static sheaf_status read_facet(cli *c, const char *option, sheaf_str name, sheaf_field *field)
{
    *field = sheaf_field_named(sheaf_str_trim(name));
    return sheaf_field_is_facet(*field)
               ? SHEAF_OK
               : sheaf_fail(&c->op.error, SHEAF_USAGE, "--%s takes " FACET_NAMES "; not \"%.*s\"",
                            option, SHEAF_STR_ARGS(name));
}

static sheaf_status read_filter(cli *c, const char *text, sheaf_fields *filters)
{
    sheaf_str value = sheaf_str_of(text);
    sheaf_str name;
    sheaf_field field;
    sheaf_str_split(&value, "=", &name);
    size_t count = filters->values.count;
    sheaf_status status = read_facet(c, "filter", name, &field);
    if (!status)
        sheaf_fields_add(filters, field, value);
    if (!status && filters->values.count == count)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--filter takes FIELD=VALUE, not \"%s\"",
                          text);
    return status;
}

static sheaf_status read_facets(cli *c, const char *text, unsigned *facets)
{
    sheaf_status status = SHEAF_OK;
    sheaf_str names = sheaf_str_of(text);
    for (sheaf_str name; !status && sheaf_str_split(&names, ",", &name);) {
        sheaf_field field;
        status = read_facet(c, "facet", name, &field);
        *facets |= 1U << field;
    }
    return status;
}

static sheaf_status read_query(cli *c, sheaf_search_query *query, sheaf_fields *filters)
{
    cli_row_style style = cli_row_style_of(c);
    sheaf_buf words = {0};
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_buf_format(&words, "%s%s", i ? " " : "", c->operands.at[i]);
    int64_t page = 0;
    *query = (sheaf_search_query){.words = sheaf_arena_take(&c->op.arena, &words),
                                  .facet_limit = USUAL_FACET_LIMIT,
                                  .wants_snippets = style != CLI_TABS};
    sheaf_status status = cli_number(c, "page", 1, &page);
    query->limit = page || style == CLI_ALIGNED ? PAGE_OF_HITS : INT32_MAX;
    if (!status)
        status = cli_number(c, "limit", 0, &query->limit);
    if (!status)
        status = cli_number(c, "facet-limit", 1, &query->facet_limit);
    if (!status)
        status = cli_order(c, "sort", "title creator year", &query->order);
    for (size_t i = 0; !status && i < c->given.count; i++) {
        if (sheaf_equal(c->given.at[i].name, "filter"))
            status = read_filter(c, c->given.at[i].value, filters);
        else if (sheaf_equal(c->given.at[i].name, "facet"))
            status = read_facets(c, c->given.at[i].value, &query->facets);
    }
    /* A pipe gets one kind of row, so with facets it gets no hits. */
    if (style == CLI_TABS && query->facets)
        query->limit = 0;
    query->skip = page ? (page - 1) * query->limit : 0;
    query->filters = filters->values.at;
    query->filter_count = filters->values.count;
    return status;
}

/* Print a hit for a person: its title, its identifier, and where it matched. */
static sheaf_status print_for_reading(void *context, json_t *row, sheaf_error *error)
{
    cli *c = context;
    sheaf_buf *out = &c->output.pending;
    const char *title = sheaf_json_string(row, "title");
    const char *snippet = sheaf_json_string(row, "snippet");
    const char *bold = cli_may_emphasise() ? BOLD : "";
    const char *normal = *bold ? NORMAL : "";
    sheaf_buf plain = {0};
    sheaf_put_snippet(&plain, snippet ? snippet : "", "", "");
    bool is_title = snippet && sheaf_same(plain.at, title);
    sheaf_put_snippet(out, !title ? "(no title)" : is_title ? snippet : title, bold, normal);
    sheaf_buf_put(out, "\n    ");
    sheaf_utf8_printable(out, sheaf_str_of(sheaf_json_string(row, "identifier")));
    if (snippet && !is_title) {
        sheaf_buf_put(out, "\n    ");
        sheaf_put_snippet(out, snippet, bold, normal);
    }
    sheaf_buf_char(out, '\n');
    sheaf_buf_free(&plain);
    json_decref(row);
    c->rows.count++;
    return sheaf_output_drain(&c->output, error);
}

static json_t *facet_rows(json_t *facets)
{
    json_t *rows = json_array();
    const char *field;
    json_t *values;
    json_object_foreach (facets, field, values) {
        for (size_t i = 0; i < json_array_size(values); i++) {
            json_t *row = json_pack("{ss}", "facet", field);
            json_object_update(row, json_array_get(values, i));
            json_array_append_new(rows, row);
        }
    }
    return rows;
}

/* Print what follows the hits in text: on a terminal their number, and then any facets. */
static sheaf_status print_totals(cli *c)
{
    static const char *const columns[] = {"facet", "value", "count", NULL};
    json_t *facets = facet_rows(json_object_get(c->result.json, "facets"));
    int64_t total = json_integer_value(json_object_get(c->result.json, "total"));
    if (cli_prints_to_terminal(c))
        sheaf_buf_format(&c->output.pending, "%s%lld hit%s%s\n%s", c->rows.count ? "\n" : "",
                         (long long)total, sheaf_plural(total),
                         (int64_t)c->rows.count < total ? "; see --page and --limit for more" : "",
                         json_array_size(facets) ? "\n" : "");
    if (json_array_size(facets))
        return cli_print_table(c, columns, facets);
    json_decref(facets);
    return SHEAF_OK;
}

static sheaf_status search(cli *c, sheaf_search_request *request)
{
    static const char *const columns[] = {"identifier", "title", NULL};
    sheaf_status status = cli_open_output(c);
    if (status)
        return status;
    cli_row_style style = cli_row_style_of(c);
    c->rows = cli_rows_begin(&c->output, style == CLI_JSON ? CLI_JSON : CLI_TABS, columns);
    c->rows_key = "hits";
    if (style == CLI_ALIGNED) {
        request->match_start = SHEAF_MATCH_START;
        request->match_end = SHEAF_MATCH_END;
        c->op.listener.row = print_for_reading;
    }
    status = sheaf_op_search(&c->op, request, &c->result);
    if (!status && style != CLI_JSON)
        status = print_totals(c);
    return cli_close_rows(c, status);
}

static sheaf_status run(cli *c)
{
    sheaf_search_request request = {
        .list = cli_item(c, cli_value(c, "in")), .match_start = "[", .match_end = "]"};
    sheaf_fields filters = {0};
    sheaf_status status = read_query(c, &request.query, &filters);
    if (!status)
        status = search(c, &request);
    sheaf_fields_free(&filters);
    return status;
}

const cli_command cli_search = {
    .name = "search",
    .operands = "[WORDS...]",
    .most = CLI_ANY,
    .summary = "search items, lists and fetched members",
    .description =
        "Finds what has all of the words, best first. Case and accents do not count. A query\n"
        "may have \"phrases\", prefix*, field:word, AND, OR, NOT and brackets; with no words,\n"
        "everything matches. The first search builds the index. In a pipe, each hit's\n"
        "identifier and title are printed, or with --facet the field, value and count.\n"
        "\n"
        "FIELD in --filter and --facet is set, source, type, creator, subject, publisher,\n"
        "language, year, rights, call-number, contributor or owner.",
    .examples = "sheaf search salt marsh\n"
                "sheaf search '\"tidal flats\" OR title:estuar*' --facet subject\n"
                "sheaf search --filter year=2021 --in reading --sort title --json",
    .options =
        (const cli_option[]){
            {"filter", "FIELD=VALUE", "only hits with this value, or VALUE*" CLI_REPEATS, 0},
            {"facet", "FIELD", "count the hits by this field" CLI_REPEATS, 0},
            {"facet-limit", "N", "count the N commonest values of each (default: 20)", 0},
            {"in", "LIST", "only the members of this list", 0},
            {"sort", "FIELD", "by title, creator or year, and not by relevance", 0},
            CLI_OPTION_REVERSE,
            {"limit", "N", "show at most N hits (default for a page: 20)", 0},
            {"page", "N", "show page N", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
