/*
 * The complete maps that a page's abridged records link to. They must not be fetched while the
 * store is locked, so a first attempt at the page only notes them, and a second finds them here.
 */
#ifndef SHEAF_HARVESTER_LONG_MAPS_H
#define SHEAF_HARVESTER_LONG_MAPS_H

#include "harvester/client.h"
#include "ore/map.h"
#include "pipeline/maps/fetch_rdf.h"

/* Set the first two fields, and zero the rest. */
typedef struct {
    const sheaf_harvest_agent *agent; /* may be NULL */
    sheaf_rdf_fetcher fetcher;
    sheaf_table urls;
    SHEAF_VEC(struct sheaf_long_map {
        sheaf_fetched fetched;
        sheaf_status status;
        sheaf_error error;
    })
    maps; /* those fetched, in the order of `urls` */
} sheaf_long_maps;

/* Read a map that has been fetched. If it has not, note its URL and return SHEAF_SKIPPED. */
sheaf_status sheaf_long_maps_read(sheaf_long_maps *maps, const char *url, sheaf_ore_map *map,
                                  sheaf_error *error);

/* Whether a map has been asked for that is not here. */
bool sheaf_long_maps_are_missing(const sheaf_long_maps *maps);

/* Fails only where trying later might help. Any other failure is the record's. */
SHEAF_CHECKED sheaf_status sheaf_long_maps_fetch(sheaf_long_maps *maps, sheaf_error *error);

/* Leaves them empty and usable. */
void sheaf_long_maps_free(sheaf_long_maps *maps);

#endif
