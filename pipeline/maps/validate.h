/* Checking the maps in a file, at an address or in an OAI-PMH record. */
#ifndef SHEAF_PIPELINE_MAPS_VALIDATE_H
#define SHEAF_PIPELINE_MAPS_VALIDATE_H

#include "oai/reader.h"
#include "ore/findings.h"
#include "pipeline/maps/fetch_rdf.h"

/* Set the first group of fields, and zero the rest. */
typedef struct {
    sheaf_finding_sink findings;
    const char *base;          /* of a file; may be NULL */
    sheaf_rdf_fetcher fetcher; /* a file needs only its contexts and reporter */

    const char *where; /* the document, request or record that findings are about just now */
    int64_t maps;      /* checked so far */
} sheaf_validation;

/* A map in any syntax, or a saved OAI-PMH response. What cannot be read is a failure. */
SHEAF_CHECKED sheaf_status sheaf_validate_file(sheaf_validation *validation, const char *path,
                                               sheaf_error *error);

/*
 * The map at an address, or the one that its page links to, made whole. A failure before any map
 * has been checked may mean that the address is that of a repository.
 */
SHEAF_CHECKED sheaf_status sheaf_validate_url(sheaf_validation *validation, const char *url,
                                              sheaf_error *error);

/* Passes over a record that is no map, unless its prefix says that it is one. */
void sheaf_validate_record(sheaf_validation *validation, const sheaf_oai_record *record,
                           const char *prefix);

/* Whether a metadataPrefix is one that Resource Maps go by. */
bool sheaf_is_prefix_of_maps(const char *prefix);

#endif
