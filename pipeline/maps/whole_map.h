/* Fetching the whole of a map that is spread over several documents. */
#ifndef SHEAF_PIPELINE_MAPS_WHOLE_MAP_H
#define SHEAF_PIPELINE_MAPS_WHOLE_MAP_H

#include "ore/map.h"
#include "pipeline/maps/fetch_rdf.h"

/* A document from the web, with its statements. It starts zeroed. */
typedef struct {
    sheaf_fetched fetched;
    sheaf_ore_map map;
    bool is_joined;     /* other documents were needed, so its ETag and date do not cover the map */
    bool is_listing;    /* it only lists aggregations that have their own pages */
    bool lacks_proxies; /* some proxies could not be fetched, though they are not gone */
    const char *next_item; /* where a "next" link led to another aggregation's map, or NULL */
} sheaf_document;

/* Fetch and parse a document. Free it even if this fails. */
SHEAF_CHECKED sheaf_status sheaf_document_fetch(const sheaf_rdf_fetcher *fetcher, const char *url,
                                                sheaf_fetch_kind kind, sheaf_document *document,
                                                sheaf_error *error);

/* Parse `document->fetched`, and find its aggregation. Does nothing after a 304 response. */
SHEAF_CHECKED sheaf_status sheaf_document_read(const sheaf_rdf_fetcher *fetcher,
                                               sheaf_document *document, sheaf_error *error);

/*
 * Tell whether a document is a map. A listing is not, and nor is a landing page that leaves the
 * members to a separate map.
 */
bool sheaf_document_is_map(const sheaf_document *document);

/*
 * Make a partial map whole. If it links to a complete map, replace the document with that one,
 * whose response may be a 304. Otherwise add its next pages, and the proxies that have documents of
 * their own. Fails rather than pass off a part of a map as the whole.
 */
SHEAF_CHECKED sheaf_status sheaf_document_complete(const sheaf_rdf_fetcher *fetcher,
                                                   sheaf_document *document, sheaf_error *error);

void sheaf_document_free(sheaf_document *document);

#endif
