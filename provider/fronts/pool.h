/* Providers that threads borrow for one request each, so that connections and statements last. */
#ifndef SHEAF_PROVIDER_FRONTS_POOL_H
#define SHEAF_PROVIDER_FRONTS_POOL_H

#include "provider/provider.h"

#include <pthread.h>

/* Starts as SHEAF_PROVIDER_POOL. */
typedef struct {
    pthread_mutex_t lock;
    sheaf_provider *idle[16]; /* the one used last comes last */
    size_t idle_count;
} sheaf_provider_pool;

#define SHEAF_PROVIDER_POOL ((sheaf_provider_pool){.lock = PTHREAD_MUTEX_INITIALIZER})

/* An idle provider of that store, or a new one. */
sheaf_provider *sheaf_provider_borrow(sheaf_provider_pool *pool, const char *store_path);

/* Takes NULL too. */
void sheaf_provider_give_back(sheaf_provider_pool *pool, sheaf_provider *provider);

/* Frees the idle ones, once no thread uses the pool. */
void sheaf_provider_pool_free(sheaf_provider_pool *pool);

#endif
