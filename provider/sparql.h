/* A query that is being answered over HTTP. */
#ifndef SHEAF_PROVIDER_SPARQL_H
#define SHEAF_PROVIDER_SPARQL_H

#include "sparql/results.h"

/* Starts zeroed. */
typedef struct {
    sheaf_sparql *query;
    sheaf_index *index;
    sheaf_sparql_run *run;
    sheaf_result_writer writer;
} query_stream;

/* Ends its snapshot, and leaves it zeroed. */
void sheaf_query_stream_free(query_stream *stream);

#endif
