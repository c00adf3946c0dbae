/* One attempt at a job. It runs the operation that the job's command would, and counts its work. */
#ifndef SHEAF_JOBS_ATTEMPT_H
#define SHEAF_JOBS_ATTEMPT_H

#include "jobs/job.h"
#include "ops/gather/gather.h"

typedef struct sheaf_attempt {
    sheaf_job job;
    sheaf_op op;             /* with the store open for writing, as the job's actor */
    sheaf_contexts contexts; /* for the JSON-LD that it meets */
    atomic_bool is_stopped;  /* any thread may set it */

    /* Unless NULL, called between the commits of a harvest or crawl. `source` may be NULL. */
    void (*between_commits)(void *context, const char *source);
    void *context;

    pthread_mutex_t lock; /* over the tally */
    sheaf_tally tally;    /* of what has been committed */
    sheaf_buf source;     /* its name, once that is known */
    sheaf_error failure;  /* of the target, which the operation reports as a part */
    int64_t derived_here; /* items that the workers gave no answer for */
} sheaf_attempt;

/* Do the whole job in this process. */
SHEAF_CHECKED sheaf_status sheaf_attempt_run(sheaf_attempt *attempt);

/* The rest are the steps of that, for a caller that has workers do a part. */

/* Do a job that gathers. Either agent may be NULL. */
SHEAF_CHECKED sheaf_status sheaf_attempt_gather(sheaf_attempt *attempt,
                                                const sheaf_harvest_agent *harvest_agent,
                                                const sheaf_crawl_agent *crawl_agent);

/* Derive the items of one chunk of a batch, and drop the chunk, in one commit. */
SHEAF_CHECKED sheaf_status sheaf_attempt_commit_chunk(sheaf_attempt *attempt, int64_t number,
                                                      sheaf_ids items);

/* Note that a batch's recipes have been applied, once its last chunk is committed. */
SHEAF_CHECKED sheaf_status sheaf_attempt_finish_batch(sheaf_attempt *attempt);

#endif
