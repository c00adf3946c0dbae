/* Fetching descriptions of a list's members that live elsewhere, as politely as a crawl. */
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
    SHEAF_LOOKUP_UNDESCRIBED, /* an earlier run found it gone, or nothing said of it */
    SHEAF_LOOKUP_OUTCOMES
} sheaf_lookup_outcome;

/* Set the first group of fields, and zero the rest. */
typedef struct sheaf_lookup {
    int64_t list;
    bool refreshes; /* asks again for what is cached */
    bool any_host;  /* follows redirects to any public host */
    int64_t limit;  /* of members to learn of; one that will be asked for again does not count */
    int retries;
    size_t requests_at_once;
    const sheaf_http_options *http;
    const sheaf_hosts *hosts; /* that a member may lead to, besides its own */
    sheaf_politeness *politeness;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    /*
     * May be NULL. Once any thread sets it, the run returns SHEAF_CANCELLED within about a second.
     * The wave at hand is dropped, so the next run asks for its members again.
     */
    const atomic_bool *is_cancelled;
    void (*progress)(struct sheaf_lookup *lookup, int64_t done, int64_t left); /* may be NULL */

    int64_t counts[SHEAF_LOOKUP_OUTCOMES];
    bool is_cut_short; /* by the limit */
} sheaf_lookup;

/* Commits as it goes. A member that fails gets a warning; only the store's failure ends the run. */
SHEAF_CHECKED sheaf_status sheaf_lookup_run(sheaf_lookup *lookup, sheaf_store *store,
                                            sheaf_error *error);

#endif
