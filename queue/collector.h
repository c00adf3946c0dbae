/* The collector takes jobs from the broker into the store, and runs them beside it. */
#ifndef SHEAF_QUEUE_COLLECTOR_H
#define SHEAF_QUEUE_COLLECTOR_H

#include "queue/tasks.h"
#include "store/jobs.h"

typedef struct {
    const sheaf_broker_address *address;
    const char *store_path;
    size_t jobs;        /* at once */
    int64_t attempts;   /* at a job, before it goes to the dead-letter queue */
    double retry_delay; /* before the second; it doubles from there */
    bool ends_when_idle;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter; /* any thread may call it */
    const atomic_bool *is_stopped;

    /* Once it is connected; and after each attempt, or with NULL for a message that is no job. */
    void (*announce)(void *context);
    void (*tell)(void *context, const sheaf_job_row *row, const sheaf_attempt *attempt);
    void *context;
} sheaf_collector;

/* `store` is a connection for the jobs' own rows. What is unfinished goes on at the next start. */
SHEAF_CHECKED sheaf_status sheaf_collector_run(const sheaf_collector *collector, sheaf_store *store,
                                               sheaf_error *error);

#endif
