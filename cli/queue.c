/* `queue`, `queue retry` and `queue cancel` */
#include "base/date.h"
#include "cli/broker.h"
#include "cli/rows.h"
#include "pipeline/tally.h"
#include "queue/job.h"
#include "store/jobs.h"

#include <unistd.h>

/* A job's message, as it lies in one of the broker's queues. */
typedef struct {
    json_t *letter; /* NULL if it is no JSON */
    json_t *job;    /* in that */
    const char *id;
    bool is_dead;
    sheaf_receipt receipt;
} held_job;

/* What is not acknowledged goes back to its queue at the end. */
typedef struct {
    cli *c;
    sheaf_broker_address address;
    sheaf_broker *broker;
    int64_t epoch;
    SHEAF_VEC(held_job) held;
} survey;

static void hold_all(survey *s, const char *queue)
{
    for (sheaf_delivery delivery; sheaf_broker_get(s->broker, queue, &delivery);
         sheaf_buf_free(&delivery.body)) {
        held_job h = {json_loadb(sheaf_buf_text(&delivery.body), delivery.body.size, 0, NULL),
                      .is_dead = sheaf_equal(queue, SHEAF_DEAD_QUEUE), .receipt = delivery.receipt};
        h.job = h.is_dead ? json_object_get(h.letter, "job") : h.letter;
        h.id = sheaf_json_string(h.job, "id");
        h.id = h.id ? h.id : "";
        sheaf_vec_push(&s->held, h);
    }
}

/* It may run where there is no store. */
static sheaf_status begin(survey *s, sheaf_store_mode mode)
{
    cli *c = s->c;
    sheaf_status status = access(c->store_path, F_OK) == 0 ? cli_open_store(c, mode) : SHEAF_OK;
    if (!status)
        status = cli_open_job_queues(c, true, &s->address, &s->broker);
    if (status)
        return status;
    s->epoch = sheaf_broker_epoch(s->broker);
    hold_all(s, SHEAF_DEAD_QUEUE);
    hold_all(s, SHEAF_JOB_QUEUE);
    return sheaf_broker_check(s->broker, s->epoch, &c->error);
}

static sheaf_status end(survey *s, sheaf_status status)
{
    sheaf_broker_close(s->broker);
    for (size_t i = 0; i < s->held.count; i++)
        json_decref(s->held.at[i].letter);
    sheaf_vec_free(&s->held);
    return status;
}

static json_t *describe(const json_t *job, const char *state, const char *counts)
{
    sheaf_arena arena = {0};
    json_t *known = counts ? json_loads(counts, 0, NULL) : NULL;
    sheaf_tally tally = sheaf_tally_of_json(known);
    json_t *row =
        json_pack("{ss? ss ss? ss sI}", "id", sheaf_json_string(job, "id"), "state", state,
                  "command", sheaf_json_string(job, "command"), "subject",
                  sheaf_job_subject(job, &arena), "records", (json_int_t)sheaf_tally_total(&tally));
    json_object_update_new(row, sheaf_tally_json(&tally));
    json_decref(known);
    sheaf_arena_free(&arena);
    return row;
}

static json_t *with_outcome(json_t *row, int64_t failures, const char *updated, const char *error)
{
    json_object_update_new(row,
                           json_pack("{sI so so}", "failures", (json_int_t)failures, "updated",
                                     sheaf_json_text(updated), "error", sheaf_json_text(error)));
    return row;
}

static json_t *describe_stored(const sheaf_job_row *stored, bool is_revived)
{
    static const char *const states[] = {"waiting", "running", "failed",
                                         "failed",  "done",    "cancelled"};
    json_t *job = json_loads(stored->message, 0, NULL);
    sheaf_date_text updated = sheaf_date_format(stored->updated);
    json_t *row = describe(job, is_revived ? "queued" : states[stored->state], stored->counts);
    json_decref(job);
    return with_outcome(row, stored->failures, updated.text, stored->error);
}

static json_t *describe_held(const held_job *h)
{
    return with_outcome(describe(h->job, h->is_dead ? "failed" : "queued", NULL),
                        json_integer_value(json_object_get(h->letter, "failures")),
                        sheaf_json_string(h->letter, "time"),
                        sheaf_json_string(h->letter, "error"));
}

/* The store knows more of a job than the broker does. */
static sheaf_status add_stored(survey *s, cli_rows *rows, sheaf_table *shown)
{
    cli *c = s->c;
    sheaf_table queued = {0};
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < s->held.count; i++)
        if (!s->held.at[i].is_dead)
            sheaf_table_add(&queued, sheaf_str_of(s->held.at[i].id), NULL);
    sheaf_store_begin_read(c->store);
    for (sheaf_job_row row = {0}; !status && sheaf_store_next_job(c->store, -1, &arena, &row);
         sheaf_arena_clear(&arena)) {
        bool is_revived =
            row.state == SHEAF_JOB_FAILED && sheaf_table_find(&queued, sheaf_str_of(row.id));
        sheaf_table_add(shown, sheaf_str_of(row.id), NULL);
        status = cli_rows_add(rows, describe_stored(&row, is_revived), &c->error);
    }
    sheaf_table_free(&queued);
    sheaf_arena_free(&arena);
    return sheaf_store_end(c->store, status, &c->error);
}

static sheaf_status show(cli *c)
{
    static const char *const columns[] = {"id",      "state",    "command", "subject",
                                          "records", "failures", "error",   NULL};
    survey s = {.c = c};
    sheaf_output output;
    sheaf_status status = begin(&s, SHEAF_STORE_READ);
    if (!status)
        status = cli_open_output(c, &output);
    if (status)
        return end(&s, status);
    /* The messages go back before a reader can hold things up. */
    bool has_collector = sheaf_broker_depth_of(s.broker, SHEAF_JOB_QUEUE).consumers;
    sheaf_broker_close(s.broker);
    s.broker = NULL;

    cli_rows rows = cli_rows_begin(c, &output, columns);
    sheaf_table shown = {0};
    if (c->store)
        status = add_stored(&s, &rows, &shown);
    for (size_t i = 0; i < s.held.count && !status; i++) {
        bool is_new;
        sheaf_table_add(&shown, sheaf_str_of(s.held.at[i].id), &is_new);
        if (is_new)
            status = cli_rows_add(&rows, describe_held(&s.held.at[i]), &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_table_free(&shown);
    status = sheaf_output_close(&output, status, &c->error);
    if (!c->store)
        cli_say("there is no store at %s, so jobs that a collector has taken on are not shown",
                c->store_path);
    if (!has_collector)
        cli_say("no collector is running");
    return end(&s, status);
}

static sheaf_status revive(survey *s, const held_job *h)
{
    cli *c = s->c;
    if (json_object_get(h->letter, "unreadable"))
        return sheaf_fail(
            &c->error, SHEAF_BAD_INPUT,
            "%s was no job, so it cannot be tried again; `sheaf queue cancel` drops it", h->id);
    json_int_t revivals = json_integer_value(json_object_get(h->job, "revivals"));
    json_object_set_new(h->job, "revivals", json_integer(revivals + 1));
    sheaf_job_post(s->broker, s->epoch, SHEAF_JOB_QUEUE, h->job);
    sheaf_status status = sheaf_broker_confirm(s->broker, s->epoch, &c->error);
    if (!status)
        sheaf_broker_acknowledge(s->broker, h->receipt);
    return status;
}

/* With `id` NULL, all. Tells whether there was any. */
static bool revive_all(survey *s, const char *id)
{
    bool is_found = false;
    for (held_job *h = s->held.at; h && h < s->held.at + s->held.count; h++) {
        if (!h->is_dead || (id && !sheaf_equal(id, h->id)))
            continue;
        is_found = true;
        h->is_dead = false;
        if (revive(s, h))
            cli_report(s->c);
        else
            cli_say("%s is queued again", h->id);
    }
    return is_found;
}

static sheaf_status retry(cli *c)
{
    survey s = {.c = c};
    sheaf_status status = begin(&s, SHEAF_STORE_READ);
    if (!status && !c->operands.count && !revive_all(&s, NULL))
        cli_say("no job has failed");
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        if (revive_all(&s, c->operands.at[i]))
            continue;
        sheaf_error_set(&c->error, "the dead-letter queue has no job %s", c->operands.at[i]);
        cli_report(c);
    }
    return end(&s, status);
}

static bool is_in_store(const held_job *h)
{
    return h->is_dead ? !json_object_get(h->letter, "unreadable")
                      : json_object_get(h->job, "covers") || json_object_get(h->job, "revivals");
}

static sheaf_status cancel_one(survey *s, const char *id)
{
    cli *c = s->c;
    sheaf_job_row row = {0};
    if (c->store) {
        sheaf_store_begin_write(c->store);
        if (sheaf_store_job(c->store, id, &c->arena, &row) && row.state != SHEAF_JOB_DONE) {
            row.state = SHEAF_JOB_CANCELLED;
            sheaf_store_save_job(c->store, &row);
        }
        if (sheaf_store_end(c->store, SHEAF_OK, &c->error))
            return SHEAF_STORE;
    }
    if (row.state == SHEAF_JOB_DONE)
        return sheaf_fail(&c->error, SHEAF_CLASH, "the job %s is done already", id);
    bool is_found = row.id;
    for (held_job *h = s->held.at; h && h < s->held.at + s->held.count; h++) {
        if (!sheaf_equal(h->id, id))
            continue;
        if (!c->store && is_in_store(h))
            return sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                              "the job %s is in the collector's store too; give --db", id);
        sheaf_broker_acknowledge(s->broker, h->receipt);
        h->receipt = (sheaf_receipt){0};
        is_found = true;
    }
    if (!is_found)
        return sheaf_fail(&c->error, SHEAF_NOT_FOUND, "there is no job %s%s", id,
                          c->store ? "" : " in the broker; if the collector has it, give --db");
    return sheaf_broker_check(s->broker, s->epoch, &c->error);
}

static sheaf_status cancel(cli *c)
{
    survey s = {.c = c};
    sheaf_status status = begin(&s, SHEAF_STORE_WRITE);
    for (size_t i = 0; i < c->operands.count && !status; i++)
        if (cancel_one(&s, c->operands.at[i]))
            cli_report(c);
    return end(&s, status);
}

const cli_command cli_queue = {
    .name = "queue",
    .operands = "",
    .summary = "show the jobs for workers, and those that have failed",
    .description =
        "Lists the jobs that wait in RabbitMQ, those in its dead-letter queue, and those that\n"
        "the collector has taken into the store. `queue harvest`, `queue crawl`, `queue map`\n"
        "and `queue enrich` add jobs; `queue retry` and `queue cancel` act on them.",
    .examples = "sheaf queue --db hub.db\n"
                "SHEAF_BROKER=amqp://guest:guest@localhost sheaf queue --json",
    .options = (const cli_option[]){CLI_OPTION_BROKER, CLI_OPTION_JSON, {0}},
    .run = show,
};

const cli_command cli_queue_retry = {
    .name = "queue retry",
    .operands = "[JOB...]",
    .most = CLI_ANY,
    .summary = "queue jobs that have failed again",
    .description =
        "Moves these jobs, or else all, from the dead-letter queue back to the queue. Each\n"
        "goes on from where it failed.",
    .examples = "sheaf queue retry 3f2a9c1e77b0",
    .options = (const cli_option[]){CLI_OPTION_BROKER, {0}},
    .run = retry,
};

const cli_command cli_queue_cancel = {
    .name = "queue cancel",
    .operands = "JOB...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "stop jobs, or drop those that have failed",
    .description =
        "Takes jobs out of the queue or the dead-letter queue, and stops them if they are\n"
        "running. What they have committed stays.",
    .examples = "sheaf queue cancel 3f2a9c1e77b0 --db hub.db",
    .options = (const cli_option[]){CLI_OPTION_BROKER, {0}},
    .run = cancel,
};
