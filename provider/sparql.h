/* The state of a SPARQL query whose results are being sent over HTTP. */
#ifndef SHEAF_PROVIDER_SPARQL_H
#define SHEAF_PROVIDER_SPARQL_H

#include "sparql/results.h"

/* Zero this before use. */
typedef struct {
    sheaf_sparql *query;
    sheaf_index *index;
    sheaf_sparql_run *run;
    sheaf_result_writer writer;
} query_stream;

/* Free the query, end its snapshot of the index, and zero `stream`. */
void sheaf_query_stream_free(query_stream *stream);

#endif
