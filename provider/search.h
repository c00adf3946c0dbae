/* A search by a request's arguments, for the page and for the API. */
#ifndef SHEAF_PROVIDER_SEARCH_H
#define SHEAF_PROVIDER_SEARCH_H

#include "index/search/search.h"
#include "provider/exchange.h"

enum {
    SEARCH_PAGE_OF_HITS = 20
};

/* Starts zeroed. */
typedef struct {
    sheaf_search_query query;
    int64_t page;
    sheaf_fields filters;
    sheaf_search_results results;
} web_search;

/* Reads `q`, `filter`, `sort` and `page`. */
SHEAF_CHECKED sheaf_status sheaf_web_search_read(web_search *search, exchange *x,
                                                 sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_web_search_run(web_search *search, exchange *x,
                                                sheaf_error *error);
void sheaf_web_search_free(web_search *search);

#endif
