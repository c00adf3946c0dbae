/*
 * The crawler. It starts at one page, follows links down through nested aggregations, and stores
 * each aggregation's map as an item.
 */
#ifndef SHEAF_CRAWLER_CRAWL_H
#define SHEAF_CRAWLER_CRAWL_H

#include "crawler/politeness.h"
#include "pipeline/tally.h"
#include "rdf/reader.h"

struct sheaf_visit;
struct sheaf_visits;

/* A callback that has another process do the work of sheaf_visits_run(). */
typedef struct {
    sheaf_status (*visit)(void *context, struct sheaf_visits *all, struct sheaf_visit *wave,
                          size_t *count, sheaf_error *error);
    void *context;
} sheaf_crawl_agent;

/* A crawl's options and results. Set the fields before `tally`, and zero the rest. */
typedef struct sheaf_crawl {
    const char *url;
    const char *source_name; /* NULL to find or name the source by its URL */
    int64_t max_pages;
    int retries;
    size_t requests_at_once; /* how many pages to visit in parallel; at least 1 */
    bool force;              /* delete the items of gone pages, however many there are */
    const sheaf_http_options *http;
    const sheaf_hosts *hosts; /* the only hosts that requests may go to */
    sheaf_politeness *politeness;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    /*
     * May be NULL. Once any thread sets it, the crawl returns SHEAF_CANCELLED within about a
     * second. The current wave is discarded, so the next crawl visits its pages again.
     */
    const atomic_bool *is_cancelled;
    /* May be NULL. With an agent, `http` and `politeness` are not needed. */
    const sheaf_crawl_agent *agent;
    /* May be NULL. `left` is the number of pages that are known and still to be visited. */
    void (*progress)(struct sheaf_crawl *crawl, int64_t left);

    sheaf_tally tally; /* a page that fails counts as set aside */
    int64_t pages;
    sheaf_buf source; /* the source's name, once it is in the store */
} sheaf_crawl;

/*
 * Crawl one round, or finish a round that was interrupted. A page that fails does not end the crawl
 * unless it is the start page; a failure of the store does. The caller frees `crawl->source`.
 */
SHEAF_CHECKED sheaf_status sheaf_crawl_run(sheaf_crawl *crawl, sheaf_store *store,
                                           sheaf_error *error);

#endif
