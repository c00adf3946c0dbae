#include "jobs/stored.h"

#include "base/date.h"
#include "jobs/job.h"

json_t *sheaf_job_to_json(const json_t *message, sheaf_job_standing standing)
{
    sheaf_arena arena = {0};
    json_t *counts = standing.counts ? json_loads(standing.counts, 0, NULL) : NULL;
    sheaf_tally tally = sheaf_tally_of_json(counts);
    json_t *row = json_pack("{ss? ss ss? ss sI}", "id", sheaf_json_string(message, "id"), "state",
                            standing.state, "command", sheaf_json_string(message, "command"),
                            "subject", sheaf_job_subject(message, &arena), "records",
                            (json_int_t)sheaf_tally_total(&tally));
    json_object_update_new(row, sheaf_tally_json(&tally));
    json_object_update_new(row, json_pack("{sI so so}", "failures", (json_int_t)standing.failures,
                                          "updated", sheaf_json_text(standing.updated), "error",
                                          sheaf_json_text(standing.error)));
    json_decref(counts);
    sheaf_arena_free(&arena);
    return row;
}

json_t *sheaf_job_row_to_json(const sheaf_job_row *row)
{
    static const char *const states[] = {
        [SHEAF_JOB_WAITING] = "waiting", [SHEAF_JOB_RUNNING] = "running",
        [SHEAF_JOB_FAILING] = "failed",  [SHEAF_JOB_FAILED] = "failed",
        [SHEAF_JOB_DONE] = "done",       [SHEAF_JOB_CANCELLED] = "cancelled"};
    json_t *message = json_loads(row->message, 0, NULL);
    sheaf_date_text updated = sheaf_date_format(row->updated);
    json_t *described =
        sheaf_job_to_json(message, (sheaf_job_standing){states[row->state], row->counts,
                                                        row->failures, updated.text, row->error});
    json_decref(message);
    return described;
}

static sheaf_status cancel(sheaf_op *op, const char *id)
{
    sheaf_job_row row;
    if (!sheaf_store_job(op->store, id, &op->arena, &row))
        return sheaf_fail(&op->error, SHEAF_NOT_FOUND, "there is no job %s", id);
    if (row.state == SHEAF_JOB_DONE)
        return sheaf_fail(&op->error, SHEAF_CLASH, "the job %s is done already", id);
    row.state = SHEAF_JOB_CANCELLED;
    sheaf_store_save_job(op->store, &row);
    return SHEAF_OK;
}

sheaf_status sheaf_op_cancel_job(sheaf_op *op, const char *id)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    return status ? status : sheaf_op_end(op, cancel(op, id));
}
