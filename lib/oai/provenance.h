/* The provenance container of the OAI-PMH implementation guidelines. */
#ifndef SHEAF_OAI_PROVENANCE_H
#define SHEAF_OAI_PROVENANCE_H

#include "base/buf.h"

/* A single harvest of a record, as one originDescription. Both dates must be valid. */
typedef struct {
    const char *base_url, *identifier, *datestamp, *ns;
    const char *harvest_date;
    bool is_altered;
} sheaf_oai_hop;

/*
 * Add a provenance container for `hop` to a record's <about> elements. An existing provenance is
 * nested inside the new one. Other <about> elements are kept, unless they are empty or invalid.
 */
void sheaf_oai_add_provenance(sheaf_buf *about, const sheaf_oai_hop *hop);

/*
 * Check that a record's <about> elements are valid by OAI-PMH.xsd and, where it applies,
 * provenance.xsd.
 */
bool sheaf_oai_about_is_valid(sheaf_str about);

/* Remove the invalid <about> elements. sheaf_oai_add_provenance() does this too. */
void sheaf_oai_mend_about(sheaf_buf *about);

#endif
