#include "crawler/thread_pool.h"

#include "base/date.h"

#include <pthread.h>

typedef struct {
    sheaf_thread_work *task;
    void *context;
    size_t count;
    _Atomic size_t begun;
    double deadline;
} wave;

typedef struct {
    wave *wave;
    sheaf_http *http;
    pthread_t thread;
} pool_thread;

sheaf_thread_pool sheaf_thread_pool_new(size_t threads, const sheaf_http_options *options)
{
    sheaf_thread_pool pool = {.seconds = SHEAF_WAVE_SECONDS};
    while (pool.count < threads)
        pool.clients[pool.count++] = sheaf_http_new(options);
    return pool;
}

void sheaf_thread_pool_free(sheaf_thread_pool *pool)
{
    while (pool->count)
        sheaf_http_free(pool->clients[--pool->count]);
}

static void *work(void *context)
{
    const pool_thread *self = context;
    wave *w = self->wave;
    while (!w->begun || sheaf_seconds() < w->deadline) {
        size_t next = w->begun++;
        if (next >= w->count)
            break;
        w->task(w->context, next, self->http);
    }
    return NULL;
}

size_t sheaf_thread_pool_run(sheaf_thread_pool *pool, size_t count, sheaf_thread_work *task,
                             void *context)
{
    wave w = {.task = task,
              .context = context,
              .count = count,
              .deadline = sheaf_seconds() + pool->seconds};
    pool_thread threads[SHEAF_MOST_THREADS];
    for (size_t i = 0; i < SHEAF_MOST_THREADS; i++)
        threads[i] = (pool_thread){.wave = &w, .http = pool->clients[i]};
    size_t started = 1;
    while (started < pool->count && started < count &&
           pthread_create(&threads[started].thread, NULL, work, &threads[started]) == 0)
        started++;
    work(&threads[0]);
    while (--started)
        pthread_join(threads[started].thread, NULL);
    return w.begun < count ? w.begun : count;
}
