/* Mapping or enriching a batch on workers. Several chunks are out at once, and commit in order. */
#include "jobs/amqp/tasks.h"
#include "store/jobs.h"

enum {
    CHUNKS_OUT = 16
};

typedef struct {
    int64_t number;
    sheaf_numbers items;
    sheaf_sent_task *sent;
} chunk;

typedef struct {
    const sheaf_task_sender *sender;
    chunk out[CHUNKS_OUT];
    size_t sent, committed; /* the Nth chunk is at N % CHUNKS_OUT */
    int64_t last_sent;
    sheaf_remote_answers derived; /* for the chunk that is being committed */
} batch;

void sheaf_perform_chunk(const sheaf_worker_tools *tools, sheaf_wire *task, sheaf_wire *answer)
{
    sheaf_mapper_answer(tools->mapper, task, answer);
}

/* Send the next chunk. Returns SHEAF_END when there is none left. */
static sheaf_status send_chunk(batch *b)
{
    const sheaf_job *job = &b->sender->attempt->job;
    sheaf_op *op = &b->sender->attempt->op;
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    if (status)
        return status;
    chunk *c = &b->out[b->sent % CHUNKS_OUT];
    sheaf_wire task = sheaf_task_begin(b->sender, SHEAF_TASK_CHUNK, &(sheaf_buf){0});
    c->number = sheaf_store_next_chunk(op->store, job->id, b->last_sent, &c->items);
    if (c->number)
        sheaf_derive_ask(op->deriver, (sheaf_ids){c->items.at, c->items.count}, job->recipe, &task);
    status = sheaf_op_end(op, c->number ? SHEAF_OK : SHEAF_END);
    if (status) {
        sheaf_buf_free(task.out);
        return status;
    }
    c->sent = sheaf_task_send(b->sender, &task);
    b->last_sent = c->number;
    b->sent++;
    return SHEAF_OK;
}

static sheaf_status commit_chunk(batch *b)
{
    sheaf_attempt *attempt = b->sender->attempt;
    chunk *c = &b->out[b->committed++ % CHUNKS_OUT];
    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(b->sender, c->sent, NULL, &answer, &attempt->op.error);
    if (!status) {
        sheaf_remote_answers_read(&b->derived, &answer);
        status = sheaf_task_check(&answer, SHEAF_OK, &attempt->op.error);
    }
    if (!status)
        status = sheaf_attempt_commit_chunk(attempt, c->number,
                                            (sheaf_ids){c->items.at, c->items.count});
    sheaf_remote_answers_free(&b->derived);
    sheaf_sent_task_free(c->sent);
    c->sent = NULL;
    return status;
}

static sheaf_str find_derived(void *derived, sheaf_str digest, sheaf_arena *arena)
{
    return sheaf_remote_answers_find(derived, digest, arena);
}

sheaf_status sheaf_derive_with_workers(const sheaf_task_sender *sender)
{
    sheaf_attempt *attempt = sender->attempt;
    batch b = {.sender = sender};
    sheaf_answer_finder finder = {find_derived, .context = &b.derived};
    sheaf_derive_use_answers(attempt->op.deriver, &finder);
    sheaf_status status = SHEAF_OK;
    for (bool has_more = true; !status && (has_more || b.committed < b.sent);) {
        bool sends = has_more && b.sent < b.committed + CHUNKS_OUT;
        status = sends ? send_chunk(&b) : commit_chunk(&b);
        has_more &= status != SHEAF_END;
        status = status == SHEAF_END ? SHEAF_OK : status;
    }
    sheaf_derive_use_answers(attempt->op.deriver, NULL);
    attempt->derived_here = finder.misses;
    for (chunk *c = b.out; c < b.out + CHUNKS_OUT; c++) {
        sheaf_sent_task_free(c->sent);
        sheaf_vec_free(&c->items);
    }
    return status ? status : sheaf_attempt_finish_batch(attempt);
}
