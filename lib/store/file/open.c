#include "store/internal.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <unistd.h>

static sheaf_store *new_store(void)
{
    sheaf_store *store = sheaf_alloc(sizeof *store);
    store->connection = sheaf_alloc(sizeof *store->connection);
    store->now = &store->connection->transaction;
    return store;
}

static sheaf_status connect_to_file(sheaf_store *store, sheaf_store_mode mode, sheaf_error *error)
{
    database *db = &store->db;
    if (mode != SHEAF_STORE_CREATE && access(db->path, F_OK) != 0 && errno == ENOENT)
        return sheaf_fail(error, SHEAF_STORE,
                          "%s: there is no store here yet; import, harvest or crawl makes one",
                          db->path);

    db->is_writer = sheaf_store_mode_writes(mode);
    sheaf_db_open(db, mode == SHEAF_STORE_CREATE);
    if (db->failure.message)
        return SHEAF_OK;
    stat(db->path, &store->connection->file);
    sheaf_store_watch_wal(store);
    sheaf_status status = sheaf_store_prepare_file(db, mode, error);
    if (!status)
        sheaf_db_script(
            db, "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA cache_size = -16384;"
                "PRAGMA journal_size_limit = 67108864");
    return status;
}

sheaf_status sheaf_store_open(const char *path, sheaf_store_mode mode,
                              const sheaf_reporter *reporter, sheaf_store **store,
                              sheaf_error *error)
{
    sheaf_store *opened = new_store();
    opened->db.path = sheaf_strdup(path);
    opened->db.reporter = reporter;
    sheaf_status status = connect_to_file(opened, mode, error);
    if (!status)
        status = sheaf_store_check(opened, error);
    if (status)
        sheaf_store_close(opened);
    *store = status ? NULL : opened;
    return status;
}

sheaf_status sheaf_store_open_temporary(sheaf_store **store, sheaf_error *error)
{
    sheaf_store *opened = new_store();
    database *db = &opened->db;
    *db = (database){
        .path = sheaf_strdup("a temporary store"), .is_writer = true, .is_temporary = true};
    sheaf_db_open(db, true);
    sheaf_store_create_tables(db);
    sheaf_status status = sheaf_store_check(opened, error);
    if (status)
        sheaf_store_close(opened);
    *store = status ? NULL : opened;
    return status;
}

sheaf_store *sheaf_store_view_open(sheaf_store *store, sheaf_view_options options)
{
    sheaf_store *view = sheaf_alloc(sizeof *view);
    *view = (sheaf_store){.db = sheaf_db_read_only(&store->db),
                          .connection = store->connection,
                          .now = store->now,
                          .view = options};
    return view;
}

void sheaf_store_map(sheaf_store *store)
{
    sheaf_db_script(&store->db, "PRAGMA mmap_size = 2147418112");
}

void sheaf_store_set_lock_timeout(sheaf_store *store, int seconds)
{
    store->db.lock_timeout_ms = seconds * 1000;
}

void sheaf_store_share_write_lock(sheaf_store *store, pthread_mutex_t *write_lock)
{
    store->connection->write_lock = write_lock;
}

bool sheaf_store_is_writable(const sheaf_store *store)
{
    return !sqlite3_db_readonly(store->db.sqlite, "main");
}

void sheaf_store_widen_cache(sheaf_store *store, bool is_wide)
{
    sheaf_db_script(&store->db,
                    is_wide ? "PRAGMA cache_size = -65536" : "PRAGMA cache_size = -16384");
    if (is_wide)
        return;
    sqlite3_db_cacheflush(store->db.sqlite);
    sqlite3_db_release_memory(store->db.sqlite);
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

bool sheaf_store_is_file_at(const struct stat *file, const char *path)
{
    struct stat there;
    return stat(path, &there) == 0 && there.st_dev == file->st_dev && there.st_ino == file->st_ino;
}

sheaf_store *sheaf_store_open_again(const sheaf_store *store)
{
    sheaf_store *other;
    sheaf_error ignored = {0};
    if (!sheaf_store_open(store->db.path, SHEAF_STORE_READ, NULL, &other, &ignored) &&
        sheaf_store_is_file_at(&store->connection->file, store->db.path)) {
        sheaf_store_map(other);
        return other;
    }
    sheaf_store_close(other);
    sheaf_error_clear(&ignored);
    return NULL;
}

bool sheaf_store_has_grown(const sheaf_store *store)
{
    sheaf_store *other = sheaf_store_open_again(store);
    bool has_grown =
        other && db_number(&other->db, "SELECT max(last_seq) FROM batch") > store->now->head;
    sheaf_store_close(other);
    return has_grown;
}

bool sheaf_store_has_moved(sheaf_store *store)
{
    return !sheaf_store_is_file_at(&store->connection->file, store->db.path);
}

static void close_connection(sheaf_store *store)
{
    if (store->connection->commit_hook.release)
        store->connection->commit_hook.release(store->connection->commit_hook.context);
    sheaf_store_forget_transaction(store);
    sheaf_store_leave_wal(store);
    sheaf_db_close(&store->db);
    sheaf_store_forget_packings(store);
    sheaf_store_free_unpacking(store);
    sheaf_vec_free(&store->connection->lately_withheld);
    free(store->connection->actor);
    free(store->connection->command);
    free(store->connection->reason);
    free(store->connection);
}

void sheaf_store_close(sheaf_store *store)
{
    if (!store)
        return;
    if (!store_is_view(store))
        close_connection(store);
    sheaf_idmap_free(&store->past.seqs);
    sheaf_vec_free(&store->past.members);
    sheaf_buf_free(&store->unpacked);
    sheaf_arena_free(&store->scratch);
    free(store);
}
