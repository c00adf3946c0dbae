/*
 * Keeping the write-ahead log short. A passive checkpoint takes no write lock, and so would copy
 * nothing: see checkpoint_guard.h.
 */
#include "base/date.h"
#include "store/internal.h"

enum {
    CHECKPOINT_PAGES = 1024, /* 16 MiB */
    INSIST_PAGES = 2048,
    INSIST_MS = 400,
    SCRUB_SECONDS = 10 * 60
};

static int on_commit(void *context, sqlite3 *sqlite, const char *name, int pages)
{
    (void)sqlite, (void)name;
    sheaf_store *store = context;
    store->connection->wal_pages = pages;
    store->connection->has_written = true;
    return SQLITE_OK;
}

void sheaf_store_watch_wal(sheaf_store *store)
{
    /* This takes the place of SQLite's own checkpoints after a commit. */
    sqlite3_wal_hook(store->db.sqlite, on_commit, store);
}

/*
 * Run a checkpoint and return SQLite's result. A failure loses nothing, since the log has it all.
 */
static int checkpoint(database *db, int mode, int lock_timeout_ms)
{
    int usual_ms = db->lock_timeout_ms;
    db->lock_timeout_ms = lock_timeout_ms;
    int result = sqlite3_wal_checkpoint_v2(db->sqlite, NULL, mode, NULL, NULL);
    db->lock_timeout_ms = usual_ms;
    return result;
}

/* Wait briefly for the snapshots that are open, and then empty the log. */
static int empty_wal(database *db)
{
    /* Readers without write access cannot set a read-mark at the log's end, so set one for them. */
    sqlite3_exec(db->sqlite, "PRAGMA user_version", NULL, NULL, NULL);
    return checkpoint(db, SQLITE_CHECKPOINT_TRUNCATE, INSIST_MS);
}

static int checkpoint_if_long(void *db, sqlite3 *sqlite, const char *name, int pages)
{
    (void)sqlite, (void)name;
    if (pages >= CHECKPOINT_PAGES)
        checkpoint(db, SQLITE_CHECKPOINT_FULL, 0);
    return SQLITE_OK;
}

void sheaf_db_checkpoint_after_commits(database *db)
{
    sqlite3_wal_hook(db->sqlite, checkpoint_if_long, db);
}

/* SQLite does not wait for another connection's checkpoint, so this tries again and again. */
void sheaf_db_scrub(database *db)
{
    sheaf_db_script(db, "VACUUM");
    double start = sheaf_seconds();
    bool has_told = false;
    for (int result; !db->failure.message && (result = empty_wal(db)) != SQLITE_OK;) {
        double waited = sheaf_seconds() - start;
        if (result != SQLITE_BUSY)
            sheaf_db_fail(db, NULL);
        else if (waited > SCRUB_SECONDS)
            sheaf_db_fail(db, "a reader keeps the WAL from being emptied");
        else if (waited > 2 && !has_told)
            sheaf_warn(db->reporter, "%s: waiting for a reader to finish", db->path);
        has_told |= waited > 2;
        sheaf_sleep(0.05);
    }
}

/* SQLite starts the log afresh only in a moment without readers, which a busy hub never has. */
void sheaf_store_tend_wal(sheaf_store *store)
{
    int pages = store->connection->wal_pages;
    store->connection->wal_pages = 0;
    if (pages && pages < store->connection->wal_pages_held)
        store->connection->wal_pages_held = 0;
    if (pages < CHECKPOINT_PAGES)
        return;

    if (pages < store->connection->wal_pages_held + INSIST_PAGES)
        checkpoint(&store->db, SQLITE_CHECKPOINT_FULL, 0);
    else
        store->connection->wal_pages_held = empty_wal(&store->db) == SQLITE_OK ? 0 : pages;
}

void sheaf_store_leave_wal(sheaf_store *store)
{
    if (store->connection->has_written)
        empty_wal(&store->db);
}
