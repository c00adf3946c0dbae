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
           sheaf_db_text(job->id), sheaf_db_text(job->host), sheaf_db_text(job->message),
           sheaf_db_int(job->revivals), sheaf_db_int(SHEAF_JOB_WAITING),
           sheaf_db_int(sheaf_date_now()), sheaf_db_int(SHEAF_JOB_FAILING),
           sheaf_db_int(SHEAF_JOB_FAILED));
}

void sheaf_store_save_job(sheaf_store *store, const sheaf_job_row *job)
{
    db_run(
        &store->db,
        "UPDATE job SET state = iif(state = ?1, state, ?), failures = ?, due_ms = ?, updated = ?,"
        " counts = ?, error = ? WHERE id = ?",
        sheaf_db_int(SHEAF_JOB_CANCELLED), sheaf_db_int(job->state), sheaf_db_int(job->failures),
        sheaf_db_int(job->due_ms), sheaf_db_int(sheaf_date_now()), sheaf_db_text(job->counts),
        sheaf_db_text(job->error), sheaf_db_text(job->id));
    if (job->state == SHEAF_JOB_CANCELLED)
        db_run(&store->db, "DELETE FROM job_lot WHERE job = ?", sheaf_db_text(job->id));
}

static bool take_job(db_row *row, sheaf_arena *arena, sheaf_job_row *job)
{
    if (row)
        *job = (sheaf_job_row){
            sheaf_db_column(row, 0),
            sheaf_db_column_text(row, 1, arena),
            sheaf_db_column_text(row, 2, arena),
            sheaf_db_column_text(row, 3, arena),
            sheaf_db_column(row, 4),
            (sheaf_job_state)sheaf_min(sheaf_db_column(row, 5), SHEAF_JOB_CANCELLED),
            sheaf_db_column(row, 6),
            sheaf_db_column(row, 7),
            sheaf_db_column(row, 8),
            sheaf_db_column_text(row, 9, arena),
            sheaf_db_column_text(row, 10, arena)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_job(sheaf_store *store, const char *id, sheaf_arena *arena, sheaf_job_row *job)
{
    return take_job(db_select(&store->db, SELECT_JOB "WHERE id = ?", sheaf_db_text(id)), arena,
                    job);
}

bool sheaf_store_next_job(sheaf_store *store, int state, sheaf_arena *arena, sheaf_job_row *job)
{
    db_row *row =
        state < 0 ? db_select(&store->db, SELECT_JOB "WHERE number > ? ORDER BY number LIMIT 1",
                              sheaf_db_int(job->number))
                  : db_select(&store->db,
                              SELECT_JOB "WHERE state = ? AND number > ? ORDER BY number LIMIT 1",
                              sheaf_db_int(state), sheaf_db_int(job->number));
    return take_job(row, arena, job);
}

void sheaf_store_forget_jobs(sheaf_store *store, int64_t before)
{
    db_run(&store->db, "DELETE FROM job WHERE state >= ? AND updated < ?",
           sheaf_db_int(SHEAF_JOB_DONE), sheaf_db_int(before));
}

void sheaf_store_add_chunk(sheaf_store *store, const char *job, int64_t chunk, sheaf_ids items)
{
    db_run(&store->db, "INSERT INTO job_lot VALUES (?, ?, ?)", sheaf_db_text(job),
           sheaf_db_int(chunk), sheaf_db_text(sheaf_store_ids_json(&store->unpacked, items)));
}

int64_t sheaf_store_next_chunk(sheaf_store *store, const char *job, int64_t after,
                               sheaf_numbers *items)
{
    db_row *row = db_select(
        &store->db, "SELECT lot, items FROM job_lot WHERE job = ? AND lot > ? ORDER BY lot LIMIT 1",
        sheaf_db_text(job), sheaf_db_int(after));
    if (row)
        sheaf_store_parse_ids(sheaf_db_column_bytes(row, 1), items);
    return sheaf_db_take_number(row);
}

void sheaf_store_drop_chunk(sheaf_store *store, const char *job, int64_t chunk)
{
    db_run(&store->db, "DELETE FROM job_lot WHERE job = ? AND lot = ?", sheaf_db_text(job),
           sheaf_db_int(chunk));
}

bool sheaf_store_feed_position(sheaf_store *store, const char *exchange, sheaf_arena *arena,
                               sheaf_feed_position *position)
{
    db_row *row = db_select(
        &store->db, "SELECT seq, set_seq, log_id, base_url FROM feed_position WHERE exchange = ?",
        sheaf_db_text(exchange));
    if (row)
        *position = (sheaf_feed_position){sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                          sheaf_db_column_text(row, 2, arena),
                                          sheaf_db_column_text(row, 3, arena)};
    sheaf_db_done(row);
    return row != NULL;
}

void sheaf_store_save_feed_position(sheaf_store *store, const char *exchange,
                                    const sheaf_feed_position *position)
{
    db_run(&store->db, "REPLACE INTO feed_position VALUES (?, ?, ?, ?, ?)", sheaf_db_text(exchange),
           sheaf_db_int(position->seq), sheaf_db_int(position->set_seq),
           sheaf_db_text(position->log_id), sheaf_db_text(position->base_url));
}
