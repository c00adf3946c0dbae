/* A pool of threads that make HTTP requests in parallel, in short waves. */
#ifndef SHEAF_CRAWLER_THREAD_POOL_H
#define SHEAF_CRAWLER_THREAD_POOL_H

#include "net/http.h"

enum {
    SHEAF_USUAL_THREADS = 4,
    SHEAF_MOST_THREADS = 32
};

/* A wave starts no new request after this long, because killing the process loses the wave. */
#define SHEAF_WAVE_SECONDS 0.2

typedef struct {
    sheaf_http *clients[SHEAF_MOST_THREADS];
    size_t count;
    double seconds; /* the time limit of a wave; initially SHEAF_WAVE_SECONDS */
} sheaf_thread_pool;

/*
 * Create a pool with one HTTP client per thread. `threads` must not exceed SHEAF_MOST_THREADS. The
 * caller frees the pool with sheaf_thread_pool_free().
 */
sheaf_thread_pool sheaf_thread_pool_new(size_t threads, const sheaf_http_options *options);
void sheaf_thread_pool_free(sheaf_thread_pool *pool);

/* A callback that does piece `index` of a wave's work, with its thread's own HTTP client. */
typedef void sheaf_thread_work(void *context, size_t index, sheaf_http *http);

/*
 * Run one wave: call `task` in parallel for the indexes from 0, until `count` is reached or the
 * wave's time is up. Returns the number of calls, which is at least 1 unless `count` is 0.
 */
size_t sheaf_thread_pool_run(sheaf_thread_pool *pool, size_t count, sheaf_thread_work *task,
                             void *context);

#endif
