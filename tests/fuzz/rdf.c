/* The readers of RDF. What one gives must be fit for every writer, and be read back from each. */
#include "base/iri.h"
#include "base/utf8.h"
#include "rdf/graph.h"
#include "rdf/syntax.h"
#include "rdf/writer.h"
#include "tests/fuzz/targets.h"
#include "xml/html_text.h"

/* Writing back more than this would only slow the fuzzer down. */
enum {
    MOST_KEPT = 64
};

static void check_term(sheaf_term term)
{
    fuzz_require(term.kind && !term.text.at[term.text.size] && sheaf_utf8_is_valid(term.text),
                 "a term is UTF-8, and ends in NUL");
    fuzz_require(term.kind != SHEAF_IRI || sheaf_iri_is_valid(term.text.at), "an IRI is valid");
    fuzz_require(term.kind != SHEAF_BLANK || sheaf_made_of(term.text.at, SHEAF_ALNUM "_"),
                 "a label is plain");
    fuzz_require(!term.datatype || (sheaf_iri_is_valid(term.datatype) && !term.language),
                 "a datatype is an IRI, and stands without a language");
    fuzz_require(!term.language || sheaf_language_is_valid(sheaf_str_of(term.language)),
                 "a language is a tag");
}

static void check_statement(void *graph, const sheaf_statement *statement)
{
    check_term(statement->subject);
    check_term(statement->predicate);
    check_term(statement->object);
    if (statement->graph.kind)
        check_term(statement->graph);
    fuzz_require(statement->subject.kind != SHEAF_LITERAL && statement->predicate.kind == SHEAF_IRI,
                 "each term suits its place");
    if (sheaf_graph_size(graph) < MOST_KEPT)
        sheaf_graph_add(graph, statement);
}

static void check_link(void *context, const char *relation, const char *url)
{
    (void)context;
    fuzz_require(*relation && sheaf_iri_is_valid(url), "a link has a relation, and is absolute");
}

static void count_statement(void *count, const sheaf_statement *statement)
{
    (void)statement;
    ++*(size_t *)count;
}

static void write_back(const sheaf_graph *graph, const sheaf_rdf_form *form, sheaf_rdf_reader *read)
{
    sheaf_buf text = {0};
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, form, &text);
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        sheaf_rdf_write(&writer, &statement);
    }
    sheaf_rdf_end(&writer);

    sheaf_input input = fuzz_input(sheaf_buf_str(&text));
    size_t count = 0;
    sheaf_error error = {0};
    fuzz_require_ok(
        read(&(sheaf_reading){.input = &input, .sink = {count_statement, &count}}, &error), &error,
        "what is written can be read");
    /* RDF/XML takes four statements to quote one that it cannot state. */
    fuzz_require(count >= sheaf_graph_size(graph), "no statement is lost in writing");
    sheaf_buf_free(&text);
}

static void read_with(sheaf_rdf_reader *read, sheaf_str bytes, const char *base, bool mends)
{
    sheaf_input input = fuzz_input(bytes);
    sheaf_graph graph = {0};
    sheaf_error error = {0};
    sheaf_reading reading = {.input = &input,
                             .base = base,
                             .sink = {check_statement, &graph},
                             .reporter = &fuzz_reporter,
                             .links.take = check_link,
                             .contexts.guesses_schema_org = mends,
                             .mends_faults = mends};
    fuzz_require_verdict(read(&reading, &error), &error);
    if (mends && sheaf_graph_size(&graph)) {
        write_back(&graph, &sheaf_turtle, sheaf_read_turtle);
        write_back(&graph, &sheaf_rdfxml, sheaf_read_rdfxml);
        write_back(&graph, &sheaf_jsonld, sheaf_read_jsonld);
    }
    sheaf_graph_free(&graph);
}

/* As the crawler would, and then strictly and with no base. */
static void read_twice(sheaf_rdf_reader *read, sheaf_str bytes)
{
    sheaf_input input = fuzz_input(bytes);
    const sheaf_syntax *syntax;
    sheaf_error error = {0};
    fuzz_require_verdict(sheaf_syntax_detect(&input, NULL, &syntax, &error), &error);
    read_with(read, bytes, FUZZ_BASE, true);
    read_with(read, bytes, NULL, false);
}

void fuzz_rdfxml(sheaf_str bytes)
{
    read_twice(sheaf_read_rdfxml, bytes);
}

void fuzz_atom(sheaf_str bytes)
{
    read_twice(sheaf_read_atom, bytes);
}

void fuzz_jsonld(sheaf_str bytes)
{
    read_twice(sheaf_read_jsonld, bytes);
}

void fuzz_rdfa(sheaf_str bytes)
{
    read_with(sheaf_read_html, bytes, FUZZ_BASE, true);
    read_with(sheaf_read_xhtml, bytes, FUZZ_BASE, false);
    sheaf_buf text = {0};
    sheaf_error error = {0};
    fuzz_require_verdict(sheaf_html_text(bytes, "input", &text, &error), &error);
    sheaf_buf_free(&text);
}
