#include "jobs/amqp/tasks.h"

static sheaf_performer *const performers[] = {
    [SHEAF_TASK_OAI_REQUEST] = sheaf_perform_oai_request,
    [SHEAF_TASK_COMPLETE_MAP] = sheaf_perform_complete_map,
    [SHEAF_TASK_WAVE] = sheaf_perform_wave,
    [SHEAF_TASK_CHUNK] = sheaf_perform_chunk,
};

static size_t wire_head(sheaf_wire *w, size_t kind, sheaf_http_options *http)
{
    http->timeout = sheaf_wire_seconds(w, http->timeout);
    sheaf_wire_text(w, &http->contact);
    return sheaf_wire_index(w, kind, SHEAF_COUNT(performers) - 1);
}

/*
 * The operation is given no cancel flag. Waiting for a task ends when the attempt is stopped, and
 * the operation can then still note in the store why it ended.
 */
sheaf_status sheaf_attempt_with_workers(sheaf_attempt *attempt, sheaf_dispatcher *dispatcher)
{
    static const struct {
        const char *command;
        sheaf_status (*run)(const sheaf_task_sender *sender);
    } with_tasks[] = {{"harvest", sheaf_harvest_with_workers},
                      {"crawl", sheaf_crawl_with_workers},
                      {"map", sheaf_derive_with_workers},
                      {"enrich", sheaf_derive_with_workers}};
    sheaf_http_options http;
    sheaf_status status = sheaf_op_http_options(&attempt->op, &SHEAF_USUAL_NETWORK, &http);
    if (status)
        return status;
    for (size_t i = 0; i < SHEAF_COUNT(with_tasks); i++)
        if (sheaf_equal(attempt->job.command, with_tasks[i].command))
            return with_tasks[i].run(&(sheaf_task_sender){attempt, dispatcher, http.contact});
    return sheaf_attempt_run(attempt);
}

sheaf_wire sheaf_task_begin(const sheaf_task_sender *sender, sheaf_task_kind kind, sheaf_buf *bytes)
{
    sheaf_wire task = {.out = bytes};
    wire_head(
        &task, kind,
        &(sheaf_http_options){.timeout = sender->attempt->job.timeout, .contact = sender->contact});
    return task;
}

sheaf_sent_task *sheaf_task_send(const sheaf_task_sender *sender, sheaf_wire *task)
{
    sheaf_sent_task *sent = sheaf_dispatcher_send(sender->dispatcher, sheaf_buf_str(task->out));
    sheaf_buf_free(task->out);
    return sent;
}

sheaf_status sheaf_task_await(const sheaf_task_sender *sender, sheaf_sent_task *sent,
                              const atomic_bool *is_cancelled, sheaf_wire *answer,
                              sheaf_error *error)
{
    return sheaf_sent_task_await(sent,
                                 (sheaf_task_waiter){&sender->attempt->is_stopped, is_cancelled,
                                                     sender->attempt->op.reporter},
                                 answer, error);
}

sheaf_status sheaf_task_check(const sheaf_wire *answer, sheaf_status status, sheaf_error *error)
{
    return answer->is_broken ? sheaf_fail(error, SHEAF_IO,
                                          "a worker's answer cannot be read; is it of this build?")
                             : status;
}

bool sheaf_task_perform(sheaf_worker_tools *tools, sheaf_str bytes, sheaf_buf *answer)
{
    sheaf_wire task = {.rest = bytes};
    size_t kind = wire_head(&task, 0, &tools->http);
    if (!task.is_broken)
        performers[kind](tools, &task, &(sheaf_wire){.out = answer});
    return !task.is_broken;
}
