/* How an operation may use the network. */
#ifndef SHEAF_OPS_GATHER_NETWORK_H
#define SHEAF_OPS_GATHER_NETWORK_H

#include "crawler/politeness.h"
#include "crawler/thread_pool.h"
#include "ops/op.h"
#include "rdf/reader.h"

/* Start from SHEAF_USUAL_NETWORK. Whoever fills in `hosts` frees them. */
typedef struct {
    double timeout; /* seconds to connect, and of silence */
    int retries;
    const char *ca_file;     /* NULL for the system's certificates */
    sheaf_hosts hosts;       /* that may be asked, besides those that the request names */
    sheaf_contexts contexts; /* files that stand in for remote JSON-LD contexts */

    /* For work that visits many pages: */
    double delay; /* seconds between requests to one site */
    size_t requests_at_once;
} sheaf_network;

#define SHEAF_USUAL_NETWORK                                                                        \
    ((sheaf_network){.timeout = SHEAF_USUAL_TIMEOUT,                                               \
                     .retries = SHEAF_USUAL_RETRIES,                                               \
                     .delay = SHEAF_USUAL_DELAY,                                                   \
                     .requests_at_once = SHEAF_USUAL_THREADS})

/*
 * Check `network`, and fill in the options of an HTTP client from it. The contact is the hub's
 * admin-email, if there is a store.
 */
SHEAF_CHECKED sheaf_status sheaf_op_http_options(sheaf_op *op, const sheaf_network *network,
                                                 sheaf_http_options *http);

#endif
