/*
 * The dispatcher is the collector's end of the tasks. It issues each task again until a worker
 * answers it. Only the answer to the latest issue counts, and only once, so a late or doubled
 * answer does no harm.
 */
#ifndef SHEAF_JOBS_AMQP_DISPATCHER_H
#define SHEAF_JOBS_AMQP_DISPATCHER_H

#include "base/wire.h"
#include "net/broker.h"

#include <stdatomic.h>

typedef struct sheaf_dispatcher sheaf_dispatcher;
typedef struct sheaf_sent_task sheaf_sent_task;

/* Connect, and discard the tasks of earlier collectors. The address and reporter are borrowed. */
SHEAF_CHECKED sheaf_status sheaf_dispatcher_open(const sheaf_broker_address *address,
                                                 const sheaf_reporter *reporter,
                                                 sheaf_dispatcher **dispatcher, sheaf_error *error);

/* Leave the tasks and results alone while another collector may be in charge, or resume. */
void sheaf_dispatcher_pause(sheaf_dispatcher *dispatcher, bool is_paused);

/* Close the dispatcher, which may be NULL. Its tasks must have been freed. */
void sheaf_dispatcher_close(sheaf_dispatcher *dispatcher);

/* Send a task, from any thread. Its bytes are copied. */
sheaf_sent_task *sheaf_dispatcher_send(sheaf_dispatcher *dispatcher, sheaf_str task);

typedef struct {
    const atomic_bool *is_stopped;   /* gives SHEAF_IO */
    const atomic_bool *is_cancelled; /* gives SHEAF_CANCELLED; may be NULL */
    const sheaf_reporter *reporter;  /* hears the worker's warnings */
} sheaf_task_waiter;

/*
 * Wait for the answer, which lives as long as the task. Returns SHEAF_IO also if the task is lost
 * again and again.
 */
SHEAF_CHECKED sheaf_status sheaf_sent_task_await(sheaf_sent_task *sent, sheaf_task_waiter waiter,
                                                 sheaf_wire *answer, sheaf_error *error);

/* Tell whether another worker may have done the task before the one that answered. */
bool sheaf_sent_task_was_repeated(const sheaf_sent_task *sent);

/* Free a task, which may be NULL. This acknowledges its answer, so call it after the commit. */
void sheaf_sent_task_free(sheaf_sent_task *sent);

#endif
