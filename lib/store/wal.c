/* Keeping the write-ahead log short. */
#include "store/internal.h"

enum {
    CHECKPOINT_PAGES = 1024, /* 16 MiB */
    INSIST_PAGES = 2048,
    INSIST_MS = 400
};

static int on_commit(void *context, sqlite3 *sqlite, const char *name, int pages)
{
    (void)sqlite, (void)name;
    sheaf_store *store = context;
    store->wal_pages = pages;
    store->has_written = true;
    return SQLITE_OK;
}

void store_watch_wal(sheaf_store *store)
{
    /* This takes the place of SQLite's own checkpoints after a commit. */
    sqlite3_wal_hook(store->db.sqlite, on_commit, store);
}

/* Waits briefly for the snapshots that are open. A failure loses nothing: the log still has it. */
static bool empty_wal(database *db)
{
    int patience_ms = db->patience_ms;
    db->patience_ms = INSIST_MS;
    /* Readers without write access cannot mark the log's end themselves, and use this mark. */
    sqlite3_exec(db->sqlite, "PRAGMA user_version", NULL, NULL, NULL);
    int result =
        sqlite3_wal_checkpoint_v2(db->sqlite, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    db->patience_ms = patience_ms;
    return result == SQLITE_OK;
}

/* SQLite starts the log afresh only in a moment without readers, which a busy hub never has. */
void store_tend_wal(sheaf_store *store)
{
    int pages = store->wal_pages;
    store->wal_pages = 0;
    if (pages && pages < store->wal_pages_held)
        store->wal_pages_held = 0;
    if (pages < CHECKPOINT_PAGES)
        return;

    if (pages < store->wal_pages_held + INSIST_PAGES)
        sqlite3_wal_checkpoint_v2(store->db.sqlite, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    else
        store->wal_pages_held = empty_wal(&store->db) ? 0 : pages;
}

void store_leave_wal(sheaf_store *store)
{
    if (store->has_written)
        empty_wal(&store->db);
}
