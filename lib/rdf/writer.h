/* Writing RDF, a statement at a time, into a buffer that the caller may empty between calls. */
#ifndef SHEAF_RDF_WRITER_H
#define SHEAF_RDF_WRITER_H

#include "base/buf.h"
#include "rdf/mend.h"
#include "xml/writer.h"

typedef struct sheaf_rdf_writer sheaf_rdf_writer;

/*
 * An output syntax. `begin` and `end` may be NULL. `write` does not mend terms, which suits only
 * the store; all other callers should use sheaf_rdf_write().
 */
typedef struct {
    void (*begin)(sheaf_rdf_writer *writer);
    void (*write)(sheaf_rdf_writer *writer, const sheaf_statement *statement);
    void (*end)(sheaf_rdf_writer *writer);
} sheaf_rdf_form;

extern const sheaf_rdf_form sheaf_ntriples, sheaf_nquads, sheaf_turtle, sheaf_rdfxml, sheaf_jsonld;

/* RDF/XML as the metadata of an OAI-PMH record: with xsi:schemaLocation, and no XML declaration. */
extern const sheaf_rdf_form sheaf_rdfxml_payload;

/*
 * Only RDF/XML's node elements, inside an element that the caller opens and that binds
 * sheaf_prefixes.
 */
extern const sheaf_rdf_form sheaf_rdfxml_nodes;

struct sheaf_rdf_writer {
    const sheaf_rdf_form *form;
    sheaf_buf *out;
    /* The caller may set this graph for statements that have none; it is not mended. */
    sheaf_term graph;
    sheaf_mender mender; /* the caller may set its reporter and document */
    sheaf_term_kind subject_kind;
    sheaf_buf subject; /* the current subject */
    sheaf_buf notes;   /* `notes` and `count` are for the form's own use */
    size_t count;
    sheaf_xml_writer xml;
};

/* Initialize `writer`, and start a document in `out`. Finish it with sheaf_rdf_end(). */
void sheaf_rdf_begin(sheaf_rdf_writer *writer, const sheaf_rdf_form *form, sheaf_buf *out);

/* Write a statement, with its terms mended as rdf/mend.h describes. */
void sheaf_rdf_write(sheaf_rdf_writer *writer, const sheaf_statement *statement);

/* Return a sink that passes statements to sheaf_rdf_write(). */
sheaf_statement_sink sheaf_rdf_sink(sheaf_rdf_writer *writer);

/* Return a sink that writes terms without mending them, for the store. */
sheaf_statement_sink sheaf_rdf_verbatim_sink(sheaf_rdf_writer *writer);

/*
 * End the document, and free the writer's memory. This does nothing to a writer that is zeroed or
 * already ended.
 */
void sheaf_rdf_end(sheaf_rdf_writer *writer);

/* Make `subject` the current subject, and return true if it changed. Only the forms call this. */
bool sheaf_rdf_turn_to(sheaf_rdf_writer *writer, sheaf_term subject);

/* Append a term in N-Triples syntax. */
void sheaf_rdf_put_term(sheaf_buf *out, sheaf_term term);

/* Append a quoted string that is valid in both Turtle and JSON. */
void sheaf_rdf_put_string(sheaf_buf *out, sheaf_str text);

#endif
