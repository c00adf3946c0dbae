/*
 * Politeness: which URLs a crawl's threads may request from each site, and when. Each request takes
 * a "turn" at its site.
 */
#ifndef SHEAF_CRAWLER_POLITENESS_H
#define SHEAF_CRAWLER_POLITENESS_H

#include "net/http.h"

#define SHEAF_USUAL_DELAY 0.5 /* seconds */

typedef struct sheaf_politeness sheaf_politeness;

/*
 * Create the politeness state, which the caller frees with sheaf_politeness_free(). `delay` is the
 * least number of seconds between requests to a site, and robots.txt may raise it. A site with any
 * delay gets only one request at a time.
 */
sheaf_politeness *sheaf_politeness_new(double delay);
void sheaf_politeness_free(sheaf_politeness *politeness);

/*
 * Wait until `url` may be requested. If the site's robots.txt has not been read, fetch it first
 * with `http`, using the allowed hosts and retries in `bounds`. Returns SHEAF_BARRED if robots.txt
 * forbids the URL, or another failure if robots.txt cannot be fetched. After SHEAF_OK, the caller
 * must call sheaf_politeness_end_turn().
 */
SHEAF_CHECKED sheaf_status sheaf_politeness_begin_turn(sheaf_politeness *politeness,
                                                       sheaf_http *http,
                                                       const sheaf_http_request *bounds,
                                                       const char *url, sheaf_error *error);

/* End a turn. `pause` is the number of seconds that the site has asked clients to wait. */
void sheaf_politeness_end_turn(sheaf_politeness *politeness, const char *url, double pause);

/*
 * Return the URL of sitemap number `index` (from 0) in the robots.txt of `url`'s site, in the
 * arena. Returns NULL past the last, or if the site has not had a turn yet.
 */
const char *sheaf_politeness_sitemap(sheaf_politeness *politeness, const char *url, size_t index,
                                     sheaf_arena *arena);

/*
 * Write or read each site's robots.txt and the time until its next turn (see base/wire.h). Read
 * only into a newly created `politeness`.
 */
void sheaf_politeness_wire(sheaf_wire *wire, sheaf_politeness *politeness);

#endif
