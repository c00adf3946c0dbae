#include "jobs/amqp/queues.h"

#include "jobs/stored.h"

/* A job's message, as it lies in one of the broker's queues. */
typedef struct {
    json_t *letter; /* the whole message; NULL if it is no JSON */
    json_t *job;    /* within that */
    const char *id;
    bool is_dead;
    sheaf_receipt receipt;
} held_job;

/* All messages of both queues, taken out. Those that are not acknowledged go back at the end. */
typedef struct {
    sheaf_op *op;
    sheaf_broker *broker;
    int64_t epoch;
    SHEAF_VEC(held_job) held;
} inspection;

void sheaf_post_json(sheaf_broker *broker, int64_t epoch, const char *queue, json_t *value)
{
    sheaf_buf text = {0};
    sheaf_json_write(&text, json_incref(value));
    sheaf_broker_post(broker, epoch,
                      &(sheaf_broker_message){queue, .media_type = "application/json",
                                              .body = sheaf_buf_str(&text)});
    sheaf_buf_free(&text);
}

/* Connect, with both queues declared. `lock` may be NULL. */
static sheaf_status connect_to(sheaf_op *op, const sheaf_broker_address *address, const char *lock,
                               sheaf_broker **broker)
{
    sheaf_broker_plan plan = {address, .lock = lock,
                              .lock_taken_message = "someone else is looking at the queued jobs",
                              .queues = {{.name = SHEAF_JOB_QUEUE}, {.name = SHEAF_DEAD_QUEUE}}};
    return sheaf_broker_open(&plan, broker, &op->error);
}

static bool has_collector(sheaf_broker *broker)
{
    return sheaf_broker_depth_of(broker, SHEAF_JOB_QUEUE).consumers > 0;
}

static sheaf_status post_all(sheaf_op *op, sheaf_broker *broker, const sheaf_jobs *jobs)
{
    int64_t epoch = sheaf_broker_epoch(broker);
    for (size_t i = 0; i < jobs->count; i++)
        sheaf_post_json(broker, epoch, SHEAF_JOB_QUEUE, jobs->at[i].message);
    sheaf_status status = sheaf_broker_confirm(broker, epoch, &op->error);
    for (size_t i = 0; i < jobs->count && !status; i++) {
        const sheaf_job *job = &jobs->at[i];
        status =
            sheaf_op_add_row(op, json_pack("{ss ss ss}", "id", job->id, "command", job->command,
                                           "subject", sheaf_job_subject(job->message, &op->arena)));
    }
    return status;
}

sheaf_status sheaf_op_queue_jobs(sheaf_op *op, const sheaf_queue_request *request,
                                 sheaf_result *result)
{
    sheaf_jobs jobs = {0};
    sheaf_broker *broker = NULL;
    sheaf_status status =
        request->recipe ? SHEAF_OK
                        : sheaf_jobs_for_gathering(op, request->kind, request->gathering, &jobs);
    if (!status)
        status = connect_to(op, request->broker, NULL, &broker);
    /* A recipe is remembered only once the broker has answered. */
    if (!status && request->recipe)
        status = sheaf_jobs_for_recipe(op, request->recipe, &jobs);
    if (!status)
        status = post_all(op, broker, &jobs);
    if (!status && !has_collector(broker)) {
        sheaf_result_say(result, "queued");
        sheaf_result_hint(result, op->reporter, SHEAF_HINT_START_COLLECTOR, NULL);
    }
    sheaf_broker_close(broker);
    sheaf_jobs_free(&jobs);
    return status;
}

static void hold_all(inspection *in, const char *queue)
{
    for (sheaf_delivery delivery; sheaf_broker_get(in->broker, queue, &delivery);
         sheaf_buf_free(&delivery.body)) {
        held_job h = {json_loadb(sheaf_buf_text(&delivery.body), delivery.body.size, 0, NULL),
                      .is_dead = sheaf_equal(queue, SHEAF_DEAD_QUEUE), .receipt = delivery.receipt};
        h.job = h.is_dead ? json_object_get(h.letter, "job") : h.letter;
        h.id = sheaf_json_string(h.job, "id");
        h.id = h.id ? h.id : "";
        sheaf_vec_push(&in->held, h);
    }
}

/* Open the store too, if there is one. End the inspection in any case. */
static sheaf_status begin_inspection(inspection *in, const sheaf_broker_address *address,
                                     sheaf_store_mode mode)
{
    sheaf_op *op = in->op;
    sheaf_status status = sheaf_op_store_exists(op) ? sheaf_op_open(op, mode) : SHEAF_OK;
    if (!status)
        status = connect_to(op, address, SHEAF_INSPECTION_LOCK, &in->broker);
    if (status)
        return status;
    in->epoch = sheaf_broker_epoch(in->broker);
    hold_all(in, SHEAF_DEAD_QUEUE);
    hold_all(in, SHEAF_JOB_QUEUE);
    return sheaf_broker_check(in->broker, in->epoch, &op->error);
}

static sheaf_status end_inspection(inspection *in, sheaf_status status)
{
    sheaf_broker_close(in->broker);
    for (size_t i = 0; i < in->held.count; i++)
        json_decref(in->held.at[i].letter);
    sheaf_vec_free(&in->held);
    return status;
}

static json_t *describe_held(const held_job *h)
{
    return sheaf_job_to_json(
        h->job,
        (sheaf_job_standing){.state = h->is_dead ? "failed" : "queued",
                             .failures = json_integer_value(json_object_get(h->letter, "failures")),
                             .updated = sheaf_json_string(h->letter, "time"),
                             .error = sheaf_json_string(h->letter, "error")});
}

/* Give the rows of the store's jobs, of which it knows more than the broker does. */
static sheaf_status add_stored(inspection *in, sheaf_table *shown)
{
    sheaf_op *op = in->op;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    sheaf_table queued = {0};
    sheaf_arena arena = {0};
    for (size_t i = 0; i < in->held.count; i++)
        if (!in->held.at[i].is_dead)
            sheaf_table_add(&queued, sheaf_str_of(in->held.at[i].id), NULL);
    for (sheaf_job_row row = {0}; !status && sheaf_store_next_job(op->store, -1, &arena, &row);
         sheaf_arena_clear(&arena)) {
        json_t *described = sheaf_job_row_to_json(&row);
        if (row.state == SHEAF_JOB_FAILED && sheaf_table_find(&queued, sheaf_str_of(row.id)))
            json_object_set_new(described, "state", json_string("queued"));
        sheaf_table_add(shown, sheaf_str_of(row.id), NULL);
        status = sheaf_op_add_row(op, described);
    }
    sheaf_table_free(&queued);
    sheaf_arena_free(&arena);
    return sheaf_op_end(op, status);
}

sheaf_status sheaf_op_list_queued(sheaf_op *op, const sheaf_broker_address *broker,
                                  sheaf_result *result)
{
    inspection in = {.op = op};
    sheaf_status status = begin_inspection(&in, broker, SHEAF_STORE_READ);
    if (status)
        return end_inspection(&in, status);
    if (!op->store)
        sheaf_result_say(
            result, "there is no store at %s, so jobs that a collector has taken on are not shown",
            op->store_path);
    if (!has_collector(in.broker))
        sheaf_result_say(result, "no collector is running");
    /* The messages go back before a slow reader of the rows can hold them up. */
    sheaf_broker_close(in.broker);
    in.broker = NULL;

    sheaf_table shown = {0};
    if (op->store)
        status = add_stored(&in, &shown);
    for (size_t i = 0; i < in.held.count && !status; i++) {
        bool is_new;
        sheaf_table_add(&shown, sheaf_str_of(in.held.at[i].id), &is_new);
        if (is_new)
            status = sheaf_op_add_row(op, describe_held(&in.held.at[i]));
    }
    sheaf_table_free(&shown);
    return end_inspection(&in, status);
}

static sheaf_status queue_again(inspection *in, const held_job *h)
{
    sheaf_error *error = &in->op->error;
    if (json_object_get(h->letter, "unreadable"))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_DROP_JOB,
                                    "%s was no job, so it cannot be tried again", h->id);
    json_int_t revivals = json_integer_value(json_object_get(h->job, "revivals"));
    json_object_set_new(h->job, "revivals", json_integer(revivals + 1));
    sheaf_post_json(in->broker, in->epoch, SHEAF_JOB_QUEUE, h->job);
    sheaf_status status = sheaf_broker_confirm(in->broker, in->epoch, error);
    if (!status)
        sheaf_broker_acknowledge(in->broker, h->receipt);
    return status;
}

/* Queue the failed job with this id again, or with NULL all. Tell whether there was any. */
static bool retry(inspection *in, const char *id, sheaf_result *result)
{
    bool is_found = false;
    for (held_job *h = in->held.at; h && h < in->held.at + in->held.count; h++) {
        if (!h->is_dead || (id && !sheaf_equal(id, h->id)))
            continue;
        is_found = true;
        h->is_dead = false;
        if (queue_again(in, h))
            sheaf_op_fail_part(in->op, &in->op->error, result);
        else
            sheaf_op_note(in->op, "%s is queued again", h->id);
    }
    return is_found;
}

sheaf_status sheaf_op_retry_queued(sheaf_op *op, const sheaf_queued_jobs_request *request,
                                   sheaf_result *result)
{
    inspection in = {.op = op};
    sheaf_status status = begin_inspection(&in, request->broker, SHEAF_STORE_READ);
    if (!status && !request->count && !retry(&in, NULL, result))
        sheaf_result_say(result, "no job has failed");
    for (size_t i = 0; i < request->count && !status; i++) {
        if (retry(&in, request->ids[i], result))
            continue;
        sheaf_error_set(&op->error, "the dead-letter queue has no job %s", request->ids[i]);
        sheaf_op_fail_part(op, &op->error, result);
    }
    return end_inspection(&in, status);
}

/* Tell whether a message is of a job that the collector's store is sure to have too. */
static bool is_also_stored(const held_job *h)
{
    return h->is_dead ? !json_object_get(h->letter, "unreadable")
                      : json_object_get(h->job, "covers") || json_object_get(h->job, "revivals");
}

static sheaf_status cancel(inspection *in, const char *id)
{
    sheaf_op *op = in->op;
    sheaf_status status = op->store ? sheaf_op_cancel_job(op, id) : SHEAF_NOT_FOUND;
    if (status && status != SHEAF_NOT_FOUND)
        return status;
    bool is_found = !status;
    for (held_job *h = in->held.at; h && h < in->held.at + in->held.count; h++) {
        if (!sheaf_equal(h->id, id))
            continue;
        if (!op->store && is_also_stored(h))
            return sheaf_fail_with_hint(&op->error, SHEAF_NOT_FOUND, SHEAF_HINT_GIVE_STORE,
                                        "the job %s is in the collector's store too", id);
        sheaf_broker_acknowledge(in->broker, h->receipt);
        h->receipt = (sheaf_receipt){0};
        is_found = true;
    }
    if (is_found)
        return sheaf_broker_check(in->broker, in->epoch, &op->error);
    return op->store ? status
                     : sheaf_fail_with_hint(&op->error, status, SHEAF_HINT_TRY_STORE,
                                            "there is no job %s in the broker", id);
}

sheaf_status sheaf_op_cancel_queued(sheaf_op *op, const sheaf_queued_jobs_request *request,
                                    sheaf_result *result)
{
    inspection in = {.op = op};
    sheaf_status status = begin_inspection(&in, request->broker, SHEAF_STORE_WRITE);
    for (size_t i = 0; i < request->count && !status; i++)
        if (cancel(&in, request->ids[i]))
            sheaf_op_fail_part(op, &op->error, result);
    return end_inspection(&in, status);
}
