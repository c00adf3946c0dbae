/*
 * Fetches and prepares a list's next pages on other threads, while this one stores. Requests still
 * go one at a time, and in the list's order.
 */
#ifndef SHEAF_HARVESTER_PREFETCH_H
#define SHEAF_HARVESTER_PREFETCH_H

#include "harvester/client.h"
#include "pipeline/ingest/prepared.h"

typedef struct sheaf_prefetch sheaf_prefetch;

/* What came of sheaf_client_get(). */
typedef struct {
    sheaf_status status;
    sheaf_error error;
    sheaf_http_response response;
    sheaf_prepared prepared; /* unless `status` is a failure */
} sheaf_prefetch_page;

sheaf_prefetch *sheaf_prefetch_new(const sheaf_client *client);

/*
 * The page at `url`, which lives until the next call. If that is not the one that was expected,
 * those ahead are thrown away. With `reads_on`, its token is followed at once, and so on from there
 * for as long as each differs from the last.
 */
sheaf_prefetch_page *sheaf_prefetch_take(sheaf_prefetch *prefetch, const sheaf_buf *url,
                                         bool reads_on);

/* Has later pages compressed with this dictionary, which is copied; with an id of 0, not at all. */
void sheaf_prefetch_pack_with(sheaf_prefetch *prefetch, int64_t id, sheaf_str dictionary);

/* Breaks off a request that is under way. */
void sheaf_prefetch_free(sheaf_prefetch *prefetch);

#endif
