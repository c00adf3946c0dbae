/* Fetching descriptions of a list's remote members, under the same politeness rules as a crawl. */
#ifndef SHEAF_CRAWLER_LOOKUP_H
#define SHEAF_CRAWLER_LOOKUP_H

#include "crawler/politeness.h"
#include "rdf/reader.h"
#include "store/store.h"

/* What became of a member. */
typedef enum {
    SHEAF_LOOKUP_FETCHED,
    SHEAF_LOOKUP_CACHED,
    SHEAF_LOOKUP_LOCAL,   /* it is an item in the store */
    SHEAF_LOOKUP_SKIPPED, /* it has no web address */
    SHEAF_LOOKUP_FAILED,
    SHEAF_LOOKUP_UNDESCRIBED, /* an earlier run found it gone, or found no description */
    SHEAF_LOOKUP_OUTCOMES
} sheaf_lookup_outcome;

/* A lookup's options and results. Set the fields before `counts`, and zero the rest. */
typedef struct sheaf_lookup {
    int64_t list;   /* the list's item id */
    bool refreshes; /* fetch cached descriptions again */
    bool any_host;  /* follow redirects to any public host */
    /* The most members to look up. A failure that a later run will retry does not count. */
    int64_t limit;
    int retries;
    size_t requests_at_once;
    const sheaf_http_options *http;
    const sheaf_hosts *hosts; /* the hosts that a member may redirect to, besides its own */
    sheaf_politeness *politeness;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    /*
     * May be NULL. Once any thread sets it, the run returns SHEAF_CANCELLED within about a second.
     * The current wave is discarded, so the next run asks for its members again.
     */
    const atomic_bool *is_cancelled;
    void (*progress)(struct sheaf_lookup *lookup, int64_t done, int64_t left); /* may be NULL */

    int64_t counts[SHEAF_LOOKUP_OUTCOMES];
    bool is_cut_short; /* the run stopped at `limit` */
} sheaf_lookup;

/*
 * Fetch and store descriptions of the list's members, committing after each wave. A member that
 * fails causes only a warning; a failure of the store ends the run.
 */
SHEAF_CHECKED sheaf_status sheaf_lookup_run(sheaf_lookup *lookup, sheaf_store *store,
                                            sheaf_error *error);

#endif
