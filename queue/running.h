/* One attempt at a job, on a thread and a connection of its own. Private to the collector. */
#ifndef SHEAF_QUEUE_RUNNING_H
#define SHEAF_QUEUE_RUNNING_H

#include "queue/collector.h"

/* What the attempts share. */
typedef struct {
    const sheaf_collector *options;
    sheaf_dispatcher *dispatcher;
    pthread_mutex_t write_turn, index_turn;
} sheaf_workshop;

typedef struct {
    sheaf_workshop *workshop;
    sheaf_arena arena;
    sheaf_job_row row;
    sheaf_buf counts; /* which the row has */
    sheaf_job job;
    sheaf_attempt attempt;
    sheaf_tally earlier; /* of the attempts before */
    pthread_t thread;
    bool has_thread;
    atomic_bool has_ended;
    sheaf_status status; /* once it has */
    sheaf_error error;
} sheaf_running;

/* Takes over the arena that the row's strings are in. */
sheaf_running *sheaf_running_start(sheaf_workshop *workshop, const sheaf_job_row *row,
                                   sheaf_arena *arena);

/* Brings the row's counts up to date, and tells whether they have changed. */
bool sheaf_running_count(sheaf_running *running);

/* Gives the row its next state, once the attempt has ended. */
void sheaf_running_conclude(sheaf_running *running);
void sheaf_running_free(sheaf_running *running);

#endif
