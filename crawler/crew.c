#include "crawler/crew.h"

#include "base/date.h"

#include <pthread.h>

typedef struct {
    sheaf_task *task;
    void *context;
    size_t count;
    _Atomic size_t begun;
    double deadline;
} wave;

typedef struct {
    wave *wave;
    sheaf_http *http;
    pthread_t thread;
} worker;

sheaf_crew sheaf_crew_new(size_t jobs, const sheaf_http_options *options)
{
    sheaf_crew crew = {.seconds = SHEAF_WAVE_SECONDS};
    while (crew.count < jobs)
        crew.clients[crew.count++] = sheaf_http_new(options);
    return crew;
}

void sheaf_crew_free(sheaf_crew *crew)
{
    while (crew->count)
        sheaf_http_free(crew->clients[--crew->count]);
}

static void *work(void *context)
{
    const worker *me = context;
    wave *w = me->wave;
    while (!w->begun || sheaf_seconds() < w->deadline) {
        size_t next = w->begun++;
        if (next >= w->count)
            break;
        w->task(w->context, next, me->http);
    }
    return NULL;
}

size_t sheaf_crew_run(sheaf_crew *crew, size_t count, sheaf_task *task, void *context)
{
    wave w = {.task = task,
              .context = context,
              .count = count,
              .deadline = sheaf_seconds() + crew->seconds};
    worker workers[SHEAF_MOST_JOBS];
    for (size_t i = 0; i < SHEAF_MOST_JOBS; i++)
        workers[i] = (worker){.wave = &w, .http = crew->clients[i]};
    size_t started = 1;
    while (started < crew->count && started < count &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    work(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
    return w.begun < count ? w.begun : count;
}
