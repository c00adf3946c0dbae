/* What a store's deriver keeps. Private to pipeline/derive. */
#ifndef SHEAF_PIPELINE_DERIVE_DERIVER_H
#define SHEAF_PIPELINE_DERIVE_DERIVER_H

#include "pipeline/derive/job.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    JOBS_A_LOT = 64,
    MOST_THREADS = 8
};

typedef struct {
    derive_job jobs[JOBS_A_LOT];
    size_t count;
    size_t unanswered;
    atomic_size_t taken;
} lot;

typedef struct {
    derive_kit kit;
    lot *lot;
    pthread_t thread;
} worker;

struct sheaf_deriver {
    sheaf_store *store;
    const sheaf_reporter *reporter;
    sheaf_hub hub;
    derive_book book;
    sheaf_arena arena;            /* for that */
    worker workers[MOST_THREADS]; /* the first is this thread */
    lot *lots;                    /* two, once they are needed */
    int64_t failures;
    sheaf_recall *recall; /* may be NULL */
    sheaf_buf scratch;
};

/* Reads the settings, and the recipes if they have changed. */
void deriver_refresh(sheaf_deriver *d);

/* The format that is all that a changed mapping bears on, or NULL. */
const char *deriver_only_effect(const sheaf_deriver *d, int64_t recipe);

#endif
