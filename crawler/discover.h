/* Where a document says that more maps are to be found. */
#ifndef SHEAF_CRAWLER_DISCOVER_H
#define SHEAF_CRAWLER_DISCOVER_H

#include "ore/map.h"
#include "store/gathering/crawls.h"

typedef void sheaf_lead_taker(void *context, sheaf_lead lead);

/*
 * Gives the maps of the members, and those members that name no map and are not plainly files.
 * When the document is not itself a map, gives every map that it names.
 */
void sheaf_discover(sheaf_ore_map *map, bool is_map, sheaf_lead_taker *take, void *context);

/* Whether the address ends like that of a picture, a film, an archive or the like. */
bool sheaf_is_named_like_file(const char *url);

#endif
