/* The audit, which checks a repository against OAI-PMH 2.0 and its maps against ORE. */
#ifndef SHEAF_HARVESTER_AUDIT_H
#define SHEAF_HARVESTER_AUDIT_H

#include "pipeline/maps/validate.h"

/*
 * Audit the repository at `url`, and report the findings through `validation`. At most `max_pages`
 * pages of each list response are read. Returns SHEAF_NOT_FOUND, with no finding and no message, if
 * nothing at the address answers like an OAI-PMH repository.
 */
SHEAF_CHECKED sheaf_status sheaf_audit(sheaf_validation *validation, const char *url,
                                       int64_t max_pages, sheaf_error *error);

#endif
