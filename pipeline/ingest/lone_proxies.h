/* Fedora has a document for each proxy, and one for the aggregation that names only the ends. */
#ifndef SHEAF_PIPELINE_INGEST_LONE_PROXIES_H
#define SHEAF_PIPELINE_INGEST_LONE_PROXIES_H

#include "pipeline/ingest/ingest.h"

/* If `map` is either kind of document, adds to it what the store has of the others. */
void sheaf_join_lone_proxies(const sheaf_ingest *ingest, sheaf_ore_map *map);

#endif
