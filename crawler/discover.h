/* Where a document's statements say that more maps are to be found. */
#ifndef SHEAF_CRAWLER_DISCOVER_H
#define SHEAF_CRAWLER_DISCOVER_H

#include "crawler/frontier.h"
#include "ore/map.h"

typedef void sheaf_lead_taker(void *context, sheaf_lead lead);

/*
 * Gives the maps of the members, and those members that name no map. When the document is not
 * itself a map, gives every map that it names.
 */
void sheaf_discover(sheaf_ore_map *map, bool is_map, sheaf_lead_taker *take, void *context);

#endif
