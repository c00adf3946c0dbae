#include "base/date.h"
#include "base/file.h"
#include "store/file/companions.h"
#include "store/file/maintenance.h"
#include "store/internal.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static sheaf_status check_target(sheaf_store *store, const char *path, sheaf_error *error)
{
    static const char *const endings[] = {"", "-wal", "-shm", "-clock", "-index"};
    sheaf_arena *arena = &store->now->arena;
    struct stat target;
    bool exists = stat(path, &target) == 0;
    if (sheaf_equal(path, "-") || (exists && !S_ISREG(target.st_mode)))
        return sheaf_fail(error, SHEAF_USAGE, "%s: a backup must be a regular file", path);
    for (size_t i = 0; exists && i < SHEAF_COUNT(endings); i++)
        if (sheaf_store_is_file_at(&target, sheaf_store_companion(store, endings[i], arena)))
            return sheaf_fail(error, SHEAF_USAGE, "%s is the store itself; name another file",
                              path);
    /*
     * SQLite would apply a leftover log to the copy. If the path is a link, the log lies beside its
     * target.
     */
    char *real = realpath(path, NULL);
    const char *wal = sheaf_arena_join(arena, real ? real : path, "-wal");
    free(real);
    if (access(wal, F_OK) == 0)
        return sheaf_fail(
            error, SHEAF_CLASH,
            "%s has a -wal file beside it, so it is a working store and is not replaced", path);
    return SHEAF_OK;
}

/*
 * Tell whether a draft's writer has gone. A draft is named TARGET.PID-N.part, and `ending` is what
 * follows the target. SQLite may add a journal's ending.
 */
static bool is_abandoned(const char *ending)
{
    sheaf_str rest = sheaf_str_of(ending);
    sheaf_str digits;
    int64_t pid = 0;
    return sheaf_str_split(&rest, "-", &digits) && sheaf_str_number(digits, &pid) &&
           sheaf_str_split(&rest, ".", &digits) && sheaf_str_number(digits, &(int64_t){0}) &&
           (sheaf_str_is(rest, "part") || sheaf_str_is(rest, "part-journal")) && pid <= INT32_MAX &&
           kill((pid_t)pid, 0) != 0 && errno == ESRCH;
}

/* Remove the drafts that killed backups have left. Each may be as large as the store. */
static void remove_abandoned_drafts(const char *target, sheaf_arena *arena)
{
    const char *slash = strrchr(target, '/');
    const char *start = sheaf_arena_join(arena, slash ? slash + 1 : target, ".");
    DIR *folder = opendir(dirname(sheaf_arena_copy(arena, sheaf_str_of(target))));
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const char *ending = sheaf_after(entry->d_name, start);
        if (ending && is_abandoned(ending))
            unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
}

/*
 * Copy the database. VACUUM INTO reads every table and index, so it will not copy a broken
 * structure.
 */
static sheaf_status copy_into(database *db, const sheaf_output *output, sheaf_error *error)
{
    sheaf_buf name = {0};
    sheaf_buf_format(&name, "%s%s", *output->draft == '/' ? "" : "./", output->draft);
    sheaf_db_script(db, "PRAGMA query_only = OFF");
    db_run(db, "VACUUM INTO ?", sheaf_db_text(name.at));
    sheaf_buf_free(&name);
    if (!db->failure.message)
        return SHEAF_OK;
    sheaf_error_set(error, "cannot write %s from %s", output->name, db->failure.message);
    sheaf_error_clear(&db->failure);
    return SHEAF_STORE;
}

sheaf_status sheaf_store_back_up(sheaf_store *store, const char *path, sheaf_error *error)
{
    struct stat own;
    bool is_new = access(path, F_OK) != 0;
    sheaf_output output;
    sheaf_status status = check_target(store, path, error);
    if (!status)
        status = sheaf_output_open(&output, path, error);
    if (status)
        return status;
    remove_abandoned_drafts(output.target, &store->now->arena);
    if (is_new && stat(store->db.path, &own) == 0)
        fchmod(fileno(output.file), (own.st_mode & 0666) | S_IWUSR);
    return sheaf_output_close(&output, copy_into(&store->db, &output, error), error);
}

static void overwrite(database *db, const database *from)
{
    sqlite3_backup *copy = sqlite3_backup_init(db->sqlite, "main", from->sqlite, "main");
    int result = copy ? sqlite3_backup_step(copy, -1) : sqlite3_errcode(db->sqlite);
    sqlite3_backup_finish(copy);
    if (result != SQLITE_DONE)
        sheaf_db_fail(db, sqlite3_errstr(result));
}

/* Move the connection to a temporary copy, which it may change. */
static void work_on_copy(database *db)
{
    database copy = {.path = sheaf_strdup(db->path), .is_writer = true, .is_temporary = true};
    sheaf_db_open(&copy, true);
    if (!copy.failure.message)
        overwrite(&copy, db);
    sheaf_db_close(db);
    *db = copy;
    if (db->sqlite)
        sqlite3_busy_handler(db->sqlite, NULL, NULL); /* its context was `copy` */
}

sheaf_status sheaf_store_read_migrated_copy(sheaf_store *store, sheaf_error *error)
{
    if (sheaf_store_is_old(&store->db)) {
        work_on_copy(&store->db);
        sheaf_store_migrate(&store->db);
    }
    return sheaf_store_check(store, error);
}

/*
 * Revoke in the backup each access token that the store has revoked. This is done first, so that a
 * restore that is killed does not bring one back.
 */
static void carry_over_revocations(database *db, database *backup)
{
#define STILL_VALID " WHERE revoked IS NULL AND hash IN (SELECT value FROM json_each(?1))"
    sheaf_buf revoked = {0};
    DB_EACH (row, db, "SELECT json_group_array(hash) FROM token WHERE revoked")
        sheaf_buf_set(&revoked, sheaf_db_column_bytes(row, 0));
    sheaf_error_clear(&db->failure); /* the store may be damaged */
    if (db_number(backup, "SELECT 1 FROM token" STILL_VALID, sheaf_db_text(revoked.at))) {
        if (!backup->is_temporary)
            work_on_copy(backup);
        db_run(backup, "UPDATE token SET revoked = ?2" STILL_VALID, sheaf_db_text(revoked.at),
               sheaf_db_int(sheaf_date_now()));
    }
    sheaf_buf_free(&revoked);
}

sheaf_status sheaf_store_restore(sheaf_store *store, sheaf_store *backup, int64_t *restamped,
                                 sheaf_error *error)
{
    if (sheaf_store_is_file_at(&store->connection->file, backup->db.path))
        return sheaf_fail(error, SHEAF_USAGE, "%s is the store itself", backup->db.path);
    sheaf_status status = sheaf_store_read_migrated_copy(backup, error);
    if (!status)
        carry_over_revocations(&store->db, &backup->db);
    if (status || (status = sheaf_store_check(backup, error)))
        return status;
    overwrite(&store->db, &backup->db);
    sheaf_store_forget_packings(store);
    sheaf_store_begin_write(store);
    sheaf_store_log_hub_change(store, "restore", backup->db.path, NULL);
    db_run(&store->db, "REPLACE INTO setting VALUES ('log-id', lower(hex(randomblob(8))))");

    *restamped = sheaf_store_restamp_all(store);
    return sheaf_store_end(store, SHEAF_OK, error);
}
