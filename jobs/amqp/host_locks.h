/*
 * One worker at a time asks a host. A task keeps a host's lock from request to request, but gives
 * it up before it waits for another's, so no two tasks wait for each other.
 */
#ifndef SHEAF_JOBS_AMQP_HOST_LOCKS_H
#define SHEAF_JOBS_AMQP_HOST_LOCKS_H

#include "net/broker.h"

#include <pthread.h>
#include <stdatomic.h>

/* The locks that one task holds. Set the first four fields, and zero the rest. */
typedef struct {
    sheaf_broker *broker;
    int64_t epoch;
    const atomic_bool *is_cancelled;
    pthread_mutex_t lock;
    SHEAF_VEC(struct sheaf_host_lock {
        sheaf_buf name;
        int users;
    })
    held;
} sheaf_host_locks;

/* Take a URL's lock before a request, and let it go after. These are hooks for the HTTP client. */
bool sheaf_host_locks_enter(void *context, const char *url);
void sheaf_host_locks_leave(void *context, const char *url);

/* Give up all locks, once the task's requests are over. */
void sheaf_host_locks_release(sheaf_host_locks *locks);

#endif
