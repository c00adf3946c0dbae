/* A worker does the collector's tasks. It has no store, and keeps nothing from task to task. */
#ifndef SHEAF_JOBS_AMQP_WORKER_H
#define SHEAF_JOBS_AMQP_WORKER_H

#include "net/broker_address.h"
#include "rdf/reader.h"

#include <stdatomic.h>

typedef struct {
    const sheaf_broker_address *address;
    size_t tasks_at_once; /* each has a connection of its own */
    const char *ca_file;  /* for the hosts that it asks; may be NULL */
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    const atomic_bool *is_stopped;
    void (*announce)(void *context); /* once it is connected */
    void *context;
} sheaf_worker;

/* Work until stopped, and then hand the unfinished tasks back. */
SHEAF_CHECKED sheaf_status sheaf_worker_run(const sheaf_worker *worker, sheaf_error *error);

#endif
