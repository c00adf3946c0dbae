/* The jobs that a collector has taken on, and how far each change feed has got. */
#ifndef SHEAF_STORE_JOBS_H
#define SHEAF_STORE_JOBS_H

#include "store/members/members.h"

/* The values are part of the file format. */
typedef enum {
    SHEAF_JOB_WAITING,
    SHEAF_JOB_RUNNING,
    SHEAF_JOB_FAILING, /* for good, but the dead-letter queue may not have it yet */
    SHEAF_JOB_FAILED,
    SHEAF_JOB_DONE,
    SHEAF_JOB_CANCELLED,
} sheaf_job_state;

typedef struct {
    int64_t number; /* in the order of their coming */
    const char *id;
    const char *host;    /* that it asks, or "" */
    const char *message; /* in JSON */
    int64_t revivals;    /* how often it has been put back after failing for good */
    sheaf_job_state state;
    int64_t failures;
    int64_t due_ms;
    int64_t updated;
    const char *counts, *error; /* the first in JSON; each may be NULL */
} sheaf_job_row;

/* Adds a job, or revives one that has failed. One that is known changes nothing. */
void sheaf_store_add_job(sheaf_store *store, const sheaf_job_row *job);

/* Saves all from the state on. A job that has been cancelled stays so. */
void sheaf_store_save_job(sheaf_store *store, const sheaf_job_row *job);

/* Each tells whether there is one. Its strings go in the arena. */
bool sheaf_store_job(sheaf_store *store, const char *id, sheaf_arena *arena, sheaf_job_row *job);

/* Moves on to the next in a state, or with -1 in any, from a zeroed one. */
bool sheaf_store_next_job(sheaf_store *store, int state, sheaf_arena *arena, sheaf_job_row *job);

/* Forgets those that were done or cancelled before a moment. */
void sheaf_store_forget_jobs(sheaf_store *store, int64_t before);

/* A lot is some of the items that a job has still to derive. They count from 1. */
void sheaf_store_add_chunk(sheaf_store *store, const char *job, int64_t chunk, sheaf_ids items);

/* Reads the items of the first lot after this one, and returns its number; 0 if there is none. */
int64_t sheaf_store_next_chunk(sheaf_store *store, const char *job, int64_t after,
                               sheaf_numbers *items);
void sheaf_store_drop_chunk(sheaf_store *store, const char *job, int64_t chunk);

typedef struct {
    int64_t seq;                   /* the changes up to here have been published */
    int64_t set_seq;               /* likewise for the maps of the hub and its sets */
    const char *log_id, *base_url; /* as they were then */
} sheaf_feed_position;

/* False if nothing has gone to this exchange. Its strings go in the arena. */
bool sheaf_store_feed_position(sheaf_store *store, const char *exchange, sheaf_arena *arena,
                               sheaf_feed_position *position);
void sheaf_store_save_feed_position(sheaf_store *store, const char *exchange,
                                    const sheaf_feed_position *position);

#endif
