#include "provider/fronts/pool.h"

static sheaf_provider *remove_idle(sheaf_provider_pool *pool, size_t index)
{
    sheaf_provider *taken = pool->idle[index];
    for (pool->idle_count--; index < pool->idle_count; index++)
        pool->idle[index] = pool->idle[index + 1];
    return taken;
}

sheaf_provider *sheaf_provider_borrow(sheaf_provider_pool *pool, const char *store_path)
{
    sheaf_provider *found = NULL;
    pthread_mutex_lock(&pool->lock);
    for (size_t i = pool->idle_count; !found && i--;)
        if (sheaf_equal(sheaf_provider_store_path(pool->idle[i]), store_path))
            found = remove_idle(pool, i);
    pthread_mutex_unlock(&pool->lock);
    return found ? found : sheaf_provider_new(store_path);
}

void sheaf_provider_give_back(sheaf_provider_pool *pool, sheaf_provider *provider)
{
    if (!provider)
        return;
    sheaf_provider_release_response(provider);
    pthread_mutex_lock(&pool->lock);
    sheaf_provider *oldest =
        pool->idle_count == SHEAF_COUNT(pool->idle) ? remove_idle(pool, 0) : NULL;
    pool->idle[pool->idle_count++] = provider;
    pthread_mutex_unlock(&pool->lock);
    sheaf_provider_free(oldest);
}

void sheaf_provider_pool_free(sheaf_provider_pool *pool)
{
    while (pool->idle_count)
        sheaf_provider_free(pool->idle[--pool->idle_count]);
    pthread_mutex_destroy(&pool->lock);
}
