/* The provenance container of the OAI-PMH implementation guidelines. */
#ifndef SHEAF_OAI_PROVENANCE_H
#define SHEAF_OAI_PROVENANCE_H

#include "base/buf.h"

/* One harvest of a record. Both dates are valid ones. */
typedef struct {
    const char *base_url, *identifier, *datestamp, *ns;
    const char *harvest_date;
    bool is_altered;
} sheaf_oai_hop;

/*
 * Adds a hop to a record's about elements. The provenance among them, if there is one, nests inside
 * the new one. The others stay, unless they are empty.
 */
void sheaf_oai_add_provenance(sheaf_buf *about, const sheaf_oai_hop *hop);

/* Tell whether a record's about elements meet OAI-PMH.xsd, and provenance.xsd where that applies.
 */
bool sheaf_oai_about_is_valid(sheaf_str about);

/* Take out those that do not. sheaf_oai_add_provenance() does that too. */
void sheaf_oai_mend_about(sheaf_buf *about);

#endif
