/* Checking a repository against OAI-PMH 2.0, and its maps against ORE. */
#ifndef SHEAF_HARVESTER_AUDIT_H
#define SHEAF_HARVESTER_AUDIT_H

#include "pipeline/maps/validate.h"

/*
 * Walks each list for up to `max_pages`. SHEAF_NOT_FOUND, with no finding and no message, when
 * nothing like OAI-PMH answers at the address.
 */
SHEAF_CHECKED sheaf_status sheaf_audit(sheaf_validation *validation, const char *url,
                                       int64_t max_pages, sheaf_error *error);

#endif
