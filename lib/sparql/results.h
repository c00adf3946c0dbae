/* Writing a query's result: solutions as JSON, XML, CSV or TSV, and graphs in an RDF syntax. */
#ifndef SHEAF_SPARQL_RESULTS_H
#define SHEAF_SPARQL_RESULTS_H

#include "rdf/writer.h"
#include "sparql/sparql.h"

typedef struct {
    const char *name;
    const char *media_types;   /* separated by spaces; the first is the official type */
    const sheaf_rdf_form *rdf; /* for CONSTRUCT and DESCRIBE; else NULL */
    const struct solution_form *solutions;
} sheaf_result_syntax;

/*
 * Return the syntaxes for a form of query, as a static array. The default comes first, and an entry
 * with a NULL name ends it.
 */
const sheaf_result_syntax *sheaf_result_syntaxes(sheaf_sparql_form form);

/* Starts zeroed. */
typedef struct {
    const sheaf_result_syntax *syntax;
    sheaf_sparql_run *run;
    bool is_question; /* the query is an ASK */
    sheaf_buf *out;
    int64_t rows;
    sheaf_rdf_writer rdf;
    sheaf_xml_writer xml;
} sheaf_result_writer;

/*
 * Start writing a run's result to `out`. The writer borrows `run` and `out`. The caller may empty
 * `out` between calls.
 */
void sheaf_results_begin(sheaf_result_writer *writer, const sheaf_result_syntax *syntax,
                         sheaf_sparql_form form, sheaf_sparql_run *run, sheaf_buf *out);

/*
 * Write rows until `out` holds at least `size` bytes, and then pause the query's clock. Returns
 * SHEAF_END once the whole document has been written.
 */
SHEAF_CHECKED sheaf_status sheaf_results_continue(sheaf_result_writer *writer, size_t size,
                                                  sheaf_error *error);

/* Free a writer's memory. Nothing more is written, even if the document is unfinished. */
void sheaf_result_writer_free(sheaf_result_writer *writer);

#endif
