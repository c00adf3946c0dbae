/*
 * Writing Turtle, N-Triples and N-Quads. serd 0.30 is not used for this, because it omits the
 * quotes from any xsd:integer literal, so a value such as "1 x" would make the file unreadable.
 */
#include "rdf/vocab.h"
#include "rdf/writer.h"

static void put_iri(sheaf_buf *out, sheaf_str iri, bool abbreviate)
{
    const char *name = NULL;
    const char *prefix = abbreviate ? sheaf_prefix_of(iri, &name) : NULL;
    if (prefix) {
        sheaf_buf_format(out, "%s:%s", prefix, name);
        return;
    }
    sheaf_buf_char(out, '<');
    sheaf_buf_add(out, iri);
    sheaf_buf_char(out, '>');
}

static void put_term(sheaf_buf *out, sheaf_term term, bool abbreviate)
{
    if (term.kind == SHEAF_IRI) {
        put_iri(out, term.text, abbreviate);
    } else if (term.kind == SHEAF_BLANK) {
        sheaf_buf_put(out, "_:");
        sheaf_buf_add(out, term.text);
    } else {
        sheaf_rdf_put_string(out, term.text);
    }
    if (term.datatype) {
        sheaf_buf_put(out, "^^");
        put_iri(out, sheaf_str_of(term.datatype), abbreviate);
    } else if (term.language) {
        sheaf_buf_char(out, '@');
        sheaf_buf_put(out, term.language);
    }
}

void sheaf_rdf_put_term(sheaf_buf *out, sheaf_term term)
{
    put_term(out, term, false);
}

static void put_line(sheaf_buf *out, const sheaf_statement *statement, sheaf_term graph)
{
    const sheaf_term *terms[] = {&statement->subject, &statement->predicate, &statement->object,
                                 &graph};
    for (size_t i = 0; i < SHEAF_COUNT(terms) && terms[i]->kind; i++) {
        put_term(out, *terms[i], false);
        sheaf_buf_char(out, ' ');
    }
    sheaf_buf_put(out, ".\n");
}

static void write_triple(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    put_line(writer->out, statement, (sheaf_term){0});
}

static void write_quad(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    put_line(writer->out, statement, statement->graph.kind ? statement->graph : writer->graph);
}

static void begin_turtle(sheaf_rdf_writer *writer)
{
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++)
        sheaf_buf_format(writer->out, "@prefix %s: <%s> .\n", known->prefix, known->ns);
}

static void write_turtle(sheaf_rdf_writer *writer, const sheaf_statement *statement)
{
    sheaf_buf *out = writer->out;
    bool is_first = !writer->subject_kind;
    if (sheaf_rdf_turn_to(writer, statement->subject)) {
        sheaf_buf_put(out, is_first ? "\n" : " .\n\n");
        put_term(out, statement->subject, true);
    } else {
        sheaf_buf_put(out, " ;");
    }
    sheaf_buf_put(out, "\n    ");
    if (sheaf_term_is(statement->predicate, RDF "type"))
        sheaf_buf_char(out, 'a');
    else
        put_term(out, statement->predicate, true);
    sheaf_buf_char(out, ' ');
    put_term(out, statement->object, true);
}

static void end_turtle(sheaf_rdf_writer *writer)
{
    if (writer->subject_kind)
        sheaf_buf_put(writer->out, " .\n");
}

const sheaf_rdf_form sheaf_ntriples = {.write = write_triple};
const sheaf_rdf_form sheaf_nquads = {.write = write_quad};
const sheaf_rdf_form sheaf_turtle = {begin_turtle, write_turtle, end_turtle};
