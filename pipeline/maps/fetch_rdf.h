/* Reading an RDF document from the web into a graph. */
#ifndef SHEAF_PIPELINE_MAPS_FETCH_RDF_H
#define SHEAF_PIPELINE_MAPS_FETCH_RDF_H

#include "net/http.h"
#include "rdf/graph.h"
#include "rdf/reader.h"

typedef struct {
    sheaf_http *http;
    /* A template for all requests; its URL, Accept and limit are replaced. */
    sheaf_http_request request;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter;
} sheaf_rdf_fetcher;

/*
 * A fetched document and the links found in it. It starts zeroed. Its strings are in the response's
 * arena.
 */
typedef struct {
    sheaf_http_response response;
    bool is_rdf;           /* the body has been parsed as RDF */
    const char *next_page; /* may be NULL */
    const char *marked;    /* the subject of an HTML element of the class Aggregation, or NULL */
    /* The links in the page and in the Link header (ORE discovery 3.1 and 3.2). */
    SHEAF_VEC(const char *) maps;
    SHEAF_VEC(const char *) aggregations;
} sheaf_fetched;

/* What a URL is expected to give. This decides which media types and sizes are downloaded. */
typedef enum {
    SHEAF_FETCH_MAP,         /* said to be a map, so any other type of file is an error */
    SHEAF_FETCH_DATA,        /* like SHEAF_FETCH_MAP, but HTML is not asked for */
    SHEAF_FETCH_LIKELY,      /* probably a map, even if the server gives a vague media type */
    SHEAF_FETCH_UNKNOWN,     /* may be any file, so only small RDF or HTML is downloaded */
    SHEAF_FETCH_DESCRIPTION, /* RDF, or else HTML, and neither may be large */
} sheaf_fetch_kind;

/*
 * Fetch `url`, and read its Link header, but do not parse the body. Free `fetched` even if this
 * fails.
 */
SHEAF_CHECKED sheaf_status sheaf_fetch_rdf(const sheaf_rdf_fetcher *fetcher, const char *url,
                                           sheaf_fetch_kind kind, sheaf_fetched *fetched,
                                           sheaf_error *error);

/* Parse the body into the empty `graph`. Does nothing if the body was not downloaded. */
SHEAF_CHECKED sheaf_status sheaf_fetched_read(const sheaf_rdf_fetcher *fetcher,
                                              sheaf_fetched *fetched, sheaf_graph *graph,
                                              sheaf_error *error);

void sheaf_fetched_free(sheaf_fetched *fetched);

/*
 * Tell whether the URL's path ends in a dot and one of `endings`, ignoring case. The endings are in
 * lower case, and separated by spaces.
 */
bool sheaf_url_ends_in(const char *url, const char *endings);

#endif
