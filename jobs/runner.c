#include "jobs/runner.h"

#include "base/date.h"

#include <stdlib.h>

enum {
    MOST_DOUBLINGS = 6
};

#define POLL_SECONDS 0.02

/* A job that has been started, until its attempt has ended and been told of. */
typedef struct {
    sheaf_runner *runner;
    sheaf_arena arena; /* holds the row's strings */
    sheaf_job_row row;
    sheaf_buf counts;    /* which the row points to */
    sheaf_tally earlier; /* of the attempts before this one */
    sheaf_attempt attempt;
    pthread_t thread;
    bool has_thread;
    atomic_bool has_ended;
    sheaf_status status; /* once it has ended */
} running;

struct sheaf_runner {
    sheaf_op *op;
    sheaf_runner_options options;
    pthread_mutex_t write_lock, index_lock;
    SHEAF_VEC(running *) running;
    bool has_pending; /* jobs that wait, or that have failed and are not yet reported */
};

static void *run_attempt(void *context)
{
    running *r = context;
    const sheaf_runner_options *options = &r->runner->options;
    sheaf_attempt *attempt = &r->attempt;
    r->status = options->run ? options->run(options->context, attempt) : sheaf_attempt_run(attempt);
    if (!attempt->is_stopped) {
        pthread_mutex_lock(&r->runner->index_lock);
        sheaf_op_keep_index_current(&attempt->op);
        pthread_mutex_unlock(&r->runner->index_lock);
    }
    r->has_ended = true;
    return NULL;
}

static sheaf_status start_thread(running *r)
{
    sheaf_op *op = &r->attempt.op;
    const sheaf_job *job = &r->attempt.job;
    sheaf_status status =
        sheaf_job_parse(&r->attempt.job, sheaf_str_of(r->row.message), &op->error);
    if (status)
        return status;
    sheaf_op_name_changes(op, job->actor ? job->actor : "", job->command, job->reason);
    status = sheaf_op_open_without_upgrade(op, SHEAF_STORE_WRITE);
    if (!status && pthread_create(&r->thread, NULL, run_attempt, r) != 0)
        status = sheaf_fail(&op->error, SHEAF_IO, "the system gives no thread for the job");
    return status;
}

/* Start an attempt. This takes over the arena that holds the row's strings. */
static running *start(sheaf_runner *runner, const sheaf_job_row *row, sheaf_arena *arena)
{
    running *r = sheaf_alloc(sizeof *r);
    *r = (running){.runner = runner,
                   .arena = *arena,
                   .row = *row,
                   .attempt = {.op = sheaf_op_copy_caller(runner->op),
                               .contexts = runner->options.contexts,
                               .lock = PTHREAD_MUTEX_INITIALIZER}};
    *arena = (sheaf_arena){0};
    r->attempt.op.write_lock = &runner->write_lock;
    r->row.state = SHEAF_JOB_RUNNING;
    json_t *counts = row->counts ? json_loads(row->counts, 0, NULL) : NULL;
    r->earlier = sheaf_tally_of_json(counts);
    json_decref(counts);

    sheaf_status status = start_thread(r);
    r->has_thread = !status;
    if (status) {
        r->status = status;
        r->has_ended = true;
    }
    return r;
}

/* Bring the row's counts up to date, and tell whether they have changed. */
static bool update_counts(running *r)
{
    sheaf_tally total = r->earlier;
    pthread_mutex_lock(&r->attempt.lock);
    sheaf_tally_add(&total, &r->attempt.tally);
    pthread_mutex_unlock(&r->attempt.lock);
    sheaf_buf counts = {0};
    sheaf_json_write(&counts, sheaf_tally_json(&total));
    bool has_changed = !sheaf_same(r->row.counts, counts.at);
    if (has_changed)
        r->row.counts = sheaf_buf_set(&r->counts, sheaf_buf_str(&counts));
    sheaf_buf_free(&counts);
    return has_changed;
}

/* Give the row its next state, now that the attempt has ended. */
static void conclude(running *r)
{
    const sheaf_runner_options *options = &r->runner->options;
    sheaf_job_row *row = &r->row;
    sheaf_op *op = &r->attempt.op;
    if (r->has_thread)
        pthread_join(r->thread, NULL);
    r->has_thread = false;
    if (row->state == SHEAF_JOB_CANCELLED)
        return;
    row->state = r->status ? SHEAF_JOB_WAITING : SHEAF_JOB_DONE;
    row->error =
        r->status && !r->attempt.is_stopped ? sheaf_error_text(&op->error, op->reporter) : NULL;
    if (!row->error)
        return;
    double delay = options->retry_delay * (1 << sheaf_min(row->failures++, MOST_DOUBLINGS));
    row->due_ms = sheaf_date_now_ms() + (int64_t)(delay * 1000);
    if (row->failures >= options->attempts)
        row->state = SHEAF_JOB_FAILING;
}

static void free_running(running *r)
{
    sheaf_op_close(&r->attempt.op);
    sheaf_buf_free(&r->attempt.source);
    sheaf_error_clear(&r->attempt.failure);
    sheaf_job_free(&r->attempt.job);
    sheaf_buf_free(&r->counts);
    sheaf_arena_free(&r->arena);
    free(r);
}

/* Bring a job's row up to date with its attempt, and the attempt with the row. */
static void follow(sheaf_store *store, running *r)
{
    sheaf_arena arena = {0};
    sheaf_job_row stored;
    if (sheaf_store_job(store, r->row.id, &arena, &stored) && stored.state == SHEAF_JOB_CANCELLED) {
        r->row.state = SHEAF_JOB_CANCELLED;
        r->attempt.is_stopped = true;
    }
    sheaf_arena_free(&arena);
    if (r->has_ended)
        conclude(r);
    if (update_counts(r) || !r->has_thread)
        sheaf_store_save_job(store, &r->row);
}

static void report_failures(sheaf_runner *runner)
{
    const sheaf_runner_options *options = &runner->options;
    sheaf_store *store = runner->op->store;
    sheaf_arena arena = {0};
    for (sheaf_job_row row = {0}; sheaf_store_next_job(store, SHEAF_JOB_FAILING, &arena, &row);) {
        if (options->report_failure && !options->report_failure(options->context, &row)) {
            runner->has_pending = true;
            break;
        }
        row.state = SHEAF_JOB_FAILED;
        sheaf_store_save_job(store, &row);
    }
    sheaf_arena_free(&arena);
}

static bool is_busy_with(const sheaf_runner *runner, const char *host)
{
    for (size_t i = 0; i < runner->running.count; i++)
        if (sheaf_equal(runner->running.at[i]->row.host, host) && runner->running.at[i]->has_thread)
            return true;
    return false;
}

static void start_due_jobs(sheaf_runner *runner, size_t room)
{
    sheaf_store *store = runner->op->store;
    sheaf_arena arena = {0};
    for (sheaf_job_row row = {0}; sheaf_store_next_job(store, SHEAF_JOB_WAITING, &arena, &row);
         sheaf_arena_clear(&arena)) {
        runner->has_pending = true;
        if (!room)
            break;
        if (row.due_ms > sheaf_date_now_ms() || is_busy_with(runner, row.host))
            continue;
        running *r = start(runner, &row, &arena);
        sheaf_store_save_job(store, &r->row);
        sheaf_vec_push(&runner->running, r);
        room--;
    }
    sheaf_arena_free(&arena);
}

static sheaf_status step(sheaf_runner *runner, bool may_start, sheaf_error *error)
{
    const sheaf_runner_options *options = &runner->options;
    sheaf_store *store = runner->op->store;
    size_t count = runner->running.count;
    size_t room = options->jobs_at_once;
    runner->has_pending = false;
    sheaf_store_begin_write(store);
    for (size_t i = 0; i < count; i++) {
        follow(store, runner->running.at[i]);
        room -= runner->running.at[i]->has_thread;
    }
    report_failures(runner);
    start_due_jobs(runner, may_start ? room : 0);
    sheaf_status status = sheaf_store_end(store, SHEAF_OK, error);

    for (size_t i = count; i--;) {
        running *r = runner->running.at[i];
        if (r->has_thread)
            continue;
        if (options->tell)
            options->tell(options->context, &r->row, &r->attempt);
        free_running(r);
        runner->running.at[i] = runner->running.at[--runner->running.count];
    }
    return status;
}

sheaf_status sheaf_runner_step(sheaf_runner *runner, bool may_start)
{
    return step(runner, may_start, &runner->op->error);
}

size_t sheaf_runner_count_running(const sheaf_runner *runner)
{
    return runner->running.count;
}

bool sheaf_runner_has_any_ended(const sheaf_runner *runner)
{
    for (size_t i = 0; i < runner->running.count; i++)
        if (runner->running.at[i]->has_ended)
            return true;
    return false;
}

bool sheaf_runner_is_idle(const sheaf_runner *runner)
{
    return !runner->running.count && !runner->has_pending;
}

sheaf_status sheaf_runner_open(sheaf_op *op, const sheaf_runner_options *options,
                               sheaf_runner **runner)
{
    *runner = NULL;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_CREATE);
    if (status)
        return status;
    /* These go on from their checkpoints. */
    for (sheaf_job_row row = {0};
         sheaf_store_next_job(op->store, SHEAF_JOB_RUNNING, &op->arena, &row);) {
        row.state = SHEAF_JOB_WAITING;
        sheaf_store_save_job(op->store, &row);
    }
    status = sheaf_op_end(op, SHEAF_OK);
    if (status)
        return status;
    sheaf_xml_init();
    *runner = sheaf_alloc(sizeof **runner);
    **runner = (sheaf_runner){.op = op,
                              .options = *options,
                              .write_lock = PTHREAD_MUTEX_INITIALIZER,
                              .index_lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_store_share_write_lock(op->store, &(*runner)->write_lock);
    return SHEAF_OK;
}

sheaf_status sheaf_runner_close(sheaf_runner *runner, sheaf_status status)
{
    if (!runner)
        return status;
    sheaf_error later = {0}; /* the first failure is the one to report */
    while (runner->running.count) {
        for (size_t i = 0; i < runner->running.count; i++)
            runner->running.at[i]->attempt.is_stopped = true;
        sheaf_sleep(POLL_SECONDS);
        sheaf_status saved = step(runner, false, status ? &later : &runner->op->error);
        status = status ? status : saved;
    }
    sheaf_error_clear(&later);
    sheaf_store_share_write_lock(runner->op->store, runner->op->write_lock);
    sheaf_vec_free(&runner->running);
    free(runner);
    return status;
}
