/*
 * The complete maps that a page's abridged records link to. They must not be fetched while the
 * store is locked. So the first attempt to store the page only notes their URLs. The maps are then
 * fetched, and a second attempt reads them from here.
 */
#ifndef SHEAF_HARVESTER_LONG_MAPS_H
#define SHEAF_HARVESTER_LONG_MAPS_H

#include "harvester/client.h"
#include "ore/map.h"
#include "pipeline/maps/fetch_rdf.h"

/* Set `agent` and `fetcher`, and zero the rest. */
typedef struct {
    const sheaf_harvest_agent *agent; /* may be NULL */
    sheaf_rdf_fetcher fetcher;
    sheaf_table urls;
    SHEAF_VEC(struct sheaf_long_map {
        sheaf_fetched fetched;
        sheaf_status status;
        sheaf_error error;
    })
    maps; /* the maps fetched so far, in the order of `urls` */
} sheaf_long_maps;

/*
 * Parse the fetched map at `url` into `map`, or return the failure that its fetch had. If it has
 * not been fetched yet, note its URL and return SHEAF_SKIPPED.
 */
sheaf_status sheaf_long_maps_read(sheaf_long_maps *maps, const char *url, sheaf_ore_map *map,
                                  sheaf_error *error);

/* Tell whether any map has been noted but not yet fetched. */
bool sheaf_long_maps_are_missing(const sheaf_long_maps *maps);

/*
 * Fetch the maps that have been noted. This fails only if trying again later might help. Any other
 * failure is kept for sheaf_long_maps_read(), so that it affects only the record that links there.
 */
SHEAF_CHECKED sheaf_status sheaf_long_maps_fetch(sheaf_long_maps *maps, sheaf_error *error);

/* Free the maps and their URLs. `maps` is left empty, and can be used again. */
void sheaf_long_maps_free(sheaf_long_maps *maps);

#endif
