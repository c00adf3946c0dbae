/* The fields of a sheaf_deriver. Only pipeline/derive may include this header. */
#ifndef SHEAF_PIPELINE_DERIVE_DERIVER_H
#define SHEAF_PIPELINE_DERIVE_DERIVER_H

#include "pipeline/derive/work.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    ITEMS_A_CHUNK = 64,
    MOST_THREADS = 8
};

/* A group of items that several threads derive together. */
typedef struct {
    derive_work works[ITEMS_A_CHUNK];
    size_t count;
    size_t unanswered;   /* how many of the items no other machine has derived */
    atomic_size_t taken; /* the index of the next item for a thread to take */
} chunk;

/* A thread that derives items. */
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
    sheaf_arena arena;            /* holds the strings of the recipes in `known` */
    worker workers[MOST_THREADS]; /* the first stands for the calling thread */
    chunk *chunks;                /* an array of two, allocated on first use */
    int64_t failures;             /* how many items have failed, to limit the warnings */
    sheaf_answer_finder *finder;  /* may be NULL */
    sheaf_buf scratch;
};

/* Reload the hub's settings, and its recipes if they have changed. This needs a transaction. */
void sheaf_deriver_refresh(sheaf_deriver *d);

/*
 * Return the prefix of the only format that a change to this recipe can affect, or NULL if it may
 * affect several. The string lives until the recipes are reloaded.
 */
const char *sheaf_deriver_only_affected_format(const sheaf_deriver *d, int64_t recipe);

#endif
