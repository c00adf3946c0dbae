/* Threads that make requests side by side, a short wave at a time. */
#ifndef SHEAF_CRAWLER_THREAD_POOL_H
#define SHEAF_CRAWLER_THREAD_POOL_H

#include "net/http.h"

enum {
    SHEAF_USUAL_THREADS = 4,
    SHEAF_MOST_THREADS = 32
};

/* A kill loses the wave at hand, so no task is begun after this long. */
#define SHEAF_WAVE_SECONDS 0.2

typedef struct {
    sheaf_http *clients[SHEAF_MOST_THREADS];
    size_t count;
    double seconds; /* of a wave; at first SHEAF_WAVE_SECONDS */
} sheaf_thread_pool;

sheaf_thread_pool sheaf_thread_pool_new(size_t threads, const sheaf_http_options *options);
void sheaf_thread_pool_free(sheaf_thread_pool *pool);

typedef void sheaf_thread_work(void *context, size_t index, sheaf_http *http);

/* Does the first so many of `count` tasks, and returns how many: at least one, if there is one. */
size_t sheaf_thread_pool_run(sheaf_thread_pool *pool, size_t count, sheaf_thread_work *task,
                             void *context);

#endif
