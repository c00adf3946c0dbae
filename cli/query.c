#include "base/decompress.h"
#include "base/limits.h"
#include "base/recode.h"
#include "cli/index.h"
#include "cli/rows.h"
#include "sparql/results.h"

#include <unistd.h>

enum {
    PIECE_BYTES = 64 << 10
};

typedef struct {
    cli *c;
    sheaf_hub hub;
    sheaf_sparql *query;
    sheaf_sparql_limits limits;
    const sheaf_result_syntax *syntax; /* NULL for a table */
    sheaf_index *index;
    sheaf_sparql_run *run;
    sheaf_output output;
} asking;

static sheaf_status parse(asking *a)
{
    cli *c = a->c;
    const char *operand = c->operands.at[0];
    const char *path = sheaf_equal(operand, "-") ? operand : sheaf_after(operand, "@");
    const char *base;
    sheaf_input input = {.name = "the query", .bytes = sheaf_str_of(operand)};
    sheaf_buf text = {0};
    sheaf_status status = cli_iri(c, "base", &base);
    if (!status && !path && !strpbrk(operand, " {") && access(operand, F_OK) == 0)
        status =
            sheaf_fail(&c->error, SHEAF_USAGE, "to read the query from a file, write @%s", operand);
    if (!status && path && !(status = sheaf_input_open(&input, path, &c->error))) {
        status = sheaf_input_blame(&input, sheaf_recode(&input, NULL, &c->reporter, &c->error),
                                   &c->error);
        if (!status)
            status = sheaf_input_head(&input, SHEAF_MAX_RECORD_BYTES, &text, &c->error);
        sheaf_input_close(&input);
        input.bytes = sheaf_buf_str(&text);
    }
    if (!status)
        status = sheaf_sparql_parse(&input,
                                    base ? base : sheaf_arena_join(&c->arena, a->hub.base_url, "/"),
                                    &c->reporter, &a->query, &c->error);
    for (const cli_setting *given = c->given.at; !status && given < c->given.at + c->given.count;
         given++)
        if (sheaf_among(given->name, "default-graph named-graph"))
            sheaf_sparql_add_graph(a->query, given->value, *given->name == 'n');
    sheaf_buf_free(&text);
    return status;
}

static sheaf_status choose_syntax(asking *a)
{
    static const char *const aliases[][2] = {{"srj", "json"},   {"jsonld", "json"},
                                             {"srx", "xml"},    {"rdf", "xml"},
                                             {"turtle", "ttl"}, {"ntriples", "nt"}};
    cli *c = a->c;
    const sheaf_result_syntax *all = sheaf_result_syntaxes(sheaf_sparql_form_of(a->query));
    const char *name = cli_value(c, "as");
    if (cli_value(c, "json") && name && !sheaf_equal(name, "json"))
        return sheaf_fail(&c->error, SHEAF_USAGE, "give --json or another syntax, not both");
    if (cli_value(c, "json"))
        name = "json";
    if (!name)
        name = cli_output_ending(c);
    bool is_terminal = cli_prints_to_terminal(c);
    if (!name && is_terminal && sheaf_sparql_form_of(a->query) == SHEAF_SPARQL_SELECT)
        return SHEAF_OK;
    if (!name)
        name = !all->rdf ? "tsv" : is_terminal ? "ttl" : "nt";
    for (size_t i = 0; i < SHEAF_COUNT(aliases); i++)
        name = sheaf_equal(name, aliases[i][0]) ? aliases[i][1] : name;
    for (a->syntax = all; a->syntax->name; a->syntax++)
        if (sheaf_equal(name, a->syntax->name))
            return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE, "%s, so give --as with one of %s; not \"%s\"",
                      all->rdf ? "this query gives RDF" : "this query gives solutions",
                      all->rdf ? "nt, ttl, rdf, jsonld" : "json, xml, csv, tsv", name);
}

static void put_for_reading(sheaf_buf *out, sheaf_term term)
{
    sheaf_arena arena = {0};
    sheaf_buf_put(out, term.kind == SHEAF_BLANK ? "_:" : "");
    sheaf_buf_add(out, term.kind == SHEAF_IRI
                           ? sheaf_str_of(sheaf_sparql_shorten(term.text.at, &arena))
                           : term.text);
    sheaf_arena_free(&arena);
    if (term.language)
        sheaf_buf_format(out, " @%s", term.language);
}

static sheaf_status print_table(asking *a)
{
    const char *const *columns = sheaf_sparql_columns(a->run);
    cli_rows rows = cli_rows_begin(a->c, &a->output, columns);
    sheaf_buf cell = {0};
    sheaf_status status = SHEAF_OK;
    for (const sheaf_term *row;
         !status && !(status = sheaf_sparql_next(a->run, &row, &a->c->error));) {
        json_t *cells = json_object();
        for (size_t i = 0; columns[i]; i++, sheaf_buf_clear(&cell)) {
            put_for_reading(&cell, row[i]);
            json_object_set_new(cells, columns[i], json_stringn(sheaf_buf_text(&cell), cell.size));
        }
        status = cli_rows_add(&rows, cells, &a->c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_buf_free(&cell);
    return status;
}

static sheaf_status write_result(asking *a)
{
    sheaf_buf *out = &a->output.pending;
    sheaf_result_writer writer;
    sheaf_results_begin(&writer, a->syntax, sheaf_sparql_form_of(a->query), a->run, out);
    sheaf_status status;
    while (!(status = sheaf_results_continue(&writer, out->size + PIECE_BYTES, &a->c->error)) &&
           !(status = sheaf_output_drain(&a->output, &a->c->error)))
        continue;
    sheaf_result_writer_free(&writer);
    return status;
}

static sheaf_status answer(asking *a)
{
    cli *c = a->c;
    sheaf_status status =
        cli_open_index(c, SHEAF_INDEX_BUILD, sheaf_sparql_needs(a->query), &a->index);
    if (status)
        return status;
    sheaf_store_begin_read(c->store);
    status = sheaf_store_end(
        c->store, sheaf_sparql_start(a->query, a->index, &a->hub, a->limits, &a->run, &c->error),
        &c->error);
    if (!status)
        status = cli_open_output(c, &a->output);
    if (status)
        return status;
    status = a->syntax ? write_result(a) : print_table(a);
    return sheaf_output_close(&a->output, status == SHEAF_END ? SHEAF_OK : status, &c->error);
}

static sheaf_status run(cli *c)
{
    asking a = {.c = c};
    sheaf_status status = cli_seconds(c, "timeout", &a.limits.seconds);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_READ);
    if (status)
        return status;
    sheaf_store_begin_read(c->store);
    sheaf_hub_load(&a.hub, c->store, NULL);
    status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    if (!status)
        status = parse(&a);
    if (!status)
        status = choose_syntax(&a);
    if (!status)
        status = answer(&a);
    sheaf_sparql_run_free(a.run);
    sheaf_index_close(a.index);
    sheaf_sparql_free(a.query);
    sheaf_hub_free(&a.hub);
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
