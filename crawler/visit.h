/* Visiting one page. This touches no store, so any thread may do it. */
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
    bool knows_reach; /* so that `only_public` has been decided by the start's addresses */
    bool only_public;
    pthread_mutex_t lock; /* over the rest */
    sheaf_table claimed;  /* the addresses that some visit has taken on */
    SHEAF_VEC(uint32_t)
    passed_to; /* beside those: the number of the one that it redirects to, or 0 */
} sheaf_visits;

typedef enum {
    SHEAF_VISIT_READ,
    SHEAF_VISIT_UNCHANGED,
    SHEAF_VISIT_MISSING, /* 404 or 410 */
    SHEAF_VISIT_BARRED,  /* by robots.txt */
    SHEAF_VISIT_ASTRAY,  /* it redirects to another host */
    SHEAF_VISIT_FAILED,
} sheaf_visit_outcome;

/* Set `page`, and zero the rest. */
typedef struct sheaf_visit {
    sheaf_page page;
    sheaf_visit_outcome outcome;
    sheaf_status status; /* with a message in `error` */
    sheaf_error error;
    sheaf_document document;
    bool is_map;
    sheaf_ore_maps
        inner_maps;        /* the document's other aggregations; all have their members listed */
    const char *landed_at; /* where it was redirected to; or NULL */
    bool is_passed_on;     /* from there to a page that another visit has */
    SHEAF_VEC(sheaf_lead) leads;
    SHEAF_VEC(const char *) maps_elsewhere;
    sheaf_arena arena;
} sheaf_visit;

/* False when the address, less its fragment, was claimed before. */
bool sheaf_visits_claim(sheaf_visits *all, const char *url);

/* Visits the first so many of a wave, side by side, and returns how many: at least one. */
size_t sheaf_visits_run(sheaf_visits *all, sheaf_thread_pool *pool, sheaf_visit *wave,
                        size_t count);
void sheaf_visits_free(sheaf_visits *all);

void sheaf_visit_free(sheaf_visit *visit);

#endif
