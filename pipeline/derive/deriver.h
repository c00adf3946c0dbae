/* What a store's deriver keeps. Private to pipeline/derive. */
#ifndef SHEAF_PIPELINE_DERIVE_DERIVER_H
#define SHEAF_PIPELINE_DERIVE_DERIVER_H

#include "pipeline/derive/work.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    ITEMS_A_CHUNK = 64,
    MOST_THREADS = 8
};

typedef struct {
    derive_work works[ITEMS_A_CHUNK];
    size_t count;
    size_t unanswered;
    atomic_size_t taken;
} chunk;

typedef struct {
    derive_cache cache;
    chunk *chunk;
    pthread_t thread;
} worker;

struct sheaf_deriver {
    sheaf_store *store;
    const sheaf_reporter *reporter;
    sheaf_hub hub;
    recipe_set known;
    sheaf_arena arena;            /* for that */
    worker workers[MOST_THREADS]; /* the first is this thread */
    chunk *chunks;                /* two, once they are needed */
    int64_t failures;
    sheaf_answer_finder *finder; /* may be NULL */
    sheaf_buf scratch;
};

/* Reads the settings, and the recipes if they have changed. */
void sheaf_deriver_refresh(sheaf_deriver *d);

/* The format that is all that a changed mapping bears on, or NULL. */
const char *sheaf_deriver_only_effect(const sheaf_deriver *d, int64_t recipe);

#endif
