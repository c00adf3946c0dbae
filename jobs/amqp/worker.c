#include "jobs/amqp/worker.h"

#include "base/date.h"
#include "jobs/amqp/envelope.h"
#include "jobs/amqp/host_locks.h"
#include "jobs/amqp/tasks.h"
#include "xml/parser.h"

#include <stdlib.h>

enum {
    PART_BYTES = 4 << 20,
    MOST_WARNING_BYTES = 1 << 20,
    BEATS_IN_HAND = 3 /* then a task is acknowledged, well before the broker would lose patience */
};

#define POLL_SECONDS 0.1

/* A thread and a connection, which do one task at a time. */
typedef struct {
    const sheaf_worker *worker;
    sheaf_broker *broker;
    pthread_t thread;
    bool has_thread;
    sheaf_mapper mapper;
    atomic_bool is_cancelled;

    pthread_mutex_t lock; /* for what follows */
    bool is_busy, is_acknowledged;
    sheaf_envelope task;
    sheaf_receipt receipt;
    double began, next_sign;
    sheaf_buf warnings;
} slot;

static void reply(slot *s, sheaf_envelope_kind kind, int64_t part, sheaf_str words, sheaf_str bytes)
{
    sheaf_envelope_post(s->broker, s->receipt.epoch, SHEAF_RESULT_QUEUE,
                        (sheaf_envelope){kind, s->task.collector, s->task.serial, .part = part,
                                         .words = words, .bytes = bytes});
}

static void give_up(slot *s, const char *reason)
{
    reply(s, SHEAF_ENVELOPE_LOST, 0, sheaf_str_of(reason), (sheaf_str){0});
}

/* Warnings go to the collector with the answer. Those that do not fit are told here. */
static void keep_warning(void *context, const char *message)
{
    slot *s = context;
    pthread_mutex_lock(&s->lock);
    if (s->warnings.size < MOST_WARNING_BYTES)
        sheaf_buf_add(&s->warnings, (sheaf_str){message, strlen(message) + 1});
    else
        sheaf_warn(s->worker->reporter, "%s", message);
    pthread_mutex_unlock(&s->lock);
}

static void send_answer(slot *s, sheaf_str answer)
{
    sheaf_buf packed = {0};
    sheaf_envelope_pack(answer, &packed);
    sheaf_str rest = sheaf_buf_str(&packed);
    int64_t part = 0;
    for (; rest.size > PART_BYTES; rest = sheaf_str_from(rest, PART_BYTES))
        reply(s, SHEAF_ENVELOPE_PART, part++, (sheaf_str){0}, (sheaf_str){rest.at, PART_BYTES});
    reply(s, SHEAF_ENVELOPE_LAST_PART, part, sheaf_buf_str(&s->warnings), rest);
    sheaf_buf_free(&packed);
}

static void perform(slot *s)
{
    sheaf_host_locks locks = {s->broker, s->receipt.epoch, &s->is_cancelled,
                              .lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_worker_tools tools = {
        .http = {.ca_file = s->worker->ca_file,
                 .reporter = &(sheaf_reporter){keep_warning, s, s->worker->reporter->hints},
                 .exchange_hooks = {sheaf_host_locks_enter, sheaf_host_locks_leave, &locks}},
        .contexts = s->worker->contexts,
        .is_cancelled = &s->is_cancelled,
        .mapper = &s->mapper};
    sheaf_buf task = {0};
    sheaf_buf answer = {0};
    bool is_understood = sheaf_envelope_unpack(s->task.bytes, &task) &&
                         sheaf_task_perform(&tools, sheaf_buf_str(&task), &answer);
    sheaf_host_locks_release(&locks);
    if (!is_understood)
        give_up(s, "a worker found it damaged");
    else if (s->is_cancelled)
        reply(s, SHEAF_ENVELOPE_HANDED_BACK, 0, (sheaf_str){0}, (sheaf_str){0});
    else
        send_answer(s, sheaf_buf_str(&answer));
    sheaf_buf_free(&task);
    sheaf_buf_free(&answer);
}

static void set_busy(slot *s, bool is_busy)
{
    pthread_mutex_lock(&s->lock);
    s->is_busy = is_busy;
    s->began = sheaf_seconds();
    s->next_sign = s->began + 1;
    pthread_mutex_unlock(&s->lock);
}

/*
 * A task that comes again may have been done, or have killed its worker. The collector must know.
 */
static void take_task(slot *s, const sheaf_delivery *delivery)
{
    s->receipt = delivery->receipt;
    s->is_cancelled = s->is_acknowledged = false;
    sheaf_buf_clear(&s->warnings);
    if (!sheaf_envelope_read(&s->task, sheaf_buf_str(&delivery->body))) {
        sheaf_warn(s->worker->reporter, SHEAF_TASK_QUEUE ": a message that is no task is dropped");
    } else if (!sheaf_equal(s->task.release, PACKAGE_VERSION)) {
        give_up(s, "it went to a worker of another release, " PACKAGE_VERSION);
    } else if (delivery->is_redelivered) {
        give_up(s, "its worker was lost");
    } else {
        set_busy(s, true);
        perform(s);
    }
    sheaf_error loss = {0}; /* the broker reports that itself */
    bool is_safe = !sheaf_broker_confirm(s->broker, s->receipt.epoch, &loss);
    sheaf_error_clear(&loss);
    set_busy(s, false);
    if (s->is_acknowledged && !*s->worker->is_stopped)
        sheaf_broker_pause(s->broker, false);
    /* Without a queue for results there is no collector to wait for this one. */
    if (!s->is_acknowledged && (is_safe || sheaf_broker_epoch(s->broker)))
        sheaf_broker_acknowledge(s->broker, s->receipt);
}

static void *serve(void *context)
{
    slot *s = context;
    while (!*s->worker->is_stopped) {
        sheaf_delivery delivery;
        if (sheaf_broker_take(s->broker, POLL_SECONDS, &delivery)) {
            take_task(s, &delivery);
            sheaf_buf_free(&delivery.body);
        }
    }
    return NULL;
}

/*
 * Send a busy slot's sign of life. Cancel its task if the connection, and so its locks, are lost.
 */
static void tend(slot *s, const char *recalls)
{
    double now = sheaf_seconds();
    pthread_mutex_lock(&s->lock);
    if (s->is_busy && (*s->worker->is_stopped || sheaf_broker_epoch(s->broker) != s->receipt.epoch))
        s->is_cancelled = true;
    if (s->is_busy && now >= s->next_sign) {
        reply(s, SHEAF_ENVELOPE_WORKING, 0, sheaf_str_of(recalls), (sheaf_str){0});
        s->next_sign = now + (double)s->task.beat;
    }
    if (s->is_busy && !s->is_acknowledged &&
        now >= s->began + BEATS_IN_HAND * (double)s->task.beat) {
        sheaf_broker_pause(s->broker, true);
        sheaf_broker_acknowledge(s->broker, s->receipt);
        s->is_acknowledged = true;
    }
    pthread_mutex_unlock(&s->lock);
}

static void take_recall(sheaf_broker *broker, slot *slots, size_t count)
{
    sheaf_delivery delivery;
    sheaf_envelope recall;
    if (!sheaf_broker_take(broker, POLL_SECONDS, &delivery))
        return;
    bool is_recall = sheaf_envelope_read(&recall, sheaf_buf_str(&delivery.body));
    for (slot *s = slots; is_recall && s < slots + count; s++) {
        pthread_mutex_lock(&s->lock);
        if (s->is_busy && s->task.collector == recall.collector && s->task.serial == recall.serial)
            s->is_cancelled = true;
        pthread_mutex_unlock(&s->lock);
    }
    sheaf_broker_acknowledge(broker, delivery.receipt);
    sheaf_buf_free(&delivery.body);
}

static sheaf_status open_slot(slot *s, const sheaf_worker *worker, sheaf_error *error)
{
    *s = (slot){.worker = worker, .lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_broker_plan plan = {
        worker->address,
        .queues = {{.name = SHEAF_RESULT_QUEUE}, {.name = SHEAF_TASK_QUEUE, .prefetch = 1}}};
    sheaf_status status = sheaf_broker_open(&plan, &s->broker, error);
    s->has_thread = !status && pthread_create(&s->thread, NULL, serve, s) == 0;
    return status || s->has_thread ? status
                                   : sheaf_fail_with_hint(error, SHEAF_IO, SHEAF_HINT_FEWER_THREADS,
                                                          "the system gives no more threads");
}

/* Close the slots. All stop taking tasks first, or one would take what another hands back. */
static void close_slots(slot *slots, size_t count, atomic_bool *is_ending, const char *recalls)
{
    for (slot *s = slots; s < slots + count && s->broker; s++)
        sheaf_broker_pause(s->broker, true);
    *is_ending = true;
    for (slot *s = slots; s < slots + count; s++) {
        while (s->has_thread && pthread_tryjoin_np(s->thread, NULL)) {
            for (slot *other = s; other < slots + count; other++)
                tend(other, recalls);
            sheaf_sleep(POLL_SECONDS / 10);
        }
        sheaf_broker_close(s->broker);
        sheaf_mapper_free(&s->mapper);
        sheaf_buf_free(&s->warnings);
    }
}

sheaf_status sheaf_worker_run(const sheaf_worker *worker, sheaf_error *error)
{
    sheaf_xml_init();
    sheaf_buf recalls = {0};
    sheaf_buf_format(&recalls, "sheaf.worker.%08x%08x", arc4random(), arc4random());
    sheaf_broker_plan plan = {worker->address, worker->reporter,
                              .queues = {{recalls.at, .prefetch = 1, .is_private = true}}};
    sheaf_broker *broker;
    sheaf_status status = sheaf_broker_open(&plan, &broker, error);

    atomic_bool is_ending = false;
    sheaf_worker own = *worker;
    own.is_stopped = &is_ending;
    slot *slots = sheaf_alloc(worker->tasks_at_once * sizeof *slots);
    size_t count = 0;
    for (; count < worker->tasks_at_once && !status; count++)
        status = open_slot(&slots[count], &own, error);
    if (!status)
        worker->announce(worker->context);
    while (!status && !*worker->is_stopped) {
        take_recall(broker, slots, count);
        for (size_t i = 0; i < count; i++)
            tend(&slots[i], recalls.at);
    }

    close_slots(slots, count, &is_ending, recalls.at);
    free(slots);
    sheaf_broker_close(broker);
    sheaf_buf_free(&recalls);
    return status;
}
