#include "queue/running.h"

#include "base/date.h"
#include "hub/settings.h"
#include "index/index.h"

#include <stdlib.h>

enum {
    MOST_DOUBLINGS = 6
};

static sheaf_status open_store(sheaf_running *r, sheaf_error *error)
{
    sheaf_attempt *attempt = &r->attempt;
    sheaf_status status = sheaf_store_open(r->workshop->options->store_path, SHEAF_STORE_WRITE,
                                           attempt->reporter, &attempt->store, error);
    if (status)
        return status;
    sheaf_store *store = attempt->store;
    sheaf_store_share_write_lock(store, &r->workshop->write_turn);
    sheaf_store_name_change_set(store, r->job.actor ? r->job.actor : "", r->job.command,
                                r->job.reason);
    attempt->deriver = sheaf_derive_on_commit(store, attempt->reporter);
    sheaf_store_begin_read(store);
    attempt->contact = sheaf_arena_text(&r->arena, sheaf_setting_value(store, "admin-email"));
    return sheaf_store_end(store, SHEAF_OK, error);
}

static void keep_index_current(sheaf_running *r)
{
    pthread_mutex_lock(&r->workshop->index_turn);
    sheaf_index_keep_current(r->attempt.store, r->attempt.reporter, (sheaf_index_progress){0});
    pthread_mutex_unlock(&r->workshop->index_turn);
}

static void *work(void *context)
{
    sheaf_running *r = context;
    sheaf_attempt *attempt = &r->attempt;
    const char *command = r->job.command;
    r->status = sheaf_equal(command, "harvest") ? sheaf_attempt_harvest(attempt, &r->error)
                : sheaf_equal(command, "crawl") ? sheaf_attempt_crawl(attempt, &r->error)
                                                : sheaf_attempt_batch(attempt, &r->error);
    if (!attempt->is_stopped)
        keep_index_current(r);
    r->has_ended = true;
    return NULL;
}

sheaf_running *sheaf_running_start(sheaf_workshop *workshop, const sheaf_job_row *row,
                                   sheaf_arena *arena)
{
    sheaf_running *r = sheaf_alloc(sizeof *r);
    *r = (sheaf_running){.workshop = workshop,
                         .arena = *arena,
                         .row = *row,
                         .attempt = {.job = &r->job,
                                     .dispatcher = workshop->dispatcher,
                                     .contexts = workshop->options->contexts,
                                     .reporter = workshop->options->reporter,
                                     .lock = PTHREAD_MUTEX_INITIALIZER}};
    *arena = (sheaf_arena){0};
    r->row.state = SHEAF_JOB_RUNNING;
    json_t *counts = row->counts ? json_loads(row->counts, 0, NULL) : NULL;
    r->earlier = sheaf_tally_of_json(counts);
    json_decref(counts);

    r->status = sheaf_job_parse(&r->job, sheaf_str_of(row->message), &r->error);
    if (!r->status)
        r->status = open_store(r, &r->error);
    r->has_thread = !r->status && pthread_create(&r->thread, NULL, work, r) == 0;
    if (r->has_thread)
        return r;
    if (!r->status)
        r->status = sheaf_fail(&r->error, SHEAF_IO, "the system gives no thread for the job");
    r->has_ended = true;
    return r;
}

bool sheaf_running_count(sheaf_running *r)
{
    sheaf_tally total = r->earlier;
    pthread_mutex_lock(&r->attempt.lock);
    sheaf_tally_add(&total, &r->attempt.tally);
    pthread_mutex_unlock(&r->attempt.lock);
    sheaf_buf counts = {0};
    sheaf_json_write(&counts, sheaf_tally_json(&total));
    bool has_changed = !sheaf_same(r->row.counts, counts.at);
    if (has_changed)
        r->row.counts = sheaf_buf_set(&r->counts, sheaf_buf_str(&counts));
    sheaf_buf_free(&counts);
    return has_changed;
}

void sheaf_running_conclude(sheaf_running *r)
{
    const sheaf_collector *options = r->workshop->options;
    sheaf_job_row *row = &r->row;
    if (r->has_thread)
        pthread_join(r->thread, NULL);
    r->has_thread = false;
    sheaf_running_count(r);
    if (row->state == SHEAF_JOB_CANCELLED)
        return;
    row->state = r->status ? SHEAF_JOB_WAITING : SHEAF_JOB_DONE;
    row->error = r->status && !r->attempt.is_stopped ? r->error.message : NULL;
    if (!row->error)
        return;
    double delay = options->retry_delay * (1 << sheaf_min(row->failures++, MOST_DOUBLINGS));
    row->due_ms = sheaf_date_now_ms() + (int64_t)(delay * 1000);
    if (row->failures >= options->attempts)
        row->state = SHEAF_JOB_FAILING;
}

void sheaf_running_free(sheaf_running *r)
{
    sheaf_store_close(r->attempt.store);
    sheaf_buf_free(&r->attempt.source);
    sheaf_buf_free(&r->counts);
    sheaf_job_free(&r->job);
    sheaf_error_clear(&r->error);
    sheaf_arena_free(&r->arena);
    free(r);
}
