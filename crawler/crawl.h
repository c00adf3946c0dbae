/* The crawler: from a page down through nested aggregations, storing each one's map as an item. */
#ifndef SHEAF_CRAWLER_CRAWL_H
#define SHEAF_CRAWLER_CRAWL_H

#include "net/http.h"
#include "pipeline/tally.h"

/* Set the first group of fields, and zero the rest. */
typedef struct {
    const char *url;
    const char *source_name; /* NULL to go by the URL */
    int64_t max_pages;
    int retries;
    sheaf_http *http;
    const sheaf_hosts *hosts; /* no other is asked for anything */
    const sheaf_reporter *reporter;

    sheaf_tally tally; /* a page that fails counts as set aside */
    int64_t pages;
    sheaf_buf source; /* its name, once a map has been stored */
} sheaf_crawl;

/* Only the first page's failure, or the store's, ends the crawl. The caller frees `source`. */
SHEAF_CHECKED sheaf_status sheaf_crawl_run(sheaf_crawl *crawl, sheaf_store *store,
                                           sheaf_error *error);

#endif
