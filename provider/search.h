/* Running the search that a request's arguments describe, for the search page and the API. */
#ifndef SHEAF_PROVIDER_SEARCH_H
#define SHEAF_PROVIDER_SEARCH_H

#include "index/search/search.h"
#include "provider/exchange.h"

enum {
    SEARCH_PAGE_OF_HITS = 20
};

/* Zero this before use, and free it with sheaf_web_search_free(). */
typedef struct {
    sheaf_search_query query;
    int64_t page;
    sheaf_fields filters;
    sheaf_search_results results;
} web_search;

/*
 * Fill in `search` from the arguments `q`, `filter`, `sort` and `page`. Returns SHEAF_USAGE for a
 * bad argument.
 */
SHEAF_CHECKED sheaf_status sheaf_web_search_read(web_search *search, exchange *x,
                                                 sheaf_error *error);

/* Run a search that has been read, and fill in `search->results`. */
SHEAF_CHECKED sheaf_status sheaf_web_search_run(web_search *search, exchange *x,
                                                sheaf_error *error);
void sheaf_web_search_free(web_search *search);

#endif
