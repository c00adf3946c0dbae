/* Finding a document's leads: the links that may lead to more maps. */
#ifndef SHEAF_CRAWLER_DISCOVER_H
#define SHEAF_CRAWLER_DISCOVER_H

#include "ore/map.h"
#include "store/gathering/crawls.h"

/* A callback that receives one lead. It must copy any of the lead's strings that it keeps. */
typedef void sheaf_lead_taker(void *context, sheaf_lead lead);

/*
 * Call `take` with each lead in a document. The leads are the maps of its members, the members that
 * name no map and are not plainly files, and any unrelated aggregations that it mentions. If the
 * document is not itself a map, every map that it names is a lead.
 */
void sheaf_discover(sheaf_ore_map *map, bool is_map, sheaf_lead_taker *take, void *context);

/* Tell whether a URL has the file extension of an image, a video, an archive or the like. */
bool sheaf_is_named_like_file(const char *url);

#endif
