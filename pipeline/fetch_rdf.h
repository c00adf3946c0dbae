/* Reading an RDF document from the web into a graph. */
#ifndef SHEAF_PIPELINE_FETCH_RDF_H
#define SHEAF_PIPELINE_FETCH_RDF_H

#include "net/http.h"
#include "rdf/graph.h"

typedef struct {
    sheaf_http *http;
    const sheaf_hosts *hosts;
    int retries;
    const sheaf_reporter *reporter;
} sheaf_rdf_fetcher;

/* Starts zeroed. */
typedef struct {
    sheaf_http_response response;
    bool is_rdf;         /* else the body was not taken */
    sheaf_buf next_page; /* of HTML; may be empty */
} sheaf_fetched;

typedef enum {
    SHEAF_FETCH_MAP,     /* something says that it is a map */
    SHEAF_FETCH_UNKNOWN, /* it may be any file, so it is taken only if its media type is one of RDF
                          */
} sheaf_fetch_kind;

/* Free `fetched` in any case. */
SHEAF_CHECKED sheaf_status sheaf_fetch_rdf(const sheaf_rdf_fetcher *fetcher, const char *url,
                                           sheaf_fetch_kind kind, sheaf_fetched *fetched,
                                           sheaf_error *error);

/* Fills the empty `graph`, unless the body was not taken. */
SHEAF_CHECKED sheaf_status sheaf_fetched_read(sheaf_fetched *fetched, sheaf_graph *graph,
                                              const sheaf_reporter *reporter, sheaf_error *error);

void sheaf_fetched_free(sheaf_fetched *fetched);

#endif
