/* robots.txt by RFC 9309, with Crawl-delay and Sitemap. */
#ifndef SHEAF_CRAWLER_ROBOTS_H
#define SHEAF_CRAWLER_ROBOTS_H

#include "base/arena.h"

/* What one file asks of one crawler. Starts zeroed, and then allows everything. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(struct sheaf_robots_rule {
        const char *pattern;
        bool allows;
    })
    rules;
    SHEAF_VEC(const char *) sitemaps;
    double delay;
} sheaf_robots;

/* `agent` is the crawler's product token. */
void sheaf_robots_read(sheaf_robots *robots, sheaf_str text, const char *agent);

bool sheaf_robots_allow(const sheaf_robots *robots, const char *url);

void sheaf_robots_free(sheaf_robots *robots);

#endif
