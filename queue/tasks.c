#include "queue/tasks.h"

static sheaf_performer *const performers[] = {
    [SHEAF_TASK_OAI_REQUEST] = sheaf_perform_oai_request,
    [SHEAF_TASK_COMPLETE_MAP] = sheaf_perform_complete_map,
    [SHEAF_TASK_WAVE] = sheaf_perform_wave,
    [SHEAF_TASK_LOT] = sheaf_perform_lot,
};

static size_t wire_head(sheaf_wire *w, size_t kind, sheaf_http_options *http)
{
    http->timeout = sheaf_wire_seconds(w, http->timeout);
    sheaf_wire_text(w, &http->contact);
    return sheaf_wire_index(w, kind, SHEAF_COUNT(performers) - 1);
}

void sheaf_attempt_note(sheaf_attempt *attempt, const sheaf_tally *so_far)
{
    pthread_mutex_lock(&attempt->lock);
    attempt->tally = *so_far;
    pthread_mutex_unlock(&attempt->lock);
}

sheaf_wire sheaf_task_begin(const sheaf_attempt *attempt, sheaf_task_kind kind, sheaf_buf *bytes)
{
    sheaf_wire task = {.out = bytes};
    wire_head(&task, kind,
              &(sheaf_http_options){.timeout = attempt->job->timeout, .contact = attempt->contact});
    return task;
}

sheaf_errand *sheaf_task_send(const sheaf_attempt *attempt, sheaf_wire *task)
{
    sheaf_errand *errand = sheaf_errand_send(attempt->dispatcher, sheaf_buf_str(task->out));
    sheaf_buf_free(task->out);
    return errand;
}

sheaf_status sheaf_task_await(const sheaf_attempt *attempt, sheaf_errand *errand,
                              const atomic_bool *is_cancelled, sheaf_wire *answer,
                              sheaf_error *error)
{
    return sheaf_errand_await(
        errand, (sheaf_errand_waiter){&attempt->is_stopped, is_cancelled, attempt->reporter},
        answer, error);
}

sheaf_status sheaf_task_check(const sheaf_wire *answer, sheaf_status status, sheaf_error *error)
{
    return answer->is_broken ? sheaf_fail(error, SHEAF_IO,
                                          "a worker's answer cannot be read; is it of this build?")
                             : status;
}

bool sheaf_task_perform(sheaf_workbench *bench, sheaf_str bytes, sheaf_buf *answer)
{
    sheaf_wire task = {.rest = bytes};
    size_t kind = wire_head(&task, 0, &bench->http);
    if (!task.is_broken)
        performers[kind](bench, &task, &(sheaf_wire){.out = answer});
    return !task.is_broken;
}
