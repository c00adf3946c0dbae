#include "jobs/attempt.h"

#include "pipeline/derive/derive.h"
#include "store/jobs.h"

static void set_tally(sheaf_attempt *attempt, const sheaf_tally *tally)
{
    pthread_mutex_lock(&attempt->lock);
    attempt->tally = *tally;
    pthread_mutex_unlock(&attempt->lock);
}

static void take_counts(void *context, const char *source, const sheaf_tally *so_far)
{
    sheaf_attempt *attempt = context;
    set_tally(attempt, so_far);
    if (source)
        sheaf_buf_set(&attempt->source, sheaf_str_of(source));
    if (attempt->between_commits)
        attempt->between_commits(attempt->context, source ? source : attempt->job.source);
}

static sheaf_status take_part(void *context, const sheaf_result *part, sheaf_error *error)
{
    (void)error;
    sheaf_attempt *attempt = context;
    if (part->has_failures)
        sheaf_error_set(&attempt->failure, "%s", part->lines.at[0]);
    return SHEAF_OK;
}

sheaf_status sheaf_attempt_gather(sheaf_attempt *attempt, const sheaf_harvest_agent *harvest_agent,
                                  const sheaf_crawl_agent *crawl_agent)
{
    const sheaf_job *job = &attempt->job;
    sheaf_op *op = &attempt->op;
    sheaf_target target = {job->url, job->source, job->format, job->set, job->from, job->until};
    sheaf_gather_request request = {.targets = &target,
                                    .count = 1,
                                    .mirror = job->mirror,
                                    .full = job->full,
                                    .force = job->force,
                                    .max_pages = job->max_pages,
                                    .network = {.timeout = job->timeout,
                                                .retries = job->retries,
                                                .hosts = job->hosts,
                                                .contexts = attempt->contexts,
                                                .delay = job->delay,
                                                .requests_at_once = (size_t)job->requests_at_once},
                                    .harvest_agent = harvest_agent,
                                    .crawl_agent = crawl_agent};
    op->listener = (sheaf_listener){.part = take_part, .counts = take_counts, .context = attempt};
    sheaf_result result = {0};
    sheaf_status status =
        sheaf_op_gather(op, sheaf_source_kind_gathered_by(job->command), &request, &result);
    if (!status && result.has_failures)
        status = sheaf_fail_from(&op->error, SHEAF_NETWORK, &attempt->failure);
    sheaf_result_free(&result);
    return status;
}

sheaf_status sheaf_attempt_commit_chunk(sheaf_attempt *attempt, int64_t number, sheaf_ids items)
{
    sheaf_op *op = &attempt->op;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_tally tally = attempt->tally;
    status = sheaf_derive(op->deriver, items, attempt->job.recipe, &tally, &op->error);
    sheaf_store_drop_chunk(op->store, attempt->job.id, number);
    status = sheaf_op_end(op, status);
    if (!status)
        set_tally(attempt, &tally);
    return status;
}

sheaf_status sheaf_attempt_finish_batch(sheaf_attempt *attempt)
{
    sheaf_op *op = &attempt->op;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    const json_t *covers = attempt->job.covers;
    sheaf_job_row row;
    /* Cancelling a job drops its chunks too. */
    bool is_whole = sheaf_store_job(op->store, attempt->job.id, &op->arena, &row) &&
                    row.state != SHEAF_JOB_CANCELLED;
    for (size_t i = 0; is_whole && i < json_array_size(covers); i++)
        sheaf_store_note_applied(op->store, json_integer_value(json_array_get(covers, i)));
    return sheaf_op_end(op, SHEAF_OK);
}

static sheaf_status run_batch(sheaf_attempt *attempt)
{
    sheaf_op *op = &attempt->op;
    sheaf_numbers items = {0};
    sheaf_status status = SHEAF_OK;
    for (int64_t number = 0; !status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ));) {
        number = sheaf_store_next_chunk(op->store, attempt->job.id, number, &items);
        status = sheaf_op_end(op, SHEAF_OK);
        if (status || !number)
            break;
        status = sheaf_attempt_commit_chunk(attempt, number, (sheaf_ids){items.at, items.count});
    }
    sheaf_vec_free(&items);
    return status ? status : sheaf_attempt_finish_batch(attempt);
}

sheaf_status sheaf_attempt_run(sheaf_attempt *attempt)
{
    sheaf_op_set_cancel_flag(&attempt->op, &attempt->is_stopped);
    return sheaf_source_kind_gathered_by(attempt->job.command)
               ? sheaf_attempt_gather(attempt, NULL, NULL)
               : run_batch(attempt);
}
