/* Writing RDF, a statement at a time, into a buffer that the caller may empty between calls. */
#ifndef SHEAF_RDF_WRITER_H
#define SHEAF_RDF_WRITER_H

#include "base/buf.h"
#include "rdf/mend.h"
#include "xml/writer.h"

typedef struct sheaf_rdf_writer sheaf_rdf_writer;

/*
 * One way of writing. `begin` and `end` may be NULL. `write` leaves the terms as they are, which
 * suits only the store. For anyone else, use sheaf_rdf_write().
 */
typedef struct {
    void (*begin)(sheaf_rdf_writer *writer);
    void (*write)(sheaf_rdf_writer *writer, const sheaf_statement *statement);
    void (*end)(sheaf_rdf_writer *writer);
} sheaf_rdf_form;

extern const sheaf_rdf_form sheaf_ntriples, sheaf_nquads, sheaf_turtle, sheaf_rdfxml, sheaf_jsonld;

/* RDF/XML as an OAI-PMH payload: no XML declaration, and with the schema's location. */
extern const sheaf_rdf_form sheaf_rdfxml_payload;

/* Only the nodes, inside an element that the caller opens and that binds sheaf_prefixes. */
extern const sheaf_rdf_form sheaf_rdfxml_nodes;

struct sheaf_rdf_writer {
    const sheaf_rdf_form *form;
    sheaf_buf *out;
    sheaf_term graph;    /* the caller's name for the graph of statements with none; not mended */
    sheaf_mender mender; /* the caller may set its reporter and document */
    sheaf_term_kind subject_kind;
    sheaf_buf subject; /* the one that is open */
    sheaf_buf notes;   /* these two are the form's own */
    size_t count;
    sheaf_xml_writer xml;
};

void sheaf_rdf_begin(sheaf_rdf_writer *writer, const sheaf_rdf_form *form, sheaf_buf *out);

/* Write a statement, with its terms mended as rdf/mend.h describes. The sink does the same. */
void sheaf_rdf_write(sheaf_rdf_writer *writer, const sheaf_statement *statement);
sheaf_statement_sink sheaf_rdf_sink(sheaf_rdf_writer *writer);

/* Make a sink that writes terms as they came, for the store. */
sheaf_statement_sink sheaf_rdf_verbatim_sink(sheaf_rdf_writer *writer);

/* Ends the document and frees the writer. It does nothing a second time, or to a zeroed one. */
void sheaf_rdf_end(sheaf_rdf_writer *writer);

/* For the forms themselves: makes `subject` the open one, and tells whether it was another. */
bool sheaf_rdf_turn_to(sheaf_rdf_writer *writer, sheaf_term subject);

/* A term as N-Triples has it. */
void sheaf_rdf_put_term(sheaf_buf *out, sheaf_term term);

/* A quoted string, as Turtle and JSON both read it. */
void sheaf_rdf_put_string(sheaf_buf *out, sheaf_str text);

#endif
