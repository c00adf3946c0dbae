/* Keeps a triple store equal to the change feed, by the SPARQL 1.1 Graph Store HTTP Protocol. */
#ifndef SHEAF_QUEUE_FOLLOWER_H
#define SHEAF_QUEUE_FOLLOWER_H

#include "net/broker_address.h"
#include "net/http.h"

/* Set the first group of fields, and zero the rest. */
typedef struct {
    const sheaf_broker_address *address;
    const char *exchange, *queue;
    const char *url; /* of the graph store; perhaps with credentials */
    const sheaf_http_options *http;
    bool ends_when_idle;
    const atomic_bool *is_stopped;
    void (*progress)(void *context, int64_t applied);
    void *context;

    int64_t applied, set_aside; /* messages */
} sheaf_follower;

/* Waits for a triple store that is down or behind a login page. Fails if it refuses every request.
 */
SHEAF_CHECKED sheaf_status sheaf_follower_run(sheaf_follower *follower, sheaf_error *error);

#endif
