#include "store/jobs.h"

#include "base/date.h"
#include "store/internal.h"

#define SELECT_JOB                                                                                 \
    "SELECT number, id, host, message, revivals, state, failures, due_ms, updated, counts, error FROM job "

void sheaf_store_add_job(sheaf_store *store, const sheaf_job_row *job)
{
    db_run(&store->db,
           "INSERT INTO job VALUES (NULL, ?1, ?2, ?3, ?4, ?5, 0, 0, ?6, NULL, NULL)"
           " ON CONFLICT DO UPDATE SET message = ?3, revivals = ?4, state = ?5, failures = 0,"
           " due_ms = 0, updated = ?6 WHERE revivals < ?4 AND state IN (?7, ?8)",
           db_text(job->id), db_text(job->host), db_text(job->message), db_int(job->revivals),
           db_int(SHEAF_JOB_WAITING), db_int(sheaf_date_now()), db_int(SHEAF_JOB_FAILING),
           db_int(SHEAF_JOB_FAILED));
}

void sheaf_store_save_job(sheaf_store *store, const sheaf_job_row *job)
{
    db_run(
        &store->db,
        "UPDATE job SET state = iif(state = ?1, state, ?), failures = ?, due_ms = ?, updated = ?,"
        " counts = ?, error = ? WHERE id = ?",
        db_int(SHEAF_JOB_CANCELLED), db_int(job->state), db_int(job->failures), db_int(job->due_ms),
        db_int(sheaf_date_now()), db_text(job->counts), db_text(job->error), db_text(job->id));
    if (job->state == SHEAF_JOB_CANCELLED)
        db_run(&store->db, "DELETE FROM job_lot WHERE job = ?", db_text(job->id));
}

static bool take_job(db_row *row, sheaf_arena *arena, sheaf_job_row *job)
{
    if (row)
        *job = (sheaf_job_row){db_column(row, 0),
                               db_column_text(row, 1, arena),
                               db_column_text(row, 2, arena),
                               db_column_text(row, 3, arena),
                               db_column(row, 4),
                               (sheaf_job_state)sheaf_min(db_column(row, 5), SHEAF_JOB_CANCELLED),
                               db_column(row, 6),
                               db_column(row, 7),
                               db_column(row, 8),
                               db_column_text(row, 9, arena),
                               db_column_text(row, 10, arena)};
    db_done(row);
    return row != NULL;
}

bool sheaf_store_job(sheaf_store *store, const char *id, sheaf_arena *arena, sheaf_job_row *job)
{
    return take_job(db_select(&store->db, SELECT_JOB "WHERE id = ?", db_text(id)), arena, job);
}

bool sheaf_store_next_job(sheaf_store *store, int state, sheaf_arena *arena, sheaf_job_row *job)
{
    db_row *row =
        state < 0 ? db_select(&store->db, SELECT_JOB "WHERE number > ? ORDER BY number LIMIT 1",
                              db_int(job->number))
                  : db_select(&store->db,
                              SELECT_JOB "WHERE state = ? AND number > ? ORDER BY number LIMIT 1",
                              db_int(state), db_int(job->number));
    return take_job(row, arena, job);
}

void sheaf_store_forget_jobs(sheaf_store *store, int64_t before)
{
    db_run(&store->db, "DELETE FROM job WHERE state >= ? AND updated < ?", db_int(SHEAF_JOB_DONE),
           db_int(before));
}

void sheaf_store_add_lot(sheaf_store *store, const char *job, int64_t lot, sheaf_ids items)
{
    db_run(&store->db, "INSERT INTO job_lot VALUES (?, ?, ?)", db_text(job), db_int(lot),
           db_text(store_ids_json(&store->unpacked, items)));
}

int64_t sheaf_store_next_lot(sheaf_store *store, const char *job, int64_t after,
                             sheaf_numbers *items)
{
    db_row *row = db_select(
        &store->db, "SELECT lot, items FROM job_lot WHERE job = ? AND lot > ? ORDER BY lot LIMIT 1",
        db_text(job), db_int(after));
    if (row)
        store_parse_ids(db_column_bytes(row, 1), items);
    return db_take_number(row);
}

void sheaf_store_drop_lot(sheaf_store *store, const char *job, int64_t lot)
{
    db_run(&store->db, "DELETE FROM job_lot WHERE job = ? AND lot = ?", db_text(job), db_int(lot));
}

bool sheaf_store_feed_position(sheaf_store *store, const char *exchange, sheaf_arena *arena,
                               sheaf_feed_position *position)
{
    db_row *row = db_select(
        &store->db, "SELECT seq, set_seq, log_id, base_url FROM feed_position WHERE exchange = ?",
        db_text(exchange));
    if (row)
        *position =
            (sheaf_feed_position){db_column(row, 0), db_column(row, 1),
                                  db_column_text(row, 2, arena), db_column_text(row, 3, arena)};
    db_done(row);
    return row != NULL;
}

void sheaf_store_save_feed_position(sheaf_store *store, const char *exchange,
                                    const sheaf_feed_position *position)
{
    db_run(&store->db, "REPLACE INTO feed_position VALUES (?, ?, ?, ?, ?)", db_text(exchange),
           db_int(position->seq), db_int(position->set_seq), db_text(position->log_id),
           db_text(position->base_url));
}
