/* What the threads of a crawl may ask of each site, and when. */
#ifndef SHEAF_CRAWLER_MANNERS_H
#define SHEAF_CRAWLER_MANNERS_H

#include "net/http.h"

#define SHEAF_USUAL_DELAY 0.5

typedef struct sheaf_manners sheaf_manners;

/* With a delay, of its own or from robots.txt, a site is asked for one thing at a time. */
sheaf_manners *sheaf_manners_new(double delay);
void sheaf_manners_free(sheaf_manners *manners);

/*
 * Waits for the site's turn, having first read its robots.txt with `http` if nobody has. `bounds`
 * gives that request's hosts and retries. SHEAF_BARRED when robots.txt forbids the URL; a
 * failure when it cannot be had. After SHEAF_OK, end the turn.
 */
SHEAF_CHECKED sheaf_status sheaf_manners_begin_turn(sheaf_manners *manners, sheaf_http *http,
                                                    const sheaf_http_request *bounds,
                                                    const char *url, sheaf_error *error);

/* `pause` is how long the site has asked to be left alone. */
void sheaf_manners_end_turn(sheaf_manners *manners, const char *url, double pause);

/* The sitemaps that the robots.txt of a site which has been asked names; NULL past the last. */
const char *sheaf_manners_sitemap(sheaf_manners *manners, const char *url, size_t index,
                                  sheaf_arena *arena);

/* What is known of each site, and how long it is yet to rest. Read it only into new manners. */
void sheaf_manners_wire(sheaf_wire *wire, sheaf_manners *manners);

#endif
