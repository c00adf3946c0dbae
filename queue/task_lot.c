/* A batch of mapping or enriching. Several lots are out at once, and are committed in order. */
#include "queue/tasks.h"
#include "store/jobs.h"

enum {
    LOTS_OUT = 16
};

typedef struct {
    int64_t number;
    sheaf_numbers items;
    sheaf_errand *errand;
} lot;

typedef struct {
    sheaf_attempt *attempt;
    lot out[LOTS_OUT];
    size_t sent, committed; /* the Nth is at N % LOTS_OUT */
    int64_t last_sent;
    sheaf_tally tally;
    sheaf_remote_answers memo; /* of the one that is being committed */
} batch;

void sheaf_perform_lot(const sheaf_workbench *bench, sheaf_wire *task, sheaf_wire *answer)
{
    sheaf_mapper_answer(bench->mapper, task, answer);
}

/* SHEAF_END when there is none left. */
static sheaf_status send_lot(batch *b, sheaf_error *error)
{
    sheaf_attempt *attempt = b->attempt;
    lot *l = &b->out[b->sent % LOTS_OUT];
    sheaf_wire task = sheaf_task_begin(attempt, SHEAF_TASK_LOT, &(sheaf_buf){0});
    sheaf_store_begin_read(attempt->store);
    l->number = sheaf_store_next_chunk(attempt->store, attempt->job->id, b->last_sent, &l->items);
    if (l->number)
        sheaf_derive_ask(attempt->deriver, (sheaf_ids){l->items.at, l->items.count},
                         attempt->job->recipe, &task);
    sheaf_status status = sheaf_store_end(attempt->store, l->number ? SHEAF_OK : SHEAF_END, error);
    if (status) {
        sheaf_buf_free(task.out);
        return status;
    }
    l->errand = sheaf_task_send(attempt, &task);
    b->last_sent = l->number;
    b->sent++;
    return SHEAF_OK;
}

static sheaf_status commit_lot(batch *b, sheaf_error *error)
{
    sheaf_attempt *attempt = b->attempt;
    lot *l = &b->out[b->committed++ % LOTS_OUT];
    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(attempt, l->errand, NULL, &answer, error);
    if (!status) {
        sheaf_remote_answers_read(&b->memo, &answer);
        status = sheaf_task_check(&answer, SHEAF_OK, error);
    }
    if (!status) {
        sheaf_store_begin_write(attempt->store);
        status = sheaf_derive(attempt->deriver, (sheaf_ids){l->items.at, l->items.count},
                              attempt->job->recipe, &b->tally, error);
        sheaf_store_drop_chunk(attempt->store, attempt->job->id, l->number);
        status = sheaf_store_end(attempt->store, status, error);
    }
    if (!status)
        sheaf_attempt_note(attempt, &b->tally);
    sheaf_remote_answers_free(&b->memo);
    sheaf_errand_free(l->errand);
    l->errand = NULL;
    return status;
}

static sheaf_status note_applied(const sheaf_attempt *attempt, sheaf_error *error)
{
    const json_t *covers = attempt->job->covers;
    sheaf_job_row row;
    sheaf_arena arena = {0};
    sheaf_store_begin_write(attempt->store);
    /* Cancelling drops the lots too. */
    bool is_whole = sheaf_store_job(attempt->store, attempt->job->id, &arena, &row) &&
                    row.state != SHEAF_JOB_CANCELLED;
    for (size_t i = 0; is_whole && i < json_array_size(covers); i++)
        sheaf_store_note_applied(attempt->store, json_integer_value(json_array_get(covers, i)));
    sheaf_arena_free(&arena);
    return sheaf_store_end(attempt->store, SHEAF_OK, error);
}

static sheaf_str find_derived(void *memo, sheaf_str digest, sheaf_arena *arena)
{
    return sheaf_remote_answers_find(memo, digest, arena);
}

sheaf_status sheaf_attempt_batch(sheaf_attempt *attempt, sheaf_error *error)
{
    batch b = {.attempt = attempt};
    sheaf_answer_finder recall = {find_derived, .context = &b.memo};
    sheaf_derive_use_answers(attempt->deriver, &recall);
    sheaf_status status = SHEAF_OK;
    for (bool has_more = true; !status && (has_more || b.committed < b.sent);) {
        bool sends = has_more && b.sent < b.committed + LOTS_OUT;
        status = sends ? send_lot(&b, error) : commit_lot(&b, error);
        has_more &= status != SHEAF_END;
        status = status == SHEAF_END ? SHEAF_OK : status;
    }
    sheaf_derive_use_answers(attempt->deriver, NULL);
    attempt->derived_here = recall.misses;
    for (lot *l = b.out; l < b.out + LOTS_OUT; l++) {
        sheaf_errand_free(l->errand);
        sheaf_vec_free(&l->items);
    }
    return status ? status : note_applied(attempt, error);
}
