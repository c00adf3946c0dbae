/*
 * The collector's end of the tasks. An errand is one task, issued again until a worker answers it.
 * Only the latest issue's answer counts, and only once, so none that is late or doubled does harm.
 */
#ifndef SHEAF_QUEUE_DISPATCHER_H
#define SHEAF_QUEUE_DISPATCHER_H

#include "base/wire.h"
#include "net/broker.h"

#include <stdatomic.h>

typedef struct sheaf_dispatcher sheaf_dispatcher;
typedef struct sheaf_errand sheaf_errand;

/* Discards the tasks of earlier collectors. It borrows the address and the reporter. */
SHEAF_CHECKED sheaf_status sheaf_dispatcher_open(const sheaf_broker_address *address,
                                                 const sheaf_reporter *reporter,
                                                 sheaf_dispatcher **dispatcher, sheaf_error *error);

/* While another collector may be in charge, the tasks and results are left to that one. */
void sheaf_dispatcher_pause(sheaf_dispatcher *dispatcher, bool is_paused);

/* Its errands must have been freed. */
void sheaf_dispatcher_close(sheaf_dispatcher *dispatcher);

/* Any thread may send one. The task is copied. */
sheaf_errand *sheaf_errand_send(sheaf_dispatcher *dispatcher, sheaf_str task);

typedef struct {
    const atomic_bool *is_stopped;   /* gives SHEAF_IO */
    const atomic_bool *is_cancelled; /* gives SHEAF_CANCELLED; may be NULL */
    const sheaf_reporter *reporter;  /* hears the worker's warnings */
} sheaf_errand_waiter;

/* The answer lives as long as the errand. SHEAF_IO also if the task is lost again and again. */
SHEAF_CHECKED sheaf_status sheaf_errand_await(sheaf_errand *errand, sheaf_errand_waiter waiter,
                                              sheaf_wire *answer, sheaf_error *error);

/* Whether some worker may have done the task before the one that answered. */
bool sheaf_errand_was_repeated(const sheaf_errand *errand);

/* Acknowledges the answer, so call it after the commit. Accepts NULL. */
void sheaf_errand_free(sheaf_errand *errand);

#endif
