/*
 * The state of a walk through the pages of ListRecords. This header is private to walk.c, which
 * requests the pages, and page.c, which stores them.
 */
#ifndef SHEAF_HARVESTER_WALK_H
#define SHEAF_HARVESTER_WALK_H

#include "harvester/prefetch.h"
#include "harvester/run.h"

/*
 * An incremental harvest starts this long before the complete-to date, because a repository may
 * give a change its datestamp a little before the change becomes visible.
 */
enum {
    OVERLAP_SECONDS = 60
};

typedef struct {
    run *r;
    sheaf_prefetch *prefetch;
    sheaf_oai_page page;     /* the latest page */
    bool by_day;             /* dates are sent without a time */
    bool is_repeat;          /* the server may have answered this request before */
    bool uses_saved_token;   /* the resumption token is from an earlier run, and may have expired */
    bool doubts_complete_to; /* the complete-to date is ahead of the repository's clock */
    bool is_set_untried;     /* it is not yet known whether headers name the requested set */
    bool must_restart;
    long http_code;
    int empty_pages, stale_pages; /* consecutive pages with no records, and with no new ones */
    /* Hashes of each page's identifiers, both alone and with the page's resumption token. */
    sheaf_table seen;
} walk;

/*
 * Tell whether the walk asks only for changes since the complete-to date. The answer may include
 * items that have left the set. They can be told from the set's members only by their headers, so a
 * set is harvested in this way only once it is known whether headers name it.
 */
static inline bool walk_is_incremental(const walk *w)
{
    const run *r = w->r;
    return r->selection.complete_to && !w->doubts_complete_to && !w->is_set_untried &&
           !r->is_bounded && !r->harvest->full;
}

/* Commit a page's records and the checkpoint after them, in one transaction. */
SHEAF_CHECKED sheaf_status sheaf_harvest_take_response(walk *w, sheaf_prefetch_page *fetched,
                                                       sheaf_error *error);

#endif
