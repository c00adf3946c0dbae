/* The rules of the ORE data model. docs/validating.md lists them. */
#ifndef SHEAF_ORE_RULES_H
#define SHEAF_ORE_RULES_H

#include "ore/map.h"

/* Each takes a map whose aggregation has been looked for. */

/* Only that there is a Resource Map, with a creator and a date of modification. */
void sheaf_ore_check_metadata(sheaf_ore_map *map, sheaf_finding_sink findings);

/* Every rule, and the chain. A partial map is spared those that need all of the members. */
void sheaf_ore_check(sheaf_ore_map *map, sheaf_finding_sink findings);

/* What is asked of a map that is the metadata of an OAI-PMH record. */
void sheaf_ore_check_header(sheaf_ore_map *map, const char *identifier, const char *datestamp,
                            sheaf_finding_sink findings);

#endif
