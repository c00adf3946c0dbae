/*
 * Visiting a page: fetching it, and finding its maps and leads. A visit does not use the store, so
 * any thread may make one.
 */
#ifndef SHEAF_CRAWLER_VISIT_H
#define SHEAF_CRAWLER_VISIT_H

#include "crawler/crawl.h"
#include "crawler/thread_pool.h"
#include "pipeline/maps/whole_map.h"
#include "store/gathering/crawls.h"

#include <pthread.h>

/* What the visits of one crawl share. */
typedef struct sheaf_visits {
    sheaf_crawl *crawl;
    bool knows_reach;     /* the start URL's addresses have been checked, to set `only_public` */
    bool only_public;     /* refuse addresses that are not public */
    pthread_mutex_t lock; /* guards the fields below */
    sheaf_table claimed;  /* the URLs that some visit is responsible for */
    /* For each URL in `claimed`, the number of the claimed URL that it redirects to, or 0. */
    SHEAF_VEC(uint32_t) passed_to;
} sheaf_visits;

typedef enum {
    SHEAF_VISIT_READ,
    SHEAF_VISIT_UNCHANGED,
    SHEAF_VISIT_MISSING, /* 404 or 410 */
    SHEAF_VISIT_BARRED,  /* by robots.txt */
    SHEAF_VISIT_ASTRAY,  /* it redirects to another host */
    SHEAF_VISIT_FAILED,
} sheaf_visit_outcome;

/* One visit and its results. Set `page`, zero the rest, and free it with sheaf_visit_free(). */
typedef struct sheaf_visit {
    sheaf_page page;
    sheaf_visit_outcome outcome;
    sheaf_status status; /* with a message in `error` */
    sheaf_error error;
    sheaf_document document;
    bool is_map;
    /* The maps of the document's other aggregations, each with its members listed. */
    sheaf_ore_maps inner_maps;
    const char *landed_at; /* the URL that the page redirected to, or NULL */
    bool is_passed_on;     /* a redirect led to a page that another visit has claimed */
    SHEAF_VEC(sheaf_lead) leads;
    SHEAF_VEC(const char *) maps_elsewhere; /* maps on hosts that are not allowed */
    sheaf_arena arena;
} sheaf_visit;

/* Claim a URL for a visit, ignoring its fragment. Returns false if it was already claimed. */
bool sheaf_visits_claim(sheaf_visits *all, const char *url);

/*
 * Visit the pages of `wave` in parallel, from the first, until the wave's time is up. Returns how
 * many were visited, which is at least 1 unless `count` is 0.
 */
size_t sheaf_visits_run(sheaf_visits *all, sheaf_thread_pool *pool, sheaf_visit *wave,
                        size_t count);
void sheaf_visits_free(sheaf_visits *all);

void sheaf_visit_free(sheaf_visit *visit);

#endif
