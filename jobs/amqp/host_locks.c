#include "jobs/amqp/host_locks.h"

#include "base/date.h"
#include "net/hosts.h"

enum {
    LONGEST_NAME = 255 /* of a queue */
};

static sheaf_buf name_for(const char *url)
{
    sheaf_buf name = {0};
    sheaf_buf_put(&name, "sheaf.host.");
    sheaf_host_of(url, &name);
    sheaf_buf_cut(&name, name.size < LONGEST_NAME ? name.size : LONGEST_NAME);
    sheaf_to_lower(name.at);
    return name;
}

/* Add to a lock's users, if it is held. This and the next two functions need the mutex. */
static bool use(sheaf_host_locks *locks, const sheaf_buf *name, int users)
{
    for (size_t i = 0; i < locks->held.count; i++) {
        if (sheaf_equal(locks->held.at[i].name.at, name->at)) {
            locks->held.at[i].users += users;
            return true;
        }
    }
    return false;
}

static void release_idle(sheaf_host_locks *locks)
{
    for (size_t i = locks->held.count; i--;) {
        struct sheaf_host_lock *held = &locks->held.at[i];
        if (held->users)
            continue;
        sheaf_broker_unlock(locks->broker, locks->epoch, held->name.at);
        sheaf_buf_free(&held->name);
        *held = locks->held.at[--locks->held.count];
    }
}

static bool take(sheaf_host_locks *locks, const sheaf_buf *name)
{
    release_idle(locks);
    if (!sheaf_broker_lock(locks->broker, locks->epoch, name->at))
        return false;
    struct sheaf_host_lock taken = {.users = 1};
    sheaf_buf_set(&taken.name, sheaf_buf_str(name));
    sheaf_vec_push(&locks->held, taken);
    return true;
}

bool sheaf_host_locks_enter(void *context, const char *url)
{
    sheaf_host_locks *locks = context;
    sheaf_buf name = name_for(url);
    bool is_in = false;
    for (int tries = 1;
         !is_in && !*locks->is_cancelled && sheaf_broker_epoch(locks->broker) == locks->epoch;
         tries++) {
        pthread_mutex_lock(&locks->lock);
        is_in = use(locks, &name, 1) || take(locks, &name);
        pthread_mutex_unlock(&locks->lock);
        sheaf_sleep_unless(is_in ? 0 : 0.02 * (double)sheaf_min(tries, 25), locks->is_cancelled);
    }
    sheaf_buf_free(&name);
    return is_in;
}

void sheaf_host_locks_leave(void *context, const char *url)
{
    sheaf_host_locks *locks = context;
    sheaf_buf name = name_for(url);
    pthread_mutex_lock(&locks->lock);
    use(locks, &name, -1);
    pthread_mutex_unlock(&locks->lock);
    sheaf_buf_free(&name);
}

void sheaf_host_locks_release(sheaf_host_locks *locks)
{
    release_idle(locks);
    sheaf_vec_free(&locks->held);
}
