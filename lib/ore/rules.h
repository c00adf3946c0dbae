/*
 * Validating a map against the rules of the ORE data model, which docs/validating.md lists. Call
 * sheaf_ore_find_aggregation() before any of these functions; it need not have succeeded.
 */
#ifndef SHEAF_ORE_RULES_H
#define SHEAF_ORE_RULES_H

#include "ore/map.h"

/* Check only that there is a Resource Map, and that it has a creator and a modification date. */
void sheaf_ore_check_metadata(sheaf_ore_map *map, sheaf_finding_sink findings);

/*
 * Check every rule, and the chain of proxies. Rules that need all the members are skipped for a
 * partial map.
 */
void sheaf_ore_check(sheaf_ore_map *map, sheaf_finding_sink findings);

/* Check a map that is the metadata of an OAI-PMH record against the record's header. */
void sheaf_ore_check_header(sheaf_ore_map *map, const char *identifier, const char *datestamp,
                            sheaf_finding_sink findings);

#endif
