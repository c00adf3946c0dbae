/*
 * A job runs in the collector as its command would, and has the steps that need no store done by
 * workers. Each task_*.c has both ends of its tasks.
 */
#ifndef SHEAF_QUEUE_TASKS_H
#define SHEAF_QUEUE_TASKS_H

#include "net/http.h"
#include "pipeline/derive/remote.h"
#include "queue/dispatcher.h"
#include "queue/job.h"
#include "rdf/reader.h"

typedef enum {
    SHEAF_TASK_OAI_REQUEST,
    SHEAF_TASK_COMPLETE_MAP,
    SHEAF_TASK_WAVE,
    SHEAF_TASK_LOT,
} sheaf_task_kind;

/* The collector's end: one attempt at a job. */
typedef struct {
    const sheaf_job *job;
    sheaf_dispatcher *dispatcher;
    sheaf_store *store;
    sheaf_deriver *deriver;
    const char *contact;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter;
    atomic_bool is_stopped;

    pthread_mutex_t lock; /* for the tally */
    sheaf_tally tally;
    sheaf_buf source;     /* its name, once that is known */
    int64_t derived_here; /* items, for want of a worker's answer */
} sheaf_attempt;

SHEAF_CHECKED sheaf_status sheaf_attempt_harvest(sheaf_attempt *attempt, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_attempt_crawl(sheaf_attempt *attempt, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_attempt_batch(sheaf_attempt *attempt, sheaf_error *error);

void sheaf_attempt_note(sheaf_attempt *attempt, const sheaf_tally *so_far);

/* Starts a task in the empty `bytes`, for the caller to go on with. */
sheaf_wire sheaf_task_begin(const sheaf_attempt *attempt, sheaf_task_kind kind, sheaf_buf *bytes);

/* Sends it, and frees its bytes. */
sheaf_errand *sheaf_task_send(const sheaf_attempt *attempt, sheaf_wire *task);

/* See sheaf_errand_await(). */
SHEAF_CHECKED sheaf_status sheaf_task_await(const sheaf_attempt *attempt, sheaf_errand *errand,
                                            const atomic_bool *is_cancelled, sheaf_wire *answer,
                                            sheaf_error *error);

/* `status`, unless the answer that it was read from is broken. */
SHEAF_CHECKED sheaf_status sheaf_task_check(const sheaf_wire *answer, sheaf_status status,
                                            sheaf_error *error);

/* The worker's end. */
typedef struct {
    sheaf_http_options http; /* the task gives its timeout and contact */
    sheaf_contexts contexts;
    const atomic_bool *is_cancelled;
    sheaf_mapper *mapper;
} sheaf_workbench;

/* False if the task cannot be read. */
bool sheaf_task_perform(sheaf_workbench *bench, sheaf_str task, sheaf_buf *answer);

typedef void sheaf_performer(const sheaf_workbench *bench, sheaf_wire *task, sheaf_wire *answer);
sheaf_performer sheaf_perform_oai_request, sheaf_perform_complete_map, sheaf_perform_wave,
    sheaf_perform_lot;

#endif
