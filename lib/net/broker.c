#include "net/broker.h"

#include "base/date.h"
#include "net/broker_connection.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    LISTEN_MS = 250, /* less than half the shortest heartbeat interval */
    LONGEST_PAUSE_MS = 4000,
    GET_SECONDS = 60,
    LOCK_BEATS = 3 /* after this many heartbeats, the broker has dropped a dead lock holder */
};

struct sheaf_broker {
    sheaf_broker_plan plan;
    pthread_t keeper; /* the only thread that replaces the connection, so it may poll unlocked */
    int stop_fd;      /* an eventfd that tells the keeper to exit */

    pthread_mutex_t lock; /* guards the fields below */
    pthread_cond_t changed;
    connection *connection;
    int64_t epoch;
    bool is_paused;
    bool is_locked_out;
    double lock_deadline; /* when to give up, while `is_locked_out` */
    bool was_sent_back;   /* a message was returned since the last confirmation */
    SHEAF_VEC(uint64_t) unconfirmed;
    SHEAF_VEC(sheaf_delivery) inbox;
};

static void on_deliver(void *context, sheaf_delivery *delivery)
{
    sheaf_broker *b = context;
    delivery->receipt.epoch = b->epoch;
    sheaf_vec_push(&b->inbox, *delivery);
    pthread_cond_broadcast(&b->changed);
}

static void on_confirm(void *context, uint64_t number, bool and_earlier)
{
    sheaf_broker *b = context;
    size_t kept = 0;
    for (size_t i = 0; i < b->unconfirmed.count; i++)
        if (and_earlier ? b->unconfirmed.at[i] > number : b->unconfirmed.at[i] != number)
            b->unconfirmed.at[kept++] = b->unconfirmed.at[i];
    b->unconfirmed.count = kept;
    pthread_cond_broadcast(&b->changed);
}

static void on_return(void *context)
{
    ((sheaf_broker *)context)->was_sent_back = true;
}

/* Check that the connection of `epoch` is up. This and the next four functions need `b->lock`. */
static bool is_connected(const sheaf_broker *b, int64_t epoch)
{
    return epoch == b->epoch && !b->is_locked_out && !sheaf_amqp_failure(b->connection);
}

static sheaf_status describe_loss(const sheaf_broker *b, sheaf_error *error)
{
    const char *cause = sheaf_amqp_failure(b->connection);
    const char *shown = b->plan.address->shown;
    if (b->is_locked_out)
        return sheaf_fail(error, sheaf_seconds() > b->lock_deadline ? SHEAF_CLASH : SHEAF_NETWORK,
                          "%s: %s", shown, b->plan.lock_taken_message);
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
        sheaf_amqp_open(plan->address, (connection_listener){on_deliver, on_confirm, on_return, b});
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

/*
 * Process pending frames, then release `b->lock`. Any call may leave frames in librabbitmq's
 * buffers, where poll() would not see them.
 */
static void listen_and_unlock(sheaf_broker *b)
{
    sheaf_amqp_listen(b->connection);
    if (!is_connected(b, b->epoch))
        pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
}

/*
 * Reconnect if the caller has paused since the connection was lost. Returns the next pause in
 * milliseconds, or 0 if the connection is up.
 */
static int reconnect_if_lost(sheaf_broker *b, int last_pause_ms)
{
    if (last_pause_ms)
        connect_anew(b);
    if (is_connected(b, b->epoch)) {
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

static void *run_keeper(void *context)
{
    sheaf_broker *b = context;
    struct pollfd watched[] = {{b->stop_fd, POLLIN, 0}, {-1, POLLIN, 0}};
    for (int pause_ms = 0; !watched[0].revents;) {
        pthread_mutex_lock(&b->lock);
        sheaf_amqp_listen(b->connection);
        pause_ms = reconnect_if_lost(b, pause_ms);
        watched[1].fd = pause_ms ? -1 : sheaf_amqp_socket(b->connection);
        listen_and_unlock(b);
        poll(watched, SHEAF_COUNT(watched), pause_ms ? pause_ms : LISTEN_MS);
    }
    return NULL;
}

static void release(sheaf_broker *b)
{
    disconnect(b);
    if (b->stop_fd >= 0)
        close(b->stop_fd);
    sheaf_vec_free(&b->unconfirmed);
    sheaf_vec_free(&b->inbox);
    free(b);
}

static sheaf_status connect_first(sheaf_broker *b, sheaf_error *error)
{
    for (int tries = 1;; tries++) {
        connect_anew(b);
        sheaf_status status = is_connected(b, b->epoch) ? SHEAF_OK : describe_loss(b, error);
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
                        .stop_fd = eventfd(0, EFD_CLOEXEC),
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .changed = PTHREAD_COND_INITIALIZER};
    sheaf_status status = connect_first(b, error);
    if (!status && (b->stop_fd < 0 || pthread_create(&b->keeper, NULL, run_keeper, b)))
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
    eventfd_write(b->stop_fd, 1);
    pthread_join(b->keeper, NULL);
    release(b);
}

int64_t sheaf_broker_epoch(sheaf_broker *b)
{
    pthread_mutex_lock(&b->lock);
    int64_t epoch = is_connected(b, b->epoch) ? b->epoch : 0;
    pthread_mutex_unlock(&b->lock);
    return epoch;
}

sheaf_status sheaf_broker_check(sheaf_broker *b, int64_t epoch, sheaf_error *error)
{
    pthread_mutex_lock(&b->lock);
    sheaf_status status = is_connected(b, epoch) ? SHEAF_OK : describe_loss(b, error);
    pthread_mutex_unlock(&b->lock);
    return status;
}

void sheaf_broker_post(sheaf_broker *b, int64_t epoch, const sheaf_broker_message *letter)
{
    pthread_mutex_lock(&b->lock);
    if (is_connected(b, epoch))
        sheaf_vec_push(&b->unconfirmed, sheaf_amqp_publish(b->connection, letter));
    listen_and_unlock(b);
}

sheaf_status sheaf_broker_confirm(sheaf_broker *b, int64_t epoch, sheaf_error *error)
{
    pthread_mutex_lock(&b->lock);
    uint64_t last = b->unconfirmed.count ? b->unconfirmed.at[b->unconfirmed.count - 1] : 0;
    while (is_connected(b, epoch) && b->unconfirmed.count && b->unconfirmed.at[0] <= last)
        pthread_cond_wait(&b->changed, &b->lock);
    sheaf_status status = is_connected(b, epoch) ? SHEAF_OK : describe_loss(b, error);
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
    while (!(b->inbox.count && is_connected(b, b->epoch)) && sheaf_seconds() < deadline)
        sheaf_wait_until(&b->changed, &b->lock, deadline);
    bool has_come = b->inbox.count && is_connected(b, b->epoch);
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
    listen_and_unlock(b);
    return is_coming && sheaf_broker_take(b, GET_SECONDS, delivery);
}

void sheaf_broker_acknowledge(sheaf_broker *b, sheaf_receipt receipt)
{
    pthread_mutex_lock(&b->lock);
    if (is_connected(b, receipt.epoch))
        sheaf_amqp_acknowledge(b->connection, receipt.tag);
    listen_and_unlock(b);
}

void sheaf_broker_pause(sheaf_broker *b, bool is_paused)
{
    pthread_mutex_lock(&b->lock);
    if (b->is_paused != is_paused && is_connected(b, b->epoch))
        set_consuming(b, !is_paused);
    b->is_paused = is_paused;
    listen_and_unlock(b);
}

sheaf_broker_depth sheaf_broker_depth_of(sheaf_broker *b, const char *queue)
{
    pthread_mutex_lock(&b->lock);
    sheaf_broker_depth depth = sheaf_amqp_depth_of(b->connection, queue);
    listen_and_unlock(b);
    return depth;
}

void sheaf_broker_purge(sheaf_broker *b, const char *queue)
{
    pthread_mutex_lock(&b->lock);
    sheaf_amqp_purge(b->connection, queue);
    listen_and_unlock(b);
}

bool sheaf_broker_lock(sheaf_broker *b, int64_t epoch, const char *name)
{
    pthread_mutex_lock(&b->lock);
    bool has_it = is_connected(b, epoch) && sheaf_amqp_lock(b->connection, name);
    listen_and_unlock(b);
    return has_it;
}

void sheaf_broker_unlock(sheaf_broker *b, int64_t epoch, const char *name)
{
    pthread_mutex_lock(&b->lock);
    if (is_connected(b, epoch))
        sheaf_amqp_unlock(b->connection, name);
    listen_and_unlock(b);
}
