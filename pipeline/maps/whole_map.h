/* Getting the whole of a map that one document does not hold. */
#ifndef SHEAF_PIPELINE_MAPS_WHOLE_MAP_H
#define SHEAF_PIPELINE_MAPS_WHOLE_MAP_H

#include "ore/map.h"
#include "pipeline/maps/fetch_rdf.h"

/* A document from the web, with what it says. Starts zeroed. */
typedef struct {
    sheaf_fetched fetched;
    sheaf_ore_map map;
    bool is_joined;        /* with other documents, so its validators do not cover it */
    bool is_listing;       /* of aggregations that have their own pages */
    bool lacks_proxies;    /* whose documents are out of reach, but not gone */
    const char *next_item; /* a "next" link that led to something else; or NULL */
} sheaf_document;

/* Fetches and reads. Free the document in any case. */
SHEAF_CHECKED sheaf_status sheaf_document_fetch(const sheaf_rdf_fetcher *fetcher, const char *url,
                                                sheaf_fetch_kind kind, sheaf_document *document,
                                                sheaf_error *error);

/* The second half of that. After a 304 there is nothing to read. */
SHEAF_CHECKED sheaf_status sheaf_document_read(const sheaf_rdf_fetcher *fetcher,
                                               sheaf_document *document, sheaf_error *error);

/* False also for a listing, and for a landing page that leaves the members to a map. */
bool sheaf_document_is_map(const sheaf_document *document);

/*
 * Replaces a partial map with the complete one that it links to, which may answer 304; or adds its
 * next pages, and the proxies that have documents of their own. A part is never left as the whole.
 */
SHEAF_CHECKED sheaf_status sheaf_document_complete(const sheaf_rdf_fetcher *fetcher,
                                                   sheaf_document *document, sheaf_error *error);

void sheaf_document_free(sheaf_document *document);

#endif
