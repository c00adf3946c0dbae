/*
 * Prefetching: other threads fetch and parse the next pages of ListRecords while the caller stores
 * the current page. Requests are still sent one at a time, and in order.
 */
#ifndef SHEAF_HARVESTER_PREFETCH_H
#define SHEAF_HARVESTER_PREFETCH_H

#include "harvester/client.h"
#include "pipeline/ingest/prepared.h"

typedef struct sheaf_prefetch sheaf_prefetch;

/* The result of sheaf_client_get() for one page. */
typedef struct {
    sheaf_status status;
    sheaf_error error;
    sheaf_http_response response;
    sheaf_prepared prepared; /* valid only if `status` is SHEAF_OK */
} sheaf_prefetch_page;

/*
 * Create a prefetcher, which the caller frees with sheaf_prefetch_free(). `client` is copied, but
 * what it points to must outlive the prefetcher.
 */
sheaf_prefetch *sheaf_prefetch_new(const sheaf_client *client);

/*
 * Return the page at `url`, waiting for it if necessary. The page is valid until the next call. If
 * other pages were prefetched instead, they are discarded. With `reads_on`, start at once to fetch
 * the pages that follow, for as long as each resumption token differs from the one before.
 */
sheaf_prefetch_page *sheaf_prefetch_take(sheaf_prefetch *prefetch, const sheaf_buf *url,
                                         bool reads_on);

/*
 * Compress the records of later pages with `dictionary`, which is copied. An `id` of 0 turns
 * compression off.
 */
void sheaf_prefetch_pack_with(sheaf_prefetch *prefetch, int64_t id, sheaf_str dictionary);

/* Cancel any request in progress, and free the prefetcher. Accepts NULL. */
void sheaf_prefetch_free(sheaf_prefetch *prefetch);

#endif
