#include "store/internal.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    READER_PATIENCE_MS = 5 * 1000,
    WRITER_PATIENCE_MS = 10 * 60 * 1000
};

static sheaf_status connect_to_file(database *db, sheaf_store_mode mode, sheaf_error *error)
{
    if (mode != SHEAF_STORE_CREATE && access(db->path, F_OK) != 0 && errno == ENOENT)
        return sheaf_fail(error, SHEAF_STORE,
                          "%s: there is no store here yet; import, harvest or crawl makes one",
                          db->path);

    /* "./" keeps SQLite from taking a name such as ":memory:" or "file:x" for something else. */
    sheaf_buf name = {0};
    sheaf_buf_format(&name, "%s%s", *db->path == '/' ? "" : "./", db->path);
    /* A reader asks for write access too, and does without: the last to close tidies the WAL away.
     */
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX |
                (mode == SHEAF_STORE_CREATE ? SQLITE_OPEN_CREATE : 0);
    int result = sqlite3_open_v2(sheaf_buf_text(&name), &db->sqlite, flags, NULL);
    sheaf_buf_free(&name);
    if (result != SQLITE_OK) {
        db_fail(db, NULL);
        return SHEAF_OK;
    }
    sqlite3_busy_timeout(db->sqlite,
                         mode == SHEAF_STORE_READ ? READER_PATIENCE_MS : WRITER_PATIENCE_MS);
    sheaf_status status = store_prepare_file(db, mode, error);
    if (!status)
        db_script(
            db, "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA cache_size = -16384;"
                "PRAGMA journal_size_limit = 67108864");
    return status;
}

sheaf_status sheaf_store_open(const char *path, sheaf_store_mode mode, sheaf_store **store,
                              sheaf_error *error)
{
    sheaf_store *opened = sheaf_alloc(sizeof *opened);
    opened->db.path = sheaf_strdup(path);
    sheaf_status status = connect_to_file(&opened->db, mode, error);
    if (!status)
        status = sheaf_store_check(opened, error);
    if (status)
        sheaf_store_close(opened);
    *store = status ? NULL : opened;
    return status;
}

bool sheaf_store_has_moved(sheaf_store *store)
{
    int moved = 0;
    sqlite3_file_control(store->db.sqlite, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved;
}

void sheaf_store_close(sheaf_store *store)
{
    if (!store)
        return;
    store_forget_transaction(store);
    db_close(&store->db);
    ZSTD_freeCCtx(store->compressor);
    ZSTD_freeDCtx(store->decompressor);
    sheaf_buf_free(&store->packed);
    sheaf_buf_free(&store->unpacked);
    sheaf_arena_free(&store->scratch);
    free(store->actor);
    free(store->reason);
    free(store);
}
