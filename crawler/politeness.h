/* What the threads of a crawl may ask of each site, and when. */
#ifndef SHEAF_CRAWLER_POLITENESS_H
#define SHEAF_CRAWLER_POLITENESS_H

#include "net/http.h"

#define SHEAF_USUAL_DELAY 0.5

typedef struct sheaf_politeness sheaf_politeness;

/* With a delay, of its own or from robots.txt, a site is asked for one thing at a time. */
sheaf_politeness *sheaf_politeness_new(double delay);
void sheaf_politeness_free(sheaf_politeness *politeness);

/*
 * Waits for the site's turn, having first read its robots.txt with `http` if nobody has. `bounds`
 * gives that request's hosts and retries. SHEAF_BARRED when robots.txt forbids the URL; a
 * failure when it cannot be had. After SHEAF_OK, end the turn.
 */
SHEAF_CHECKED sheaf_status sheaf_politeness_begin_turn(sheaf_politeness *politeness,
                                                       sheaf_http *http,
                                                       const sheaf_http_request *bounds,
                                                       const char *url, sheaf_error *error);

/* `pause` is how long the site has asked to be left alone. */
void sheaf_politeness_end_turn(sheaf_politeness *politeness, const char *url, double pause);

/* The sitemaps that the robots.txt of a site which has been asked names; NULL past the last. */
const char *sheaf_politeness_sitemap(sheaf_politeness *politeness, const char *url, size_t index,
                                     sheaf_arena *arena);

/* Write or read what is known of each site, and how long it must rest. Read only into a new one. */
void sheaf_politeness_wire(sheaf_wire *wire, sheaf_politeness *politeness);

#endif
