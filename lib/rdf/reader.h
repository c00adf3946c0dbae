/* Reading RDF: one function per syntax, and the table that picks among them. */
#ifndef SHEAF_RDF_READER_H
#define SHEAF_RDF_READER_H

#include "base/arena.h"
#include "base/input.h"
#include "base/table.h"
#include "rdf/term.h"

/* Hears of each relation of each link in a page. `relation` is in lower case, `url` is absolute. */
typedef struct {
    void (*take)(void *context, const char *relation, const char *url);
    void *context;
} sheaf_link_sink;

/* Stands as a relation for an element of the class Aggregation, by which older hubs mark theirs. */
#define SHEAF_CLASS_AGGREGATION ".aggregation"

/* JSON-LD contexts that the user has supplied. No other is ever fetched. */
typedef struct {
    const struct sheaf_context_file {
        const char *url, *path;
    } * at;
    size_t count;
    bool guesses_schema_org; /* takes its context for a mere @vocab, which suits all literals */
} sheaf_contexts;

/* One reading of one document. The terms that reach `sink` are fit for any writer. */
typedef struct {
    sheaf_input *input;
    const char *base;         /* with none, a relative IRI is an error */
    const char *blank_prefix; /* keeps documents apart; NULL, or a valid label */
    sheaf_statement_sink sink;
    const sheaf_reporter *reporter;
    sheaf_link_sink links; /* may be zeroed */
    sheaf_contexts contexts;
    bool mends_faults; /* reads untidy HTML and RDF/XML as meant, where a strict reader would not */
    struct rdf_expansion_limit *expansion_limit; /* the readers' own */
} sheaf_reading;

typedef sheaf_status sheaf_rdf_reader(const sheaf_reading *reading, sheaf_error *error);

/* After a failure, the sink may have taken some of the statements. */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_rdfxml;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_turtle;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_ntriples;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_nquads;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_jsonld;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_html;

/* XHTML or any other XML with RDFa. What is not well-formed is read as HTML. */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_xhtml;

/* A Resource Map as an Atom entry or feed. Any other Atom fails before its first statement. */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_atom;

/* For the readers themselves. Labels that are made up never meet those that a document names. */
sheaf_term sheaf_reading_new_blank(const sheaf_reading *reading, sheaf_arena *arena,
                                   int64_t number);
sheaf_term sheaf_reading_named_blank(const sheaf_reading *reading, sheaf_arena *arena,
                                     sheaf_str name);

/* SHEAF_ENOUGH once the allowance is spent: see rdf/expansion_limit.h. */
SHEAF_CHECKED sheaf_status sheaf_reading_resolve(const sheaf_reading *reading, sheaf_arena *arena,
                                                 const char *base, sheaf_str reference,
                                                 const char **iri, sheaf_error *error);

/* The tag with "_" as "-"; NULL when it is empty, or, with a warning, when it is no tag at all. */
const char *sheaf_reading_language(const sheaf_reading *reading, sheaf_arena *arena,
                                   const char *tag);

/* One warning that lists the `names` after `what` happened to them; none if there are none. */
void sheaf_reading_warn_of(const sheaf_reading *reading, const char *what,
                           const sheaf_table *names);

#endif
