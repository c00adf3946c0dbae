#include "jobs/amqp/collector.h"

#include "base/date.h"
#include "jobs/amqp/queues.h"
#include "jobs/amqp/tasks.h"
#include "jobs/runner.h"

enum {
    JOBS_A_COMMIT = 256,
    KEPT_SECONDS = 30 * 24 * 60 * 60
};

#define POLL_SECONDS 0.02
#define STEP_SECONDS 1.0

typedef struct {
    sheaf_op *op;
    const sheaf_collect_request *request;
    sheaf_result *result;
    sheaf_broker *broker;
    sheaf_dispatcher *dispatcher;
    sheaf_runner *runner;
} collecting;

static void tell_counts(sheaf_op *op, const sheaf_attempt *attempt)
{
    const sheaf_job *job = &attempt->job;
    sheaf_arena arena = {0};
    const char *subject = sheaf_job_subject(job->message, &arena);
    sheaf_buf line = {0};
    sheaf_put_tally(&line, &attempt->tally);
    if (attempt->source.size)
        sheaf_buf_format(&line, " (source %s)", attempt->source.at);
    if (attempt->derived_here)
        sheaf_buf_format(&line, "; %lld mapped by the collector itself",
                         (long long)attempt->derived_here);
    sheaf_op_note(op, "job %s: %s%s%s: %s", job->id, job->command, *subject ? " " : "", subject,
                  line.at);
    sheaf_buf_free(&line);
    sheaf_arena_free(&arena);
}

/* Say how a job has gone. `attempt` is NULL for a message that was no job. */
static void tell(void *context, const sheaf_job_row *row, const sheaf_attempt *attempt)
{
    collecting *c = context;
    if (attempt && (row->state == SHEAF_JOB_DONE || sheaf_tally_total(&attempt->tally)))
        tell_counts(c->op, attempt);
    if (row->state == SHEAF_JOB_FAILING)
        sheaf_op_note(c->op, "job %s: %s; it goes to the dead-letter queue", row->id, row->error);
    else if (row->state == SHEAF_JOB_CANCELLED)
        sheaf_op_note(c->op, "job %s: cancelled", row->id);
    else if (row->error)
        sheaf_warn(c->op->reporter, "job %s: %s; trying again in %lld s", row->id, row->error,
                   (long long)sheaf_max(row->due_ms - sheaf_date_now_ms() + 500, 0) / 1000);
    if (!c->request->ends_when_idle)
        return;
    c->result->has_failures |= row->state == SHEAF_JOB_FAILING;
    c->result->needs_attention |= attempt && sheaf_tally_needs_attention(&attempt->tally);
}

/* Complete `letter`, which has the job, and post it. Tell whether the dead-letter queue has it. */
static bool post_dead_letter(collecting *c, json_t *letter, const sheaf_job_row *row)
{
    int64_t epoch = sheaf_broker_epoch(c->broker);
    json_object_set_new(letter, "error", sheaf_json_text(row->error));
    json_object_set_new(letter, "failures", json_integer(row->failures));
    json_object_set_new(letter, "time", sheaf_json_moment(sheaf_date_now()));
    sheaf_post_json(c->broker, epoch, SHEAF_DEAD_QUEUE, letter);
    json_decref(letter);
    sheaf_error loss = {0}; /* the broker reports that itself */
    bool is_posted = !sheaf_broker_confirm(c->broker, epoch, &loss);
    sheaf_error_clear(&loss);
    return is_posted;
}

static bool report_failure(void *context, const sheaf_job_row *row)
{
    return post_dead_letter(context, json_pack("{so?}", "job", json_loads(row->message, 0, NULL)),
                            row);
}

static sheaf_status run_with_workers(void *context, sheaf_attempt *attempt)
{
    return sheaf_attempt_with_workers(attempt, ((collecting *)context)->dispatcher);
}

/* Send a message that is no job to the dead-letter queue. Tell whether it has arrived. */
static bool refuse(collecting *c, sheaf_str body, sheaf_error *reason)
{
    json_t *stand_in = sheaf_job_new_message("");
    sheaf_error_prefix(reason, "a message in " SHEAF_JOB_QUEUE " is no job: ");
    sheaf_job_row row = {.id = sheaf_json_string(stand_in, "id"),
                         .state = SHEAF_JOB_FAILING,
                         .failures = 1,
                         .error = reason->message};
    tell(c, &row, NULL);
    return post_dead_letter(
        c, json_pack("{so so}", "job", stand_in, "unreadable", sheaf_json_latin_1(body)), &row);
}

/* Enter a message's job in the store. Tell whether it may be acknowledged after the commit. */
static bool take_in(collecting *c, sheaf_str body)
{
    sheaf_job job;
    sheaf_error error = {0};
    bool is_safe = true;
    if (sheaf_job_parse(&job, body, &error))
        is_safe = refuse(c, body, &error);
    else
        sheaf_job_enter(&job, c->op->store);
    sheaf_job_free(&job);
    sheaf_error_clear(&error);
    return is_safe;
}

/* Take in this delivery, whose body is freed, and any others that have come. */
static sheaf_status take_jobs(collecting *c, sheaf_delivery delivery)
{
    sheaf_store *store = c->op->store;
    sheaf_receipt receipts[JOBS_A_COMMIT];
    size_t count = 0;
    sheaf_store_begin_write(store);
    do {
        if (take_in(c, sheaf_buf_str(&delivery.body)))
            receipts[count++] = delivery.receipt;
        sheaf_buf_free(&delivery.body);
    } while (count < JOBS_A_COMMIT && sheaf_broker_take(c->broker, 0, &delivery));
    sheaf_store_forget_jobs(store, sheaf_date_now() - KEPT_SECONDS);
    sheaf_status status = sheaf_store_end(store, SHEAF_OK, &c->op->error);
    for (size_t i = 0; i < count && !status; i++)
        sheaf_broker_acknowledge(c->broker, receipts[i]);
    return status;
}

static bool is_idle(const collecting *c, int64_t epoch)
{
    if (!sheaf_runner_is_idle(c->runner) ||
        !sheaf_broker_lock(c->broker, epoch, SHEAF_INSPECTION_LOCK))
        return false;
    bool is_empty = !sheaf_broker_depth_of(c->broker, SHEAF_JOB_QUEUE).messages;
    sheaf_broker_unlock(c->broker, epoch, SHEAF_INSPECTION_LOCK);
    return is_empty && sheaf_broker_epoch(c->broker) == epoch;
}

static sheaf_status collect(collecting *c)
{
    sheaf_status status = SHEAF_OK;
    for (double next_step = 0; !status && !*c->request->is_stopped;) {
        int64_t epoch = sheaf_broker_epoch(c->broker);
        sheaf_dispatcher_pause(c->dispatcher, !epoch);
        if (sheaf_broker_check(c->broker, epoch, &c->op->error) == SHEAF_CLASH)
            return SHEAF_CLASH;
        sheaf_delivery delivery;
        /* Jobs that the broker has handed out may still be on their way. */
        bool may_end = c->request->ends_when_idle && next_step > 0 && is_idle(c, epoch);
        double wait = sheaf_runner_count_running(c->runner) ? POLL_SECONDS : STEP_SECONDS / 4;
        bool has_come = sheaf_broker_take(c->broker, wait, &delivery);
        if (may_end && !has_come)
            break;
        if (has_come)
            status = take_jobs(c, delivery);
        if (!status &&
            (has_come || sheaf_runner_has_any_ended(c->runner) || sheaf_seconds() >= next_step)) {
            status = sheaf_runner_step(c->runner, epoch != 0);
            next_step = sheaf_seconds() + STEP_SECONDS;
        }
    }
    return status;
}

sheaf_status sheaf_op_collect(sheaf_op *op, const sheaf_collect_request *request,
                              sheaf_result *result)
{
    collecting c = {.op = op, .request = request, .result = result};
    sheaf_broker_plan plan = {
        request->broker, op->reporter, .lock = "sheaf.collector",
        .lock_taken_message =
            "another collector is running, and each store needs a virtual host of its own",
        .queues = {{.name = SHEAF_DEAD_QUEUE},
                   {.name = SHEAF_JOB_QUEUE, .prefetch = JOBS_A_COMMIT}}};
    sheaf_runner_options options = {.jobs_at_once = request->jobs_at_once,
                                    .attempts = request->attempts,
                                    .retry_delay = request->retry_delay,
                                    .contexts = request->contexts,
                                    .run = run_with_workers,
                                    .report_failure = report_failure,
                                    .tell = tell,
                                    .context = &c};
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_CREATE);
    if (!status)
        status = sheaf_broker_open(&plan, &c.broker, &op->error);
    if (!status)
        status = sheaf_dispatcher_open(request->broker, op->reporter, &c.dispatcher, &op->error);
    if (!status)
        status = sheaf_runner_open(op, &options, &c.runner);
    if (!status) {
        sheaf_op_note(op, "collecting from %s into %s", request->broker->shown, op->store_path);
        status = collect(&c);
    }
    status = sheaf_runner_close(c.runner, status);
    sheaf_dispatcher_close(c.dispatcher);
    sheaf_broker_close(c.broker);
    return status;
}
