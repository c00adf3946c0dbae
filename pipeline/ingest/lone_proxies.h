/*
 * Joining a map that comes in separate documents. Fedora has one document for each proxy, and one
 * for the aggregation, which names only the first and the last proxy.
 */
#ifndef SHEAF_PIPELINE_INGEST_LONE_PROXIES_H
#define SHEAF_PIPELINE_INGEST_LONE_PROXIES_H

#include "pipeline/ingest/ingest.h"

/*
 * If `map` has only proxies, or only the ends of a chain, merge it with the map that the source has
 * stored for the same aggregation. Any other map is left alone.
 */
void sheaf_join_lone_proxies(const sheaf_ingest *ingest, sheaf_ore_map *map);

#endif
