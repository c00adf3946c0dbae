/* Reading an RDF document from the web into a graph. */
#ifndef SHEAF_PIPELINE_MAPS_FETCH_RDF_H
#define SHEAF_PIPELINE_MAPS_FETCH_RDF_H

#include "net/http.h"
#include "rdf/graph.h"
#include "rdf/reader.h"

typedef struct {
    sheaf_http *http;
    sheaf_http_request request; /* what all requests share: no URL, Accept or limit */
    sheaf_contexts contexts;
    const sheaf_reporter *reporter;
} sheaf_rdf_fetcher;

/* Starts zeroed. Its strings lie in the response's arena. */
typedef struct {
    sheaf_http_response response;
    bool is_rdf;           /* it has been read as such */
    const char *next_page; /* may be NULL */
    const char *marked;    /* what an element of the class Aggregation is about; may be NULL */
    /* From the page's links and the Link header: ORE discovery 3.1 and 3.2. */
    SHEAF_VEC(const char *) maps;
    SHEAF_VEC(const char *) aggregations;
} sheaf_fetched;

typedef enum {
    SHEAF_FETCH_MAP,     /* something says that it is one, so any other type of file is an error */
    SHEAF_FETCH_DATA,    /* the same, and a page will not do */
    SHEAF_FETCH_LIKELY,  /* it may well be one, whatever vague type its server gives it */
    SHEAF_FETCH_UNKNOWN, /* it may be any file, so only small RDF or HTML is taken */
    SHEAF_FETCH_DESCRIPTION, /* RDF is wanted, a page will do, and neither may be large */
} sheaf_fetch_kind;

/* Free `fetched` in any case. */
SHEAF_CHECKED sheaf_status sheaf_fetch_rdf(const sheaf_rdf_fetcher *fetcher, const char *url,
                                           sheaf_fetch_kind kind, sheaf_fetched *fetched,
                                           sheaf_error *error);

/* Fills the empty `graph`, unless the body was not taken. */
SHEAF_CHECKED sheaf_status sheaf_fetched_read(const sheaf_rdf_fetcher *fetcher,
                                              sheaf_fetched *fetched, sheaf_graph *graph,
                                              sheaf_error *error);

void sheaf_fetched_free(sheaf_fetched *fetched);

/* Whether the path ends in a dot and one of these, in any case. They stand between spaces. */
bool sheaf_url_ends_in(const char *url, const char *endings);

#endif
