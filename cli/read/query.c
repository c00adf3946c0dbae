/* `query` */
#include "base/limits.h"
#include "base/recode.h"
#include "cli/cli.h"
#include "ops/read/read.h"

#include <unistd.h>

/* Make `input` the query's text: the operand, or the file that it names, read into `text`. */
static sheaf_status read_text(cli *c, sheaf_input *input, sheaf_buf *text)
{
    sheaf_error *error = &c->op.error;
    const char *operand = c->operands.at[0];
    const char *path = sheaf_equal(operand, "-") ? operand : sheaf_after(operand, "@");
    *input = (sheaf_input){.name = "the query", .bytes = sheaf_str_of(operand)};
    if (!path && !strpbrk(operand, " {") && access(operand, F_OK) == 0)
        return sheaf_fail(error, SHEAF_USAGE, "to read the query from a file, write @%s", operand);
    sheaf_status status = path ? sheaf_input_open(input, path, error) : SHEAF_OK;
    if (status || !path)
        return status;
    status =
        sheaf_input_locate_error(input, sheaf_recode(input, NULL, c->op.reporter, error), error);
    if (!status)
        status = sheaf_input_head(input, SHEAF_MAX_RECORD_BYTES, text, error);
    sheaf_input_close(input);
    input->bytes = sheaf_buf_str(text);
    return status;
}

static sheaf_status parse(cli *c, sheaf_sparql **query)
{
    const char *base;
    sheaf_input input;
    sheaf_buf text = {0};
    sheaf_status status = cli_iri(c, "base", &base);
    if (!status)
        status = read_text(c, &input, &text);
    if (!status)
        status = sheaf_op_parse_query(&c->op, &input, base, query);
    for (size_t i = 0; !status && i < c->given.count; i++) {
        const cli_given *given = &c->given.at[i];
        if (sheaf_among(given->name, "default-graph named-graph"))
            sheaf_sparql_add_graph(*query, given->value, sheaf_equal(given->name, "named-graph"));
    }
    sheaf_buf_free(&text);
    return status;
}

/* Set the request's syntax, or leave it NULL for a table on a terminal. */
static sheaf_status choose_syntax(cli *c, sheaf_query_request *request)
{
    static const char *const aliases[][2] = {{"srj", "json"},   {"jsonld", "json"},
                                             {"srx", "xml"},    {"rdf", "xml"},
                                             {"turtle", "ttl"}, {"ntriples", "nt"}};
    const sheaf_result_syntax *all = sheaf_result_syntaxes(sheaf_sparql_form_of(request->query));
    const char *name = cli_value(c, "as");
    if (cli_has(c, "json") && name && !sheaf_equal(name, "json"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "give --json or another syntax, not both");
    if (cli_has(c, "json"))
        name = "json";
    if (!name)
        name = cli_output_ending(c);
    bool is_terminal = cli_prints_to_terminal(c);
    if (!name && is_terminal && sheaf_sparql_form_of(request->query) == SHEAF_SPARQL_SELECT)
        return SHEAF_OK;
    if (!name)
        name = !all->rdf ? "tsv" : is_terminal ? "ttl" : "nt";
    for (size_t i = 0; i < SHEAF_COUNT(aliases); i++)
        name = sheaf_equal(name, aliases[i][0]) ? aliases[i][1] : name;
    for (request->syntax = all; request->syntax->name; request->syntax++)
        if (sheaf_equal(name, request->syntax->name))
            return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE, "%s, so give --as with one of %s; not \"%s\"",
                      all->rdf ? "this query gives RDF" : "this query gives solutions",
                      all->rdf ? "nt, ttl, rdf, jsonld" : "json, xml, csv, tsv", name);
}

/* Begin the table, unless it has been begun. Only the running query knows its columns. */
static void begin_table(cli *c)
{
    if (c->rows.columns)
        return;
    const json_t *names = json_object_get(c->result.json, "columns");
    size_t count = json_array_size(names);
    const char **columns = sheaf_arena_alloc(&c->op.arena, (count + 1) * sizeof *columns);
    for (size_t i = 0; i <= count; i++)
        columns[i] = json_string_value(json_array_get(names, i));
    c->rows = cli_rows_begin(&c->output, CLI_ALIGNED, columns);
}

static sheaf_status print_solution(void *c, json_t *row, sheaf_error *error)
{
    begin_table(c);
    return cli_print_row(c, row, error);
}

static sheaf_status answer(cli *c, const sheaf_query_request *request)
{
    sheaf_status status = cli_open_output(c);
    if (status)
        return status;
    c->op.listener.row = print_solution;
    status = sheaf_op_query(&c->op, request, &c->result);
    if (request->syntax)
        return cli_close_output(c, status);
    begin_table(c);
    return cli_close_rows(c, status);
}

static sheaf_status run(cli *c)
{
    sheaf_query_request request = {.output = &c->output};
    sheaf_status status = cli_seconds(c, "timeout", &request.limits.seconds);
    if (!status)
        status = parse(c, &request.query);
    if (!status)
        status = choose_syntax(c, &request);
    if (!status)
        status = answer(c, &request);
    sheaf_sparql_free(request.query);
    return status;
}

const cli_command cli_query = {
    .name = "query",
    .operands = "SPARQL|@FILE",
    .fewest = 1,
    .most = 1,
    .summary = "ask a SPARQL query of all that the store holds",
    .description =
        "Answers a SPARQL 1.1 query; \"-\" reads it from standard input. Each map and each\n"
        "imported graph is a named graph, and the default graph is their union. Common\n"
        "prefixes such as dc:, ore: and rdf: are declared, and ?x sheaf:matches \"words\"\n"
        "searches. The first query builds the index.\n"
        "\n"
        "A terminal gets a table or Turtle, and a pipe TSV or N-Triples.",
    .examples = "sheaf query 'SELECT ?title { [] dc:title ?title } LIMIT 10'\n"
                "sheaf query 'SELECT * { ?x sheaf:matches \"tides\"; dc:title ?title }' --as csv\n"
                "sheaf query @parts.rq -o parts.ttl",
    .options =
        (const cli_option[]){
            {"as", "SYNTAX", "json, xml, csv or tsv; for RDF nt, ttl, rdf or jsonld", 0},
            {"default-graph", "IRI", "in place of FROM" CLI_REPEATS, 0},
            {"named-graph", "IRI", "in place of FROM NAMED" CLI_REPEATS, 0},
            {"base", "IRI", "resolve relative IRIs against this (default: base-url)", 0},
            {"timeout", "SECONDS", "fail if the query takes longer", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
