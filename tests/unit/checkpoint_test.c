/* SQLite's WAL-reset race, forced by committing in the one moment at which that does harm. */
#include "store/file/db.h"
#include "support.h"

#include <stdlib.h>
#include <unistd.h>

static sqlite3_vfs *plain_vfs;
static sqlite3_io_methods hooked_methods;
static int (*plain_unfetch)(sqlite3_file *file, sqlite3_int64 offset, void *page);
static database *intruder;
static int intrusions;

/* A checkpoint calls this just after it has read how long the WAL is. */
static int unfetch_and_intrude(sqlite3_file *file, sqlite3_int64 offset, void *page)
{
    database *writer = intruder;
    intruder = NULL;
    if (writer) {
        intrusions++;
        sqlite3_exec(writer->sqlite, "INSERT INTO note VALUES ('intruder')", NULL, NULL, NULL);
    }
    return plain_unfetch(file, offset, page);
}

static int open_hooked(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                       int *granted)
{
    (void)vfs;
    int result = plain_vfs->xOpen(plain_vfs, name, file, flags, granted);
    if (result == SQLITE_OK && flags & SQLITE_OPEN_MAIN_DB) {
        hooked_methods = *file->pMethods;
        plain_unfetch = hooked_methods.xUnfetch;
        hooked_methods.xUnfetch = unfetch_and_intrude;
        file->pMethods = &hooked_methods;
    }
    return result;
}

static database open_at(const char *path)
{
    database db = {.path = sheaf_strdup(path)};
    sheaf_db_open(&db, true);
    sqlite3_busy_handler(db.sqlite, NULL, NULL);
    sheaf_db_script(&db, "PRAGMA journal_mode = WAL; CREATE TABLE IF NOT EXISTS note (text)");
    return db;
}

TEST(test_no_commit_is_lost)
{
    static sqlite3_vfs hooked;
    plain_vfs = sqlite3_vfs_find(NULL);
    hooked = *plain_vfs;
    hooked.zName = "hooked";
    hooked.xOpen = open_hooked;
    sqlite3_vfs_register(&hooked, true);

    char folder[] = "/tmp/sheaf-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    database writer = open_at("db");
    database checkpointer = open_at("db");
    sheaf_db_script(&writer,
                    "CREATE TABLE filler AS SELECT zeroblob(100000); CREATE TABLE other (x)");
    sheaf_db_script(&writer, "PRAGMA wal_checkpoint(FULL)");

    /* All of the WAL has been copied, so the intruder's commit starts it afresh. */
    intruder = &writer;
    sqlite3_wal_checkpoint_v2(checkpointer.sqlite, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    assert_int_equal(intrusions, 1);
    sheaf_db_script(&writer,
                    "INSERT INTO other VALUES (1); INSERT INTO filler VALUES (zeroblob(200000))");
    assert_int_equal(db_number(&writer, "PRAGMA wal_checkpoint(TRUNCATE)"), 0);

    assert_int_equal(db_number(&checkpointer, "SELECT count(*) FROM note"), 1);
    assert_int_equal(db_number(&checkpointer, "SELECT count(*) FROM other"), 1);
    assert_true(
        db_number(&checkpointer, "SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
    sheaf_db_close(&writer);
    sheaf_db_close(&checkpointer);
    assert_int_equal(unlink("db") | unlink("db-wal") | unlink("db-shm") | rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_no_commit_is_lost)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
