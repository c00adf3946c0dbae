/* Showing and cancelling the jobs that are in the store. */
#ifndef SHEAF_JOBS_STORED_H
#define SHEAF_JOBS_STORED_H

#include "ops/op.h"
#include "store/jobs.h"

/* How a job stands, for sheaf_job_to_json(). The strings may be NULL, but for `state`. */
typedef struct {
    const char *state;
    const char *counts; /* a tally in JSON */
    int64_t failures;
    const char *updated, *error;
} sheaf_job_standing;

/* Return the row that a keeper sees of a job. Its message need not be valid. */
json_t *sheaf_job_to_json(const json_t *message, sheaf_job_standing standing);

/* Return that row for a job in the store. */
json_t *sheaf_job_row_to_json(const sheaf_job_row *row);

/*
 * Cancel a job in the store, and have its runner stop it. Returns SHEAF_NOT_FOUND if there is no
 * such job, and SHEAF_CLASH if it is done.
 */
SHEAF_CHECKED sheaf_status sheaf_op_cancel_job(sheaf_op *op, const char *id);

#endif
