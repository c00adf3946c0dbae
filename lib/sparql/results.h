/* Writing a query's result: in the W3C's four formats for solutions, or as RDF. */
#ifndef SHEAF_SPARQL_RESULTS_H
#define SHEAF_SPARQL_RESULTS_H

#include "rdf/writer.h"
#include "sparql/sparql.h"

typedef struct {
    const char *name;
    const char *media_types;   /* between spaces; the first is its own */
    const sheaf_rdf_form *rdf; /* for CONSTRUCT and DESCRIBE; else NULL */
    const struct solution_form *solutions;
} sheaf_result_syntax;

/* Those for a form of query, the most usual first. They end in a NULL name. */
const sheaf_result_syntax *sheaf_result_syntaxes(sheaf_sparql_form form);

/* Starts zeroed. */
typedef struct {
    const sheaf_result_syntax *syntax;
    sheaf_sparql_run *run;
    bool is_question;
    sheaf_buf *out;
    int64_t rows;
    sheaf_rdf_writer rdf;
    sheaf_xml_writer xml;
} sheaf_result_writer;

/* `out` may be emptied between calls. */
void sheaf_results_begin(sheaf_result_writer *writer, const sheaf_result_syntax *syntax,
                         sheaf_sparql_form form, sheaf_sparql_run *run, sheaf_buf *out);

/* Writes until `out` has so many bytes. SHEAF_END once it has written the end. */
SHEAF_CHECKED sheaf_status sheaf_results_continue(sheaf_result_writer *writer, size_t size,
                                                  sheaf_error *error);

/* Writes nothing more. */
void sheaf_result_writer_free(sheaf_result_writer *writer);

#endif
