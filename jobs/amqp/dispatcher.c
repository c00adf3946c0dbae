#include "jobs/amqp/dispatcher.h"

#include "base/date.h"
#include "jobs/amqp/envelope.h"

#include <stdlib.h>

enum {
    MOST_LOSSES = 5,
    SILENT_BEATS = 4,
    MOST_UNACKNOWLEDGED = 2000 /* which is all that a quorum queue allows */
};

#define POLL_SECONDS 0.1

struct sheaf_sent_task {
    sheaf_dispatcher *dispatcher;
    sheaf_buf task, answer;
    int issues;

    /* Under the dispatcher's lock, until it is answered. */
    int64_t serial; /* of the issue that is out; 0 for none */
    int losses;
    double heard_at;
    int64_t parts;
    sheaf_buf packed, words;
    sheaf_receipt receipt;
    bool is_answered;
    pthread_cond_t changed;
};

struct sheaf_dispatcher {
    sheaf_broker *broker;
    const sheaf_reporter *reporter;
    int64_t id;
    int beat;
    pthread_t listener;
    atomic_bool is_paused, is_ending;
    pthread_mutex_t posting; /* keeps the queue in the order of the serials */

    pthread_mutex_t lock; /* for what follows */
    SHEAF_VEC(sheaf_sent_task *) tasks;
    int64_t last_issued, last_heard_of;
};

/* Note that the task's latest issue is lost. The caller holds the lock. */
static void lose(sheaf_sent_task *t, sheaf_str reason)
{
    t->serial = 0;
    t->losses++;
    sheaf_buf_set(&t->words, reason);
    pthread_cond_signal(&t->changed);
}

/* Take in a worker's news of a task, under the lock. Tell whether the task keeps the receipt. */
static bool hear(sheaf_sent_task *t, const sheaf_envelope *news, sheaf_receipt receipt)
{
    t->heard_at = sheaf_seconds();
    t->losses -= news->kind == SHEAF_ENVELOPE_HANDED_BACK;
    if (news->kind >= SHEAF_ENVELOPE_HANDED_BACK)
        lose(t, news->words);
    else if (news->kind >= SHEAF_ENVELOPE_PART && news->part > t->parts)
        lose(t, sheaf_str_of("a part of its answer is missing"));
    if (!t->serial || news->kind < SHEAF_ENVELOPE_PART || news->part < t->parts)
        return false;
    sheaf_buf_add(&t->packed, news->bytes);
    t->parts++;
    if (news->kind != SHEAF_ENVELOPE_LAST_PART)
        return false;
    sheaf_buf_set(&t->words, news->words);
    t->receipt = receipt;
    t->is_answered = true;
    pthread_cond_signal(&t->changed);
    return true;
}

/* Call off a task that is no longer wanted, or its worker would keep others from its host. */
static void recall(sheaf_dispatcher *d, const sheaf_envelope *news, int64_t epoch)
{
    sheaf_envelope_post(
        d->broker, epoch, news->words.at,
        (sheaf_envelope){SHEAF_ENVELOPE_RECALL, news->collector, .serial = news->serial});
}

static void take_result(sheaf_dispatcher *d, const sheaf_delivery *delivery)
{
    sheaf_envelope news;
    bool is_wanted = false;
    bool is_kept = false;
    if (!sheaf_envelope_read(&news, sheaf_buf_str(&delivery->body))) {
        sheaf_warn(d->reporter, SHEAF_RESULT_QUEUE ": a message that no worker wrote is dropped");
    } else if (news.collector == d->id && news.serial) {
        pthread_mutex_lock(&d->lock);
        d->last_heard_of = sheaf_max(d->last_heard_of, news.serial);
        for (size_t i = 0; i < d->tasks.count && !is_wanted; i++) {
            sheaf_sent_task *t = d->tasks.at[i];
            is_wanted = t->serial == news.serial && !t->is_answered;
            is_kept = is_wanted && hear(t, &news, delivery->receipt);
        }
        pthread_mutex_unlock(&d->lock);
    }
    if (!is_wanted && news.kind == SHEAF_ENVELOPE_WORKING && news.words.size)
        recall(d, &news, delivery->receipt.epoch);
    if (!is_kept)
        sheaf_broker_acknowledge(d->broker, delivery->receipt);
}

/*
 * Count as lost the tasks whose workers have gone silent. The broker passes on the task of a worker
 * that dies, but a long task is acknowledged early, and then only silence tells. A task that may
 * still be in the queue is not silent. Returns whether tasks are waiting with no worker there.
 */
static bool watch(sheaf_dispatcher *d)
{
    sheaf_broker_depth depth = sheaf_broker_depth_of(d->broker, SHEAF_TASK_QUEUE);
    bool is_connected = sheaf_broker_epoch(d->broker) && !d->is_paused;
    double now = sheaf_seconds();
    bool is_any_at_work = false;
    pthread_mutex_lock(&d->lock);
    for (size_t i = 0; i < d->tasks.count; i++) {
        sheaf_sent_task *t = d->tasks.at[i];
        if (!t->serial || t->is_answered)
            continue;
        is_any_at_work |= t->serial <= d->last_heard_of;
        if (!is_connected || (depth.messages && t->serial > d->last_heard_of))
            t->heard_at = now;
        else if (now > t->heard_at + SILENT_BEATS * d->beat)
            lose(t, sheaf_str_of("its worker has gone silent"));
    }
    pthread_mutex_unlock(&d->lock);
    return depth.messages && !depth.consumers && !is_any_at_work;
}

static void *listen_to_workers(void *context)
{
    sheaf_dispatcher *d = context;
    int idle_beats = 0;
    for (double next_watch = 0; !d->is_ending;) {
        sheaf_delivery delivery;
        if (sheaf_broker_take(d->broker, POLL_SECONDS, &delivery)) {
            take_result(d, &delivery);
            sheaf_buf_free(&delivery.body);
        }
        if (sheaf_seconds() < next_watch)
            continue;
        idle_beats = watch(d) ? idle_beats + 1 : 0;
        if (idle_beats == 2)
            sheaf_warn_with_hint(d->reporter, SHEAF_HINT_START_WORKER, "tasks are waiting");
        next_watch = sheaf_seconds() + d->beat;
    }
    return NULL;
}

sheaf_status sheaf_dispatcher_open(const sheaf_broker_address *address,
                                   const sheaf_reporter *reporter, sheaf_dispatcher **dispatcher,
                                   sheaf_error *error)
{
    sheaf_dispatcher *d = sheaf_alloc(sizeof *d);
    *d = (sheaf_dispatcher){.reporter = reporter,
                            .beat = address->heartbeat,
                            .posting = PTHREAD_MUTEX_INITIALIZER,
                            .lock = PTHREAD_MUTEX_INITIALIZER};
    arc4random_buf(&d->id, sizeof d->id);
    sheaf_broker_plan plan = {
        address, .queues = {{.name = SHEAF_TASK_QUEUE},
                            {.name = SHEAF_RESULT_QUEUE, .prefetch = MOST_UNACKNOWLEDGED}}};
    sheaf_status status = sheaf_broker_open(&plan, &d->broker, error);
    if (!status)
        sheaf_broker_purge(d->broker, SHEAF_TASK_QUEUE);
    if (!status && pthread_create(&d->listener, NULL, listen_to_workers, d))
        status = sheaf_fail(error, SHEAF_IO, "the system gives no thread for the results");
    *dispatcher = status ? NULL : d;
    if (status) {
        sheaf_broker_close(d->broker);
        free(d);
    }
    return status;
}

void sheaf_dispatcher_pause(sheaf_dispatcher *d, bool is_paused)
{
    if (atomic_exchange(&d->is_paused, is_paused) != is_paused)
        sheaf_broker_pause(d->broker, is_paused);
}

void sheaf_dispatcher_close(sheaf_dispatcher *d)
{
    if (!d)
        return;
    d->is_ending = true;
    pthread_join(d->listener, NULL);
    if (!d->is_paused)
        sheaf_broker_purge(d->broker, SHEAF_TASK_QUEUE);
    sheaf_broker_close(d->broker);
    sheaf_vec_free(&d->tasks);
    free(d);
}

/* Post a task. If that is not confirmed it may still have arrived, so it is left to watch(). */
static void issue(sheaf_sent_task *t)
{
    sheaf_dispatcher *d = t->dispatcher;
    int64_t epoch = sheaf_broker_epoch(d->broker);
    if (!epoch || d->is_paused)
        return;
    pthread_mutex_lock(&d->posting);
    pthread_mutex_lock(&d->lock);
    int64_t serial = t->serial = ++d->last_issued;
    t->issues++;
    t->parts = 0;
    t->heard_at = sheaf_seconds();
    sheaf_buf_clear(&t->packed);
    pthread_mutex_unlock(&d->lock);
    sheaf_envelope_post(d->broker, epoch, SHEAF_TASK_QUEUE,
                        (sheaf_envelope){SHEAF_ENVELOPE_TASK, d->id, serial, d->beat,
                                         .bytes = sheaf_buf_str(&t->task)});
    pthread_mutex_unlock(&d->posting);
    sheaf_error doubt = {0};
    if (sheaf_broker_confirm(d->broker, epoch, &doubt))
        sheaf_error_clear(&doubt);
}

sheaf_sent_task *sheaf_dispatcher_send(sheaf_dispatcher *d, sheaf_str task)
{
    sheaf_sent_task *t = sheaf_alloc(sizeof *t);
    *t = (sheaf_sent_task){.dispatcher = d, .changed = PTHREAD_COND_INITIALIZER};
    sheaf_envelope_pack(task, &t->task);
    pthread_mutex_lock(&d->lock);
    sheaf_vec_push(&d->tasks, t);
    pthread_mutex_unlock(&d->lock);
    issue(t);
    return t;
}

static sheaf_status open_answer(sheaf_sent_task *t, const sheaf_reporter *reporter,
                                sheaf_wire *answer, sheaf_error *error)
{
    for (size_t at = 0; at < t->words.size; at += strlen(t->words.at + at) + 1)
        sheaf_warn(reporter, "%s", t->words.at + at);
    bool is_whole = sheaf_envelope_unpack(sheaf_buf_str(&t->packed), &t->answer);
    sheaf_buf_free(&t->packed);
    *answer = (sheaf_wire){.rest = sheaf_buf_str(&t->answer)};
    return is_whole ? SHEAF_OK : sheaf_fail(error, SHEAF_IO, "a worker's answer is damaged");
}

sheaf_status sheaf_sent_task_await(sheaf_sent_task *t, sheaf_task_waiter waiter, sheaf_wire *answer,
                                   sheaf_error *error)
{
    sheaf_dispatcher *d = t->dispatcher;
    while (!*waiter.is_stopped) {
        if (waiter.is_cancelled && *waiter.is_cancelled)
            return sheaf_fail(error, SHEAF_CANCELLED, "the task is no longer wanted");
        pthread_mutex_lock(&d->lock);
        if (!t->is_answered)
            sheaf_wait_until(&t->changed, &d->lock, sheaf_seconds() + POLL_SECONDS);
        bool is_answered = t->is_answered;
        bool is_out = t->serial != 0;
        pthread_mutex_unlock(&d->lock);
        if (is_answered)
            return open_answer(t, waiter.reporter, answer, error);
        if (!is_out && t->losses == MOST_LOSSES)
            return sheaf_fail(error, SHEAF_IO, "a task was lost %d times; the last time, %s",
                              MOST_LOSSES, sheaf_buf_text(&t->words));
        if (!is_out)
            issue(t);
    }
    return sheaf_fail(error, SHEAF_IO, "the job was stopped before its end");
}

bool sheaf_sent_task_was_repeated(const sheaf_sent_task *t)
{
    return t->issues > 1;
}

void sheaf_sent_task_free(sheaf_sent_task *t)
{
    if (!t)
        return;
    sheaf_dispatcher *d = t->dispatcher;
    pthread_mutex_lock(&d->lock);
    for (size_t i = 0; i < d->tasks.count; i++)
        if (d->tasks.at[i] == t)
            d->tasks.at[i] = d->tasks.at[--d->tasks.count];
    pthread_mutex_unlock(&d->lock);
    sheaf_broker_acknowledge(d->broker, t->receipt);
    sheaf_buf_free(&t->task);
    sheaf_buf_free(&t->answer);
    sheaf_buf_free(&t->packed);
    sheaf_buf_free(&t->words);
    free(t);
}
