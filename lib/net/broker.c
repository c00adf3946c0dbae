#include "net/broker.h"

#include "base/date.h"
#include "net/broker_connection.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    LISTEN_MS = 250, /* under half of the shortest heartbeat */
    LONGEST_PAUSE_MS = 4000,
    GET_SECONDS = 60,
    LOCK_BEATS = 3 /* by then the broker has given up on a holder that is dead */
};

struct sheaf_broker {
    sheaf_broker_plan plan;
    pthread_t keeper; /* alone replaces the connection, so it may poll without the lock */
    int ending;       /* readable once the keeper is to end */

    pthread_mutex_t lock; /* for what follows */
    pthread_cond_t changed;
    connection *connection;
    int64_t epoch;
    bool is_paused;
    bool is_locked_out;
    double lock_deadline; /* while it is */
    bool was_sent_back;   /* a message was, since the last confirmation */
    SHEAF_VEC(uint64_t) unconfirmed;
    SHEAF_VEC(sheaf_delivery) inbox;
};

static void deliver(void *context, sheaf_delivery *delivery)
{
    sheaf_broker *b = context;
    delivery->receipt.epoch = b->epoch;
    sheaf_vec_push(&b->inbox, *delivery);
    pthread_cond_broadcast(&b->changed);
}

static void confirm(void *context, uint64_t number, bool and_earlier)
{
    sheaf_broker *b = context;
    size_t kept = 0;
    for (size_t i = 0; i < b->unconfirmed.count; i++)
        if (and_earlier ? b->unconfirmed.at[i] > number : b->unconfirmed.at[i] != number)
            b->unconfirmed.at[kept++] = b->unconfirmed.at[i];
    b->unconfirmed.count = kept;
    pthread_cond_broadcast(&b->changed);
}

static void send_back(void *context)
{
    ((sheaf_broker *)context)->was_sent_back = true;
}

/* This and the next four need the lock. */
static bool stands(const sheaf_broker *b, int64_t epoch)
{
    return epoch == b->epoch && !b->is_locked_out && !sheaf_amqp_failure(b->connection);
}

static sheaf_status describe_loss(const sheaf_broker *b, sheaf_error *error)
{
    const char *cause = sheaf_amqp_failure(b->connection);
    const char *shown = b->plan.address->shown;
    if (b->is_locked_out)
        return sheaf_fail(error, sheaf_seconds() > b->lock_deadline ? SHEAF_CLASH : SHEAF_NETWORK,
                          "%s: %s", shown, b->plan.rival);
    return sheaf_fail(error, SHEAF_NETWORK, "%s: %s", shown,
                      cause ? cause : "the connection was lost");
}

static void set_consuming(sheaf_broker *b, bool consumes)
{
    for (size_t i = 0; i < SHEAF_COUNT(b->plan.queues); i++)
        if (b->plan.queues[i].prefetch)
            (consumes ? sheaf_amqp_consume : sheaf_amqp_stop_consuming)(b->connection,
                                                                        &b->plan.queues[i]);
}

static void disconnect(sheaf_broker *b)
{
    sheaf_amqp_close(b->connection);
    while (b->inbox.count)
        sheaf_buf_free(&b->inbox.at[--b->inbox.count].body);
    b->unconfirmed.count = 0;
    b->was_sent_back = false;
}

static void connect_anew(sheaf_broker *b)
{
    const sheaf_broker_plan *plan = &b->plan;
    disconnect(b);
    b->epoch++;
    connection *c = b->connection =
        sheaf_amqp_open(plan->address, (connection_listener){deliver, confirm, send_back, b});
    if (!b->is_locked_out)
        b->lock_deadline = sheaf_seconds() + LOCK_BEATS * plan->address->heartbeat;
    b->is_locked_out = plan->lock && !sheaf_amqp_lock(c, plan->lock) && !sheaf_amqp_failure(c);
    if (b->is_locked_out)
        return;
    if (plan->exchange)
        sheaf_amqp_declare_exchange(c, plan->exchange);
    for (size_t i = 0; i < SHEAF_COUNT(plan->queues) && plan->queues[i].name; i++)
        sheaf_amqp_declare(c, &plan->queues[i]);
    if (!b->is_paused)
        set_consuming(b, true);
}

/* Any call may leave frames in librabbitmq's buffers, where poll() would not see them. */
static void let_go(sheaf_broker *b)
{
    sheaf_amqp_listen(b->connection);
    if (!stands(b, b->epoch))
        pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
}

/* Connects again if there has been a pause since the loss. Returns the next one, or 0 for none. */
static int mend(sheaf_broker *b, int last_pause_ms)
{
    if (last_pause_ms)
        connect_anew(b);
    if (stands(b, b->epoch)) {
        if (last_pause_ms)
            sheaf_warn(b->plan.reporter, "%s: connected again", b->plan.address->shown);
        return 0;
    }
    sheaf_error loss = {0};
    if (!last_pause_ms && describe_loss(b, &loss))
        sheaf_warn(b->plan.reporter, "%s; trying to connect again", loss.message);
    sheaf_error_clear(&loss);
    return last_pause_ms ? (int)sheaf_min(2 * (int64_t)last_pause_ms, LONGEST_PAUSE_MS) : LISTEN_MS;
}

static void *keep(void *context)
{
    sheaf_broker *b = context;
    struct pollfd watched[] = {{b->ending, POLLIN, 0}, {-1, POLLIN, 0}};
    for (int pause_ms = 0; !watched[0].revents;) {
        pthread_mutex_lock(&b->lock);
        sheaf_amqp_listen(b->connection);
        pause_ms = mend(b, pause_ms);
        watched[1].fd = pause_ms ? -1 : sheaf_amqp_socket(b->connection);
        let_go(b);
        poll(watched, SHEAF_COUNT(watched), pause_ms ? pause_ms : LISTEN_MS);
    }
    return NULL;
}

static void release(sheaf_broker *b)
{
    disconnect(b);
    if (b->ending >= 0)
        close(b->ending);
    sheaf_vec_free(&b->unconfirmed);
    sheaf_vec_free(&b->inbox);
    free(b);
}

static sheaf_status connect_first(sheaf_broker *b, sheaf_error *error)
{
    for (int tries = 1;; tries++) {
        connect_anew(b);
        sheaf_status status = stands(b, b->epoch) ? SHEAF_OK : describe_loss(b, error);
        if (!b->is_locked_out || status == SHEAF_CLASH)
            return status;
        if (tries == 1000 / LISTEN_MS)
            sheaf_warn(b->plan.reporter, "%s; waiting for it to end", error->message);
        sheaf_sleep(LISTEN_MS / 1000.0);
    }
}

sheaf_status sheaf_broker_open(const sheaf_broker_plan *plan, sheaf_broker **broker,
                               sheaf_error *error)
{
    sheaf_broker *b = sheaf_alloc(sizeof *b);
    *b = (sheaf_broker){.plan = *plan,
                        .ending = eventfd(0, EFD_CLOEXEC),
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .changed = PTHREAD_COND_INITIALIZER};
    sheaf_status status = connect_first(b, error);
    if (!status && (b->ending < 0 || pthread_create(&b->keeper, NULL, keep, b)))
        status = sheaf_fail(error, SHEAF_IO, "the system gives no thread for the broker");
    if (status)
        release(b);
    *broker = status ? NULL : b;
    return status;
}

void sheaf_broker_close(sheaf_broker *b)
{
    if (!b)
        return;
    eventfd_write(b->ending, 1);
    pthread_join(b->keeper, NULL);
    release(b);
}

int64_t sheaf_broker_epoch(sheaf_broker *b)
{
    pthread_mutex_lock(&b->lock);
    int64_t epoch = stands(b, b->epoch) ? b->epoch : 0;
    pthread_mutex_unlock(&b->lock);
    return epoch;
}

sheaf_status sheaf_broker_check(sheaf_broker *b, int64_t epoch, sheaf_error *error)
{
    pthread_mutex_lock(&b->lock);
    sheaf_status status = stands(b, epoch) ? SHEAF_OK : describe_loss(b, error);
    pthread_mutex_unlock(&b->lock);
    return status;
}

void sheaf_broker_post(sheaf_broker *b, int64_t epoch, const sheaf_letter *letter)
{
    pthread_mutex_lock(&b->lock);
    if (stands(b, epoch))
        sheaf_vec_push(&b->unconfirmed, sheaf_amqp_publish(b->connection, letter));
    let_go(b);
}

sheaf_status sheaf_broker_confirm(sheaf_broker *b, int64_t epoch, sheaf_error *error)
{
    pthread_mutex_lock(&b->lock);
    uint64_t last = b->unconfirmed.count ? b->unconfirmed.at[b->unconfirmed.count - 1] : 0;
    while (stands(b, epoch) && b->unconfirmed.count && b->unconfirmed.at[0] <= last)
        pthread_cond_wait(&b->changed, &b->lock);
    sheaf_status status = stands(b, epoch) ? SHEAF_OK : describe_loss(b, error);
    if (!status && b->was_sent_back)
        status = sheaf_fail(error, SHEAF_NOT_FOUND, "%s: there is no queue to take a message",
                            b->plan.address->shown);
    b->was_sent_back = false;
    pthread_mutex_unlock(&b->lock);
    return status;
}

bool sheaf_broker_take(sheaf_broker *b, double seconds, sheaf_delivery *delivery)
{
    double deadline = sheaf_seconds() + seconds;
    pthread_mutex_lock(&b->lock);
    while (!(b->inbox.count && stands(b, b->epoch)) && sheaf_seconds() < deadline)
        sheaf_wait_until(&b->changed, &b->lock, deadline);
    bool has_come = b->inbox.count && stands(b, b->epoch);
    if (has_come) {
        *delivery = b->inbox.at[0];
        memmove(b->inbox.at, b->inbox.at + 1, --b->inbox.count * sizeof *b->inbox.at);
    }
    pthread_mutex_unlock(&b->lock);
    return has_come;
}

bool sheaf_broker_get(sheaf_broker *b, const char *queue, sheaf_delivery *delivery)
{
    pthread_mutex_lock(&b->lock);
    bool is_coming = sheaf_amqp_get(b->connection, queue);
    let_go(b);
    return is_coming && sheaf_broker_take(b, GET_SECONDS, delivery);
}

void sheaf_broker_acknowledge(sheaf_broker *b, sheaf_receipt receipt)
{
    pthread_mutex_lock(&b->lock);
    if (stands(b, receipt.epoch))
        sheaf_amqp_acknowledge(b->connection, receipt.tag);
    let_go(b);
}

void sheaf_broker_pause(sheaf_broker *b, bool is_paused)
{
    pthread_mutex_lock(&b->lock);
    if (b->is_paused != is_paused && stands(b, b->epoch))
        set_consuming(b, !is_paused);
    b->is_paused = is_paused;
    let_go(b);
}

sheaf_broker_depth sheaf_broker_depth_of(sheaf_broker *b, const char *queue)
{
    pthread_mutex_lock(&b->lock);
    sheaf_broker_depth depth = sheaf_amqp_depth_of(b->connection, queue);
    let_go(b);
    return depth;
}

void sheaf_broker_purge(sheaf_broker *b, const char *queue)
{
    pthread_mutex_lock(&b->lock);
    sheaf_amqp_purge(b->connection, queue);
    let_go(b);
}

bool sheaf_broker_lock(sheaf_broker *b, int64_t epoch, const char *name)
{
    pthread_mutex_lock(&b->lock);
    bool has_it = stands(b, epoch) && sheaf_amqp_lock(b->connection, name);
    let_go(b);
    return has_it;
}

void sheaf_broker_unlock(sheaf_broker *b, int64_t epoch, const char *name)
{
    pthread_mutex_lock(&b->lock);
    if (stands(b, epoch))
        sheaf_amqp_unlock(b->connection, name);
    let_go(b);
}
