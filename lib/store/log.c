/*
 * Transactions and the change log. All the changes of a commit share one datestamp, which is kept
 * in a row of the table `batch`.
 */
#include "store/internal.h"

#include <stdlib.h>

enum {
    MOST_KEPT_BYTES = 256 << 10
};

void sheaf_store_forget_transaction(sheaf_store *store)
{
    transaction *now = store->now;
    sheaf_db_done(now->at_hand.row);
    sheaf_buf_free(&now->at_hand.seqs);
    sheaf_arena_free(&now->arena);
    sheaf_arena_free(&now->origin.arena);
    sheaf_table_free(&now->scope_ids);
    sheaf_table_free(&now->set_specs);
    sheaf_vec_free(&now->due);
    sheaf_vec_free(&now->settings);
    sheaf_vec_free(&now->scopes);
    sheaf_vec_free(&now->set_ids);
    *now = (transaction){.commit.last = -1};
}

/*
 * Begin a transaction and read the log's head. Returns whether the file is as the last one saw it.
 */
static bool begin(sheaf_store *store, const char *sql, int64_t *head)
{
    unsigned before = store->connection->file_version;
    db_run(&store->db, sql);
    *head = db_number(&store->db, "SELECT max(last_seq) FROM batch");
    return !store->db.failure.message &&
           sqlite3_file_control(store->db.sqlite, "main", SQLITE_FCNTL_DATA_VERSION,
                                &store->connection->file_version) == SQLITE_OK &&
           store->connection->file_version == before;
}

static void start_afresh(sheaf_store *store, int64_t head)
{
    sheaf_store_forget_transaction(store);
    store->now->head = store->now->first_head = head;
}

/*
 * The cache is kept if it can be, or a provider would spend most of a short request refilling it.
 */
void sheaf_store_begin_read(sheaf_store *store)
{
    if (sheaf_db_refuse_write(&store->db))
        return;
    transaction *now = store->now;
    int64_t head;
    bool is_unchanged = begin(store, "BEGIN", &head) && head == now->head;
    if (!is_unchanged || !now->is_reusable || now->set_ids.count ||
        sheaf_arena_size(&now->arena) > MOST_KEPT_BYTES)
        start_afresh(store, head);
    now->is_reusable = false;
}

void sheaf_store_begin_write(sheaf_store *store)
{
    if (sheaf_db_refuse_write(&store->db))
        return;
    int64_t head;
    store->connection->has_write_lock =
        store->connection->write_lock && pthread_mutex_lock(store->connection->write_lock) == 0;
    begin(store, "BEGIN IMMEDIATE", &head);
    start_afresh(store, head);
    /* Whoever else has written may have restored a backup, which lacks the dictionaries in use. */
    int64_t version = db_number(&store->db, "PRAGMA data_version");
    if (version != store->connection->data_version)
        sheaf_store_recheck_packings(store);
    store->connection->data_version = version;
    store->now->top_item = store->now->first_top_item =
        db_number(&store->db, "SELECT max(id) FROM item");
}

sheaf_status sheaf_store_check(const sheaf_store *store, sheaf_error *error)
{
    const sheaf_error *failure =
        store_is_view(store) ? &store->db.owner->failure : &store->db.failure;
    return failure->message ? sheaf_fail_from(error, SHEAF_STORE, failure) : SHEAF_OK;
}

void sheaf_store_set_cancel_flag(sheaf_store *store, const atomic_bool *is_cancelled)
{
    store->db.is_cancelled = is_cancelled;
}

const atomic_bool *sheaf_store_cancel_flag(const sheaf_store *store)
{
    return store->db.is_cancelled;
}

void sheaf_store_fail(sheaf_store *store, const char *cause)
{
    sheaf_db_fail(&store->db, cause);
}

/* Date the transaction's changes, as late as possible. Returns the change set that they joined. */
static int64_t close_commit(sheaf_store *store)
{
    database *db = &store->db;
    sheaf_store_write_listings(store);
    sheaf_store_write_counts(store);
    int64_t time = sheaf_store_stamp_commit(store);
    int64_t change_set = store->connection->change_set;
    if (!change_set) {
        db_run(db, "INSERT INTO change_set (time, actor, command, reason) VALUES (?, ?, ?, ?)",
               sheaf_db_int(time), sheaf_db_text(store->connection->actor),
               sheaf_db_text(store->connection->command), sheaf_db_text(store->connection->reason));
        change_set = sqlite3_last_insert_rowid(db->sqlite);
    }
    db_run(db, "INSERT INTO batch VALUES (?, ?, ?, ?)", sheaf_db_int(store->now->head),
           sheaf_db_int(store->now->first_head + 1), sheaf_db_int(time), sheaf_db_int(change_set));
    return change_set;
}

sheaf_status sheaf_store_derive_due(sheaf_store *store, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    if (store->now->due.count && store->connection->commit_hook.derive &&
        !store->db.failure.message)
        status = store->connection->commit_hook.derive(store->connection->commit_hook.context,
                                                       &store->now->due, error);
    store->now->due.count = 0;
    return status;
}

sheaf_status sheaf_store_end(sheaf_store *store, sheaf_status status, sheaf_error *error)
{
    database *db = &store->db;
    if (sheaf_db_refuse_write(db))
        return sheaf_store_check(store, error);
    sheaf_db_done(store->now->at_hand.row);
    store->now->at_hand.row = NULL;
    if (!status)
        status = sheaf_store_derive_due(store, error);
    store->now->is_reusable = !db->is_writer && !db->failure.message;
    if (!status && sqlite3_txn_state(db->sqlite, NULL) == SQLITE_TXN_WRITE) {
        int64_t change_set = store->now->head > store->now->first_head
                                 ? close_commit(store)
                                 : store->connection->change_set;
        db_run(db, "COMMIT");
        if (!db->failure.message)
            store->connection->change_set = change_set;
    }
    if (sheaf_store_check(store, error))
        status = SHEAF_STORE;
    if (status && store->now->has_made_dictionary)
        sheaf_store_forget_packings(store);
    sheaf_error_clear(&db->failure);
    /* Cleaning up must work even after the work has been cancelled. */
    const atomic_bool *is_cancelled = db->is_cancelled;
    db->is_cancelled = NULL;
    if (!sqlite3_get_autocommit(db->sqlite))
        db_run(db, "ROLLBACK");
    sheaf_error_clear(&db->failure);
    sheaf_store_tend_wal(store);
    db->is_cancelled = is_cancelled;
    if (store->connection->has_write_lock)
        pthread_mutex_unlock(store->connection->write_lock);
    store->connection->has_write_lock = false;
    return status;
}

void sheaf_store_name_change_set(sheaf_store *store, const char *actor, const char *command,
                                 const char *reason)
{
    free(store->connection->command);
    free(store->connection->actor);
    free(store->connection->reason);
    store->connection->actor = sheaf_strdup(actor);
    store->connection->command = sheaf_strdup(command);
    store->connection->reason = reason ? sheaf_strdup(reason) : NULL;
    store->connection->change_set = 0;
}

int64_t sheaf_store_log_hub_change(sheaf_store *store, const char *kind, const char *name,
                                   const char *before)
{
    int64_t seq = ++store->now->head;
    db_run(&store->db,
           "INSERT INTO change (seq, what, before) VALUES (?, ?, json_object(?, ?, 'was', ?))",
           sheaf_db_int(seq), sheaf_db_int(SHEAF_CHANGE_HUB), sheaf_db_text(kind),
           sheaf_db_text(name), sheaf_db_text(before));
    return seq;
}

int64_t sheaf_store_head(const sheaf_store *store)
{
    return store->now->head;
}

int64_t sheaf_store_datestamp(sheaf_store *store, int64_t seq)
{
    transaction *now = store->now;
    if (seq < now->commit.first || seq > now->commit.last) {
        db_row *row = db_select(
            &store->db,
            "SELECT first_seq, last_seq, datestamp FROM batch WHERE last_seq >= ? ORDER BY last_seq LIMIT 1",
            sheaf_db_int(seq));
        if (!row) {
            sheaf_db_fail(&store->db, "the store is damaged: a change has no datestamp");
            return 0;
        }
        now->commit.first = sheaf_db_column(row, 0);
        now->commit.last = sheaf_db_column(row, 1);
        now->commit.datestamp = sheaf_db_column(row, 2);
        sheaf_db_done(row);
    }
    return now->commit.datestamp;
}

int64_t sheaf_store_seq_at(sheaf_store *store, int64_t moment)
{
    return db_number(
        &store->db,
        "SELECT last_seq FROM batch WHERE datestamp <= ? ORDER BY datestamp DESC, last_seq DESC LIMIT 1",
        sheaf_db_int(moment));
}

bool sheaf_store_has_altered_since(sheaf_store *store, int64_t seq)
{
    return db_number(
        &store->db,
        "SELECT 1 FROM change WHERE seq > ?1 AND iif(item, NOT what & ?2 AND coalesce(previous_seq, 0) <= ?1,"
        " json_extract(before, '$.graph') NOT NULL AND json_extract(before, '$.was') NOT NULL)",
        sheaf_db_int(seq), sheaf_db_int(SHEAF_CHANGE_CREATED));
}

bool sheaf_store_next_change(sheaf_store *store, sheaf_change *change)
{
    db_row *row = db_select(
        &store->db,
        "SELECT seq, item, what FROM change WHERE seq > ? AND item NOT NULL ORDER BY seq LIMIT 1",
        sheaf_db_int(change->seq));
    if (row)
        *change = (sheaf_change){sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                 (int)sheaf_db_column(row, 2)};
    sheaf_db_done(row);
    return row != NULL;
}
