/*
 * A thread-safe pool of providers. A thread borrows a provider for one request, so that database
 * connections and prepared statements are reused between requests.
 */
#ifndef SHEAF_PROVIDER_FRONTS_POOL_H
#define SHEAF_PROVIDER_FRONTS_POOL_H

#include "provider/provider.h"

#include <pthread.h>

/* Initialise a pool with SHEAF_PROVIDER_POOL. */
typedef struct {
    pthread_mutex_t lock;
    sheaf_provider *idle[16]; /* the most recently used comes last */
    size_t idle_count;
} sheaf_provider_pool;

#define SHEAF_PROVIDER_POOL ((sheaf_provider_pool){.lock = PTHREAD_MUTEX_INITIALIZER})

/*
 * Take an idle provider for this store, or create one. Hand it to sheaf_provider_give_back()
 * afterwards.
 */
sheaf_provider *sheaf_provider_borrow(sheaf_provider_pool *pool, const char *store_path);

/*
 * Return a provider to the pool, which ends the life of its response. If the pool is full, the
 * provider that has been idle longest is freed. Accepts NULL.
 */
void sheaf_provider_give_back(sheaf_provider_pool *pool, sheaf_provider *provider);

/* Free the idle providers. No thread may be using the pool. */
void sheaf_provider_pool_free(sheaf_provider_pool *pool);

#endif
