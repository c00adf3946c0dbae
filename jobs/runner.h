/*
 * The runner does the jobs that wait in the store: several at once, each on a thread and a
 * connection of its own, but only one at a time for a host. It needs no broker.
 */
#ifndef SHEAF_JOBS_RUNNER_H
#define SHEAF_JOBS_RUNNER_H

#include "jobs/attempt.h"
#include "store/jobs.h"

typedef struct {
    size_t jobs_at_once;
    int64_t attempts;   /* at a job, before it has failed for good */
    double retry_delay; /* seconds before the second attempt; it doubles from there */
    sheaf_contexts contexts;

    /* Does one attempt, on the attempt's thread. NULL stands for sheaf_attempt_run(). */
    sheaf_status (*run)(void *context, sheaf_attempt *attempt);
    /*
     * Passes on that a job has failed for good, and returns false to be asked again later. It is
     * called within a write transaction, and may be NULL.
     */
    bool (*report_failure)(void *context, const sheaf_job_row *row);
    /* Hears of each attempt that has ended, once the job's new state is committed. May be NULL. */
    void (*tell)(void *context, const sheaf_job_row *row, const sheaf_attempt *attempt);
    void *context;
} sheaf_runner_options;

typedef struct sheaf_runner sheaf_runner;

/*
 * Make a runner, and queue again the jobs that an earlier one left running. It borrows `op` for the
 * jobs' own rows, and its failures are in `op->error`. Close it in any case.
 */
SHEAF_CHECKED sheaf_status sheaf_runner_open(sheaf_op *op, const sheaf_runner_options *options,
                                             sheaf_runner **runner);

/*
 * Save how each attempt stands, stop those whose jobs have been cancelled, and with `may_start`
 * begin the jobs that are due. Call this about once a second, and when an attempt has ended.
 */
SHEAF_CHECKED sheaf_status sheaf_runner_step(sheaf_runner *runner, bool may_start);

size_t sheaf_runner_count_running(const sheaf_runner *runner);
bool sheaf_runner_has_any_ended(const sheaf_runner *runner);

/* Tell whether the latest step found nothing running, waiting, or yet to be reported. */
bool sheaf_runner_is_idle(const sheaf_runner *runner);

/*
 * Stop all attempts, whose jobs then wait to be resumed, and free the runner, which may be NULL.
 * Returns `status`, or if that is SHEAF_OK any failure to save the jobs.
 */
SHEAF_CHECKED sheaf_status sheaf_runner_close(sheaf_runner *runner, sheaf_status status);

#endif
