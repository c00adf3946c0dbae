#include "queue/collector.h"

#include "base/date.h"
#include "queue/running.h"
#include "xml/parser.h"

enum {
    JOBS_A_COMMIT = 256,
    KEPT_SECONDS = 30 * 24 * 60 * 60
};

#define GLANCE_SECONDS 0.02
#define LOOK_SECONDS 1.0

typedef struct {
    const sheaf_collector *options;
    sheaf_store *store;
    sheaf_broker *broker;
    sheaf_workshop workshop;
    SHEAF_VEC(sheaf_running *) running;
    bool has_pending; /* jobs that wait, or have failed and are not yet reported */
} collecting;

/* Takes over `letter`, which has the job. */
static sheaf_status post_dead_letter(collecting *c, json_t *letter, const sheaf_job_row *row,
                                     sheaf_error *error)
{
    int64_t epoch = sheaf_broker_epoch(c->broker);
    sheaf_date_text now = sheaf_date_format(sheaf_date_now());
    json_object_set_new(letter, "error", sheaf_json_text(row->error));
    json_object_set_new(letter, "failures", json_integer(row->failures));
    json_object_set_new(letter, "time", json_string(now.text));
    sheaf_job_post(c->broker, epoch, SHEAF_DEAD_QUEUE, letter);
    json_decref(letter);
    return sheaf_broker_confirm(c->broker, epoch, error);
}

/* Tells whether the dead-letter queue has it. */
static bool refuse(collecting *c, sheaf_str body, sheaf_error *reason)
{
    json_t *stand_in = sheaf_job_new_message("");
    sheaf_error_prefix(reason, "a message in " SHEAF_JOB_QUEUE " is no job: ");
    sheaf_job_row row = {.id = sheaf_json_string(stand_in, "id"),
                         .state = SHEAF_JOB_FAILING,
                         .failures = 1,
                         .error = reason->message};
    c->options->tell(c->options->context, &row, NULL);
    return !post_dead_letter(
        c, json_pack("{so so}", "job", stand_in, "unreadable", sheaf_json_latin_1(body)), &row,
        reason);
}

/* Tells whether the message may be acknowledged after the commit. */
static bool take_in(collecting *c, sheaf_str body)
{
    sheaf_job job;
    sheaf_error error = {0};
    bool is_safe = true;
    if (sheaf_job_parse(&job, body, &error))
        is_safe = refuse(c, body, &error);
    else
        sheaf_job_enter(&job, c->store);
    sheaf_job_free(&job);
    sheaf_error_clear(&error);
    return is_safe;
}

/* Takes over the first delivery's body. */
static sheaf_status take_jobs(collecting *c, sheaf_delivery delivery, sheaf_error *error)
{
    sheaf_receipt receipts[JOBS_A_COMMIT];
    size_t count = 0;
    sheaf_store_begin_write(c->store);
    do {
        if (take_in(c, sheaf_buf_str(&delivery.body)))
            receipts[count++] = delivery.receipt;
        sheaf_buf_free(&delivery.body);
    } while (count < JOBS_A_COMMIT && sheaf_broker_take(c->broker, 0, &delivery));
    sheaf_store_forget_jobs(c->store, sheaf_date_now() - KEPT_SECONDS);
    sheaf_status status = sheaf_store_end(c->store, SHEAF_OK, error);
    for (size_t i = 0; i < count && !status; i++)
        sheaf_broker_acknowledge(c->broker, receipts[i]);
    return status;
}

/* These four need a write transaction. */
static void report_failures(collecting *c)
{
    sheaf_arena arena = {0};
    sheaf_error loss = {0}; /* the broker reports that itself */
    for (sheaf_job_row row = {0};
         sheaf_store_next_job(c->store, SHEAF_JOB_FAILING, &arena, &row);) {
        json_t *letter = json_pack("{so?}", "job", json_loads(row.message, 0, NULL));
        if (post_dead_letter(c, letter, &row, &loss)) {
            c->has_pending = true;
            break;
        }
        row.state = SHEAF_JOB_FAILED;
        sheaf_store_save_job(c->store, &row);
    }
    sheaf_error_clear(&loss);
    sheaf_arena_free(&arena);
}

static void follow(collecting *c, sheaf_running *r)
{
    sheaf_arena arena = {0};
    sheaf_job_row stored;
    if (sheaf_store_job(c->store, r->row.id, &arena, &stored) &&
        stored.state == SHEAF_JOB_CANCELLED) {
        r->row.state = SHEAF_JOB_CANCELLED;
        r->attempt.is_stopped = true;
    }
    sheaf_arena_free(&arena);
    if (r->has_ended)
        sheaf_running_conclude(r);
    if (sheaf_running_count(r) || !r->has_thread)
        sheaf_store_save_job(c->store, &r->row);
}

static bool is_busy_with(const collecting *c, const char *host)
{
    for (size_t i = 0; i < c->running.count; i++)
        if (sheaf_equal(c->running.at[i]->row.host, host) && c->running.at[i]->has_thread)
            return true;
    return false;
}

static void start_jobs(collecting *c, size_t room)
{
    sheaf_arena arena = {0};
    for (sheaf_job_row row = {0}; sheaf_store_next_job(c->store, SHEAF_JOB_WAITING, &arena, &row);
         sheaf_arena_clear(&arena)) {
        c->has_pending = true;
        if (!room)
            break;
        if (row.due_ms > sheaf_date_now_ms() || is_busy_with(c, row.host))
            continue;
        sheaf_running *r = sheaf_running_start(&c->workshop, &row, &arena);
        sheaf_store_save_job(c->store, &r->row);
        sheaf_vec_push(&c->running, r);
        room--;
    }
    sheaf_arena_free(&arena);
}

/* Brings the rows up to date with the attempts, and the attempts with the rows. */
static sheaf_status look(collecting *c, bool may_start, sheaf_error *error)
{
    size_t count = c->running.count;
    size_t room = c->options->jobs;
    c->has_pending = false;
    sheaf_store_begin_write(c->store);
    for (size_t i = 0; i < count; i++) {
        follow(c, c->running.at[i]);
        room -= c->running.at[i]->has_thread;
    }
    report_failures(c);
    start_jobs(c, may_start ? room : 0);
    sheaf_status status = sheaf_store_end(c->store, SHEAF_OK, error);

    for (size_t i = count; i--;) {
        sheaf_running *r = c->running.at[i];
        if (r->has_thread)
            continue;
        c->options->tell(c->options->context, &r->row, &r->attempt);
        sheaf_running_free(r);
        c->running.at[i] = c->running.at[--c->running.count];
    }
    return status;
}

static bool has_any_ended(const collecting *c)
{
    for (size_t i = 0; i < c->running.count; i++)
        if (c->running.at[i]->has_ended)
            return true;
    return false;
}

static bool is_idle(const collecting *c, int64_t epoch)
{
    if (c->running.count || c->has_pending ||
        !sheaf_broker_lock(c->broker, epoch, SHEAF_SURVEY_LOCK))
        return false;
    bool is_empty = !sheaf_broker_depth_of(c->broker, SHEAF_JOB_QUEUE).messages;
    sheaf_broker_unlock(c->broker, epoch, SHEAF_SURVEY_LOCK);
    return is_empty && sheaf_broker_epoch(c->broker) == epoch;
}

static sheaf_status collect(collecting *c, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (double next_look = 0; !status && !*c->options->is_stopped;) {
        int64_t epoch = sheaf_broker_epoch(c->broker);
        sheaf_dispatcher_pause(c->workshop.dispatcher, !epoch);
        if (sheaf_broker_check(c->broker, epoch, error) == SHEAF_CLASH)
            return SHEAF_CLASH;
        sheaf_delivery delivery;
        /* Jobs that the broker has handed out may still be on their way. */
        bool may_end = c->options->ends_when_idle && next_look > 0 && is_idle(c, epoch);
        bool has_come = sheaf_broker_take(
            c->broker, c->running.count ? GLANCE_SECONDS : LOOK_SECONDS / 4, &delivery);
        if (may_end && !has_come)
            break;
        if (has_come)
            status = take_jobs(c, delivery, error);
        if (!status && (has_come || has_any_ended(c) || sheaf_seconds() >= next_look)) {
            status = look(c, epoch != 0, error);
            next_look = sheaf_seconds() + LOOK_SECONDS;
        }
    }
    return status;
}

static sheaf_status wind_down(collecting *c, sheaf_status status, sheaf_error *error)
{
    sheaf_error second = {0};
    while (c->running.count) {
        for (size_t i = 0; i < c->running.count; i++)
            c->running.at[i]->attempt.is_stopped = true;
        sheaf_sleep(GLANCE_SECONDS);
        sheaf_status looked = look(c, false, status ? &second : error);
        status = status ? status : looked;
    }
    sheaf_error_clear(&second);
    return status;
}

/* What an earlier collector was running goes on from its checkpoints. */
static sheaf_status take_over(collecting *c, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_store_begin_write(c->store);
    for (sheaf_job_row row = {0};
         sheaf_store_next_job(c->store, SHEAF_JOB_RUNNING, &arena, &row);) {
        row.state = SHEAF_JOB_WAITING;
        sheaf_store_save_job(c->store, &row);
    }
    sheaf_arena_free(&arena);
    return sheaf_store_end(c->store, SHEAF_OK, error);
}

sheaf_status sheaf_collector_run(const sheaf_collector *collector, sheaf_store *store,
                                 sheaf_error *error)
{
    sheaf_xml_init();
    collecting c = {collector, store,
                    .workshop = {collector, .write_turn = PTHREAD_MUTEX_INITIALIZER,
                                 .index_turn = PTHREAD_MUTEX_INITIALIZER}};
    sheaf_store_share_write_lock(store, &c.workshop.write_turn);
    sheaf_broker_plan plan = {
        collector->address, collector->reporter, .lock = "sheaf.collector",
        .rival = "another collector is running, and each store needs a virtual host of its own",
        .queues = {{.name = SHEAF_DEAD_QUEUE},
                   {.name = SHEAF_JOB_QUEUE, .prefetch = JOBS_A_COMMIT}}};
    sheaf_status status = sheaf_broker_open(&plan, &c.broker, error);
    if (!status)
        status = sheaf_dispatcher_open(collector->address, collector->reporter,
                                       &c.workshop.dispatcher, error);
    if (!status)
        status = take_over(&c, error);
    if (!status) {
        collector->announce(collector->context);
        status = wind_down(&c, collect(&c, error), error);
    }
    sheaf_dispatcher_close(c.workshop.dispatcher);
    sheaf_broker_close(c.broker);
    sheaf_store_share_write_lock(store, NULL);
    sheaf_vec_free(&c.running);
    return status;
}
