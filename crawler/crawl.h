/* The crawler: from a page down through nested aggregations, storing each one's map as an item. */
#ifndef SHEAF_CRAWLER_CRAWL_H
#define SHEAF_CRAWLER_CRAWL_H

#include "crawler/politeness.h"
#include "pipeline/tally.h"
#include "rdf/reader.h"

struct sheaf_visit;
struct sheaf_visits;

/* Has another process do sheaf_visits_run(). */
typedef struct {
    sheaf_status (*visit)(void *context, struct sheaf_visits *all, struct sheaf_visit *wave,
                          size_t *count, sheaf_error *error);
    void *context;
} sheaf_crawl_agent;

/* Set the first group of fields, and zero the rest. */
typedef struct sheaf_crawl {
    const char *url;
    const char *source_name; /* NULL to go by the URL */
    int64_t max_pages;
    int retries;
    size_t requests_at_once; /* visits at once, from 1 */
    bool force;              /* deletes however many pages are gone */
    const sheaf_http_options *http;
    const sheaf_hosts *hosts; /* no other is asked for anything */
    sheaf_politeness *politeness;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    /*
     * May be NULL. Once any thread sets it, the crawl returns SHEAF_CANCELLED within about a
     * second. The wave at hand is dropped, so the next crawl visits its pages again.
     */
    const atomic_bool *is_cancelled;
    const sheaf_crawl_agent *agent; /* may be NULL; else no `http` or `politeness` is needed */
    /* May be NULL. `left` is the number of pages that are known and still to be visited. */
    void (*progress)(struct sheaf_crawl *crawl, int64_t left);

    sheaf_tally tally; /* a page that fails counts as set aside */
    int64_t pages;
    sheaf_buf source; /* its name, once it is in the store */
} sheaf_crawl;

/*
 * Goes round the pages, or finishes a round that was interrupted. Only the first page's failure, or
 * the store's, ends it. The caller frees `source`.
 */
SHEAF_CHECKED sheaf_status sheaf_crawl_run(sheaf_crawl *crawl, sheaf_store *store,
                                           sheaf_error *error);

#endif
