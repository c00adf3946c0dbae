/* The jobs that a collector has taken on, and how far each change feed has got. */
#ifndef SHEAF_STORE_JOBS_H
#define SHEAF_STORE_JOBS_H

#include "store/members/members.h"

/* The values are part of the file format. */
typedef enum {
    SHEAF_JOB_WAITING,
    SHEAF_JOB_RUNNING,
    SHEAF_JOB_FAILING, /* failed for good, but perhaps not yet in the dead-letter queue */
    SHEAF_JOB_FAILED,
    SHEAF_JOB_DONE,
    SHEAF_JOB_CANCELLED,
} sheaf_job_state;

typedef struct {
    int64_t number; /* jobs are numbered in order of arrival */
    const char *id;
    const char *host;    /* the host that the job sends requests to, or "" */
    const char *message; /* in JSON */
    int64_t revivals;    /* how often it has been put back after failing for good */
    sheaf_job_state state;
    int64_t failures;
    int64_t due_ms; /* the earliest time of the next attempt, in milliseconds */
    int64_t updated;
    const char *counts, *error; /* `counts` is in JSON; each may be NULL */
} sheaf_job_row;

/*
 * Add a job in the waiting state. If the id is known, nothing changes, except that a failed job is
 * revived if `job->revivals` is higher than the stored number.
 */
void sheaf_store_add_job(sheaf_store *store, const sheaf_job_row *job);

/*
 * Save a job's state, failures, due time, counts and error. A cancelled job stays cancelled. Saving
 * a job as cancelled also drops its chunks.
 */
void sheaf_store_save_job(sheaf_store *store, const sheaf_job_row *job);

/* Find a job by its id. Returns false if there is none. Its strings go in the arena. */
bool sheaf_store_job(sheaf_store *store, const char *id, sheaf_arena *arena, sheaf_job_row *job);

/*
 * Replace `job` with the next job in `state`, or in any state if `state` is -1. Start with `job`
 * zeroed. Returns false at the end. The strings go in the arena.
 */
bool sheaf_store_next_job(sheaf_store *store, int state, sheaf_arena *arena, sheaf_job_row *job);

/* Forget the jobs that were done or cancelled before the time `before`. */
void sheaf_store_forget_jobs(sheaf_store *store, int64_t before);

/* Add a chunk: some of the items that a job has yet to derive. Chunks are numbered from 1. */
void sheaf_store_add_chunk(sheaf_store *store, const char *job, int64_t chunk, sheaf_ids items);

/*
 * Read into `items` the job's first chunk after number `after`. Returns the chunk's number, or 0 if
 * there is none.
 */
int64_t sheaf_store_next_chunk(sheaf_store *store, const char *job, int64_t after,
                               sheaf_numbers *items);

void sheaf_store_drop_chunk(sheaf_store *store, const char *job, int64_t chunk);

/* How far a change feed has got in the change log. */
typedef struct {
    int64_t seq;                   /* the changes up to here have been published */
    int64_t set_seq;               /* likewise for the maps of the hub and its sets */
    const char *log_id, *base_url; /* their values when the position was saved */
} sheaf_feed_position;

/*
 * Read the position of the feed to a broker's exchange. Returns false if nothing has been published
 * there. The strings go in the arena.
 */
bool sheaf_store_feed_position(sheaf_store *store, const char *exchange, sheaf_arena *arena,
                               sheaf_feed_position *position);
void sheaf_store_save_feed_position(sheaf_store *store, const char *exchange,
                                    const sheaf_feed_position *position);

#endif
