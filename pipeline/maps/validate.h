/* Checking the maps in a file, at an address or in an OAI-PMH record. */
#ifndef SHEAF_PIPELINE_MAPS_VALIDATE_H
#define SHEAF_PIPELINE_MAPS_VALIDATE_H

#include "oai/reader.h"
#include "ore/findings.h"
#include "pipeline/maps/fetch_rdf.h"

/* The state of a validation. Set the first group of fields, and zero the rest. */
typedef struct {
    sheaf_finding_sink findings;
    const char *base;          /* the base IRI for a file; may be NULL */
    sheaf_rdf_fetcher fetcher; /* for a file, only its `contexts` and `reporter` are needed */

    const char *where; /* names the document, request or record that is being checked */
    int64_t maps;      /* how many maps have been checked so far */
} sheaf_validation;

/*
 * Check a file that holds a map in any syntax, or a saved OAI-PMH response. Fails if the file
 * cannot be read.
 */
SHEAF_CHECKED sheaf_status sheaf_validate_file(sheaf_validation *validation, const char *path,
                                               sheaf_error *error);

/*
 * Check the map at `url`, or the map that the page there links to, after fetching all of its parts.
 * If this fails before any map has been checked, the URL may be that of a repository.
 */
SHEAF_CHECKED sheaf_status sheaf_validate_url(sheaf_validation *validation, const char *url,
                                              sheaf_error *error);

/* Check the map in a record. A record without one is skipped, unless `prefix` promises a map. */
void sheaf_validate_record(sheaf_validation *validation, const sheaf_oai_record *record,
                           const char *prefix);

/* Tell whether a metadataPrefix is one that is used for Resource Maps. `prefix` may be NULL. */
bool sheaf_is_prefix_of_maps(const char *prefix);

#endif
