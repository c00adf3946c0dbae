/*
 * The collector takes jobs from the broker into the store, and runs them there. Workers do the
 * steps that need no store.
 */
#ifndef SHEAF_JOBS_AMQP_COLLECTOR_H
#define SHEAF_JOBS_AMQP_COLLECTOR_H

#include "net/broker_address.h"
#include "ops/op.h"
#include "rdf/reader.h"

#include <stdatomic.h>

typedef struct {
    const sheaf_broker_address *broker;
    size_t jobs_at_once;
    int64_t attempts;   /* at a job, before it goes to the dead-letter queue */
    double retry_delay; /* seconds before the second attempt; it doubles from there */
    bool ends_when_idle;
    sheaf_contexts contexts;
    const atomic_bool *is_stopped; /* set it to have the collector save its jobs and return */
} sheaf_collect_request;

/*
 * Collect until stopped, with a note for each attempt that ends. What is unfinished goes on at the
 * next start. With `ends_when_idle`, the result's flags tell how the jobs went.
 */
SHEAF_CHECKED sheaf_status sheaf_op_collect(sheaf_op *op, const sheaf_collect_request *request,
                                            sheaf_result *result);

#endif
