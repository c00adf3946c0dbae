#include "jobs/submit.h"

#include "ops/recipes/batch.h"
#include "store/jobs.h"

enum {
    ITEMS_A_CHUNK = 500
};

/* A message that is being made. */
typedef struct {
    json_t *message;
    const char *garbled; /* the field of a value that is not UTF-8; or NULL */
} draft;

static void set_text(draft *d, const char *field, const char *text)
{
    if (text && json_object_set_new(d->message, field, json_string(text)))
        d->garbled = field;
}

static draft begin_draft(const sheaf_op *op, const char *command)
{
    draft d = {.message = sheaf_job_new_message(command)};
    set_text(&d, "actor", op->actor);
    set_text(&d, "message", op->reason);
    return d;
}

/* Append the draft's job, which takes over the message. */
static sheaf_status end_draft(sheaf_op *op, const draft *d, sheaf_jobs *jobs)
{
    sheaf_job job;
    sheaf_status status = sheaf_job_read(&job, d->message, &op->error);
    sheaf_vec_push(jobs, job);
    if (d->garbled)
        return sheaf_fail(&op->error, SHEAF_USAGE, "the %s is not in UTF-8", d->garbled);
    if (status)
        sheaf_error_prefix(&op->error,
                           "%s cannot be queued: ", sheaf_job_subject(d->message, &op->arena));
    return status ? SHEAF_USAGE : SHEAF_OK;
}

/* Only what differs from its default is set, so that the message stays short. */
static void set_options(draft *d, const sheaf_gather_request *request)
{
    const sheaf_network *network = &request->network;
    const sheaf_network usual = SHEAF_USUAL_NETWORK;
    const struct {
        const char *field;
        bool differs;
        json_t *value;
    } options[] = {
        {"mirror", request->mirror, json_true()},
        {"full", request->full, json_true()},
        {"force", request->force, json_true()},
        {"retries", network->retries != usual.retries, json_integer(network->retries)},
        {"jobs", network->requests_at_once != usual.requests_at_once,
         json_integer((json_int_t)network->requests_at_once)},
        {"max_pages", request->max_pages != INT64_MAX, json_integer(request->max_pages)},
        {"timeout", network->timeout != usual.timeout, json_real(network->timeout)},
        {"delay", network->delay != usual.delay, json_real(network->delay)},
    };
    for (size_t i = 0; i < SHEAF_COUNT(options); i++) {
        if (options[i].differs)
            json_object_set(d->message, options[i].field, options[i].value);
        json_decref(options[i].value);
    }
}

static void set_hosts(draft *d, const sheaf_source_kind *kind, const sheaf_gather_request *request)
{
    const sheaf_hosts *allowed = &request->network.hosts;
    json_t *hosts = json_array();
    for (size_t i = 0; i < allowed->allowed.count; i++)
        if (json_array_append_new(hosts, json_string(allowed->allowed.at[i])))
            d->garbled = "host";
    /* Each of several starts may lead to the hosts of the others, as when they are not queued. */
    for (size_t i = 0; kind->has_any_start && i < request->count; i++) {
        sheaf_buf host = {0};
        if (sheaf_host_of(request->targets[i].url, &host))
            json_array_append_new(hosts, json_string(host.at));
        sheaf_buf_free(&host);
    }
    if (json_array_size(hosts))
        json_object_set(d->message, "allow_hosts", hosts);
    json_decref(hosts);
}

sheaf_status sheaf_jobs_for_gathering(sheaf_op *op, const sheaf_source_kind *kind,
                                      const sheaf_gather_request *request, sheaf_jobs *jobs)
{
    sheaf_gather_request checked = *request;
    sheaf_status status = sheaf_op_check_targets(op, &checked);
    for (size_t i = 0; i < checked.count && !status; i++) {
        const sheaf_target *target = &checked.targets[i];
        draft d = begin_draft(op, kind->command);
        set_text(&d, "url", target->url);
        set_text(&d, "source", target->source);
        set_text(&d, "format", target->format);
        set_text(&d, "set", target->set);
        set_text(&d, "from", target->from);
        set_text(&d, "until", target->until);
        set_hosts(&d, kind, &checked);
        set_options(&d, &checked);
        status = end_draft(op, &d, jobs);
    }
    return status;
}

static sheaf_status enter_batch(sheaf_op *op, sheaf_batch *batch, sheaf_jobs *jobs)
{
    sheaf_batch_remember(batch);
    draft d = begin_draft(op, batch->request->kind == SHEAF_MAPPING ? "map" : "enrich");
    json_t *covers = json_array();
    for (size_t i = 0; i < batch->covered.count; i++)
        json_array_append_new(covers, json_integer(batch->covered.at[i]));
    json_object_set_new(d.message, "covers", covers);
    json_object_set_new(d.message, "recipe", json_integer(batch->recipe.id));
    if (batch->recipe.plan)
        json_object_set_new(d.message, "plan",
                            sheaf_json_text(sheaf_recipe_label(&batch->recipe, &op->arena)));
    sheaf_status status = end_draft(op, &d, jobs);
    if (status)
        return status;
    const sheaf_job *job = &jobs->at[jobs->count - 1];
    sheaf_job_enter(job, op->store);
    for (size_t first = 0; first < batch->items.count; first += ITEMS_A_CHUNK) {
        size_t left = batch->items.count - first;
        sheaf_store_add_chunk(
            op->store, job->id, (int64_t)(first / ITEMS_A_CHUNK) + 1,
            (sheaf_ids){batch->items.at + first, left < ITEMS_A_CHUNK ? left : ITEMS_A_CHUNK});
    }
    return SHEAF_OK;
}

sheaf_status sheaf_jobs_for_recipe(sheaf_op *op, const sheaf_recipe_request *request,
                                   sheaf_jobs *jobs)
{
    sheaf_batch batch = {.op = op, .request = request};
    sheaf_status status = sheaf_batch_select(&batch, SHEAF_STORE_WRITE);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_WRITE)))
        status = sheaf_op_end(op, enter_batch(op, &batch, jobs));
    sheaf_batch_free(&batch);
    return status;
}

void sheaf_jobs_free(sheaf_jobs *jobs)
{
    for (size_t i = 0; i < jobs->count; i++)
        sheaf_job_free(&jobs->at[i]);
    sheaf_vec_free(jobs);
}
