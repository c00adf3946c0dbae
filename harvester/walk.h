/*
 * A walk along one list. Private to walk.c, which asks for the pages, and page.c, which stores
 * them.
 */
#ifndef SHEAF_HARVESTER_WALK_H
#define SHEAF_HARVESTER_WALK_H

#include "harvester/prefetch.h"
#include "harvester/run.h"

/* For changes that a repository stamps a little before they show. */
enum {
    OVERLAP_SECONDS = 60
};

typedef struct {
    run *r;
    sheaf_prefetch *ahead;
    sheaf_oai_page page;     /* the latest */
    bool by_day;             /* dates are sent without a time */
    bool is_repeat;          /* the server may have answered this request before */
    bool is_saved_token;     /* from an earlier run, so it may have expired */
    bool doubts_complete_to; /* it lies in the repository's future */
    bool is_set_untried; /* no record has shown whether headers name the set that is asked for */
    bool must_restart;
    long http_code;
    int empty_pages, stale_pages; /* in a row */
    sheaf_table seen;             /* each page's identifiers, alone and with its token */
} walk;

/*
 * Tell whether the list is asked for from its complete-to date. Such a list may have items that
 * have left the set, which can be told from members only once it is known that headers name the
 * set.
 */
static inline bool walk_is_incremental(const walk *w)
{
    const run *r = w->r;
    return r->selection.complete_to && !w->doubts_complete_to && !w->is_set_untried &&
           !r->is_bounded && !r->harvest->full;
}

/* Commits a page's records together with the checkpoint after them, or nothing. */
SHEAF_CHECKED sheaf_status sheaf_harvest_take_response(walk *w, sheaf_prefetch_page *fetched,
                                                       sheaf_error *error);

#endif
