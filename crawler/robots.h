/* A parser and matcher for robots.txt (RFC 9309), with the Crawl-delay and Sitemap extensions. */
#ifndef SHEAF_CRAWLER_ROBOTS_H
#define SHEAF_CRAWLER_ROBOTS_H

#include "base/arena.h"

/* The rules that one robots.txt has for one crawler. When zeroed, it allows everything. */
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

/*
 * Parse a robots.txt into a zeroed `robots`, which the caller frees with sheaf_robots_free().
 * `agent` is the crawler's name, which RFC 9309 calls its product token.
 */
void sheaf_robots_read(sheaf_robots *robots, sheaf_str text, const char *agent);

/* Tell whether the rules allow `url`. The longest matching rule wins, and Allow wins a tie. */
bool sheaf_robots_allow(const sheaf_robots *robots, const char *url);

void sheaf_robots_free(sheaf_robots *robots);

#endif
