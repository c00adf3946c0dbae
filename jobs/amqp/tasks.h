/*
 * Tasks: the steps of a job that need no store, and that workers do. The job itself runs in the
 * collector, as its command would. Each task_*.c has both ends of one job's tasks.
 */
#ifndef SHEAF_JOBS_AMQP_TASKS_H
#define SHEAF_JOBS_AMQP_TASKS_H

#include "jobs/amqp/dispatcher.h"
#include "jobs/attempt.h"
#include "pipeline/derive/remote.h"

typedef enum {
    SHEAF_TASK_OAI_REQUEST,
    SHEAF_TASK_COMPLETE_MAP,
    SHEAF_TASK_WAVE,
    SHEAF_TASK_CHUNK,
} sheaf_task_kind;

/* The collector's end */

/* Do a job with the workers' help. A job of a kind that has no tasks is done in this process. */
SHEAF_CHECKED sheaf_status sheaf_attempt_with_workers(sheaf_attempt *attempt,
                                                      sheaf_dispatcher *dispatcher);

/* What the tasks of one attempt have in common. */
typedef struct {
    sheaf_attempt *attempt;
    sheaf_dispatcher *dispatcher;
    const char *contact; /* for the workers' requests */
} sheaf_task_sender;

SHEAF_CHECKED sheaf_status sheaf_harvest_with_workers(const sheaf_task_sender *sender);
SHEAF_CHECKED sheaf_status sheaf_crawl_with_workers(const sheaf_task_sender *sender);
SHEAF_CHECKED sheaf_status sheaf_derive_with_workers(const sheaf_task_sender *sender);

/* Start a task in the empty `bytes`, for the caller to write the rest. */
sheaf_wire sheaf_task_begin(const sheaf_task_sender *sender, sheaf_task_kind kind,
                            sheaf_buf *bytes);

/* Send a task, and free its bytes. */
sheaf_sent_task *sheaf_task_send(const sheaf_task_sender *sender, sheaf_wire *task);

/* Wait for a task's answer, or until the attempt is stopped. See sheaf_sent_task_await(). */
SHEAF_CHECKED sheaf_status sheaf_task_await(const sheaf_task_sender *sender, sheaf_sent_task *sent,
                                            const atomic_bool *is_cancelled, sheaf_wire *answer,
                                            sheaf_error *error);

/* Return `status`, unless the answer that it was read from is broken. */
SHEAF_CHECKED sheaf_status sheaf_task_check(const sheaf_wire *answer, sheaf_status status,
                                            sheaf_error *error);

/* The worker's end */

/* What a worker does a task with. */
typedef struct {
    sheaf_http_options http; /* the task gives its timeout and contact */
    sheaf_contexts contexts;
    const atomic_bool *is_cancelled;
    sheaf_mapper *mapper;
} sheaf_worker_tools;

/* Do a task, and write its answer. Returns false if the task cannot be read. */
bool sheaf_task_perform(sheaf_worker_tools *tools, sheaf_str bytes, sheaf_buf *answer);

typedef void sheaf_performer(const sheaf_worker_tools *tools, sheaf_wire *task, sheaf_wire *answer);
sheaf_performer sheaf_perform_oai_request, sheaf_perform_complete_map, sheaf_perform_wave,
    sheaf_perform_chunk;

#endif
