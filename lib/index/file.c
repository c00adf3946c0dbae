#include "index/file.h"

#include "base/fold.h"
#include "store/companions.h"

#include <unistd.h>

/* Raise this when tables, tokens or fields change, and old indexes will be built again. */
#define RULES "1"

static const char part_table[] = "CREATE TABLE IF NOT EXISTS part ("
                                 " name TEXT PRIMARY KEY,"
                                 " made_from TEXT NOT NULL,"
                                 " seq INTEGER NOT NULL,"
                                 " datestamp INTEGER NOT NULL,"
                                 " since INTEGER NOT NULL)";

static database index_of(const sheaf_store *store)
{
    sheaf_arena arena = {0};
    char *path = sheaf_strdup(sheaf_store_companion(store, INDEX_ENDING, &arena));
    sheaf_arena_free(&arena);
    return (database){.path = path, .is_index = true};
}

bool index_open(database *db, sheaf_store *store, bool may_create, const sheaf_reporter *reporter)
{
    *db = index_of(store);
    db->reporter = reporter;
    db->is_writer = true;
    bool is_missing = access(db->path, F_OK) != 0;
    if (is_missing && !may_create)
        return false;
    int fd = is_missing ? sheaf_store_open_companion(store, db->path) : -1;
    if (fd >= 0)
        close(fd);
    if (is_missing && fd < 0) {
        db_fail(
            db,
            "there is no index yet, and this user cannot make one; run `sheaf index` as one who can write to the store");
        return true;
    }
    db_open(db, true);
    if (db->failure.message)
        return true;
    db_script(db,
              "PRAGMA page_size = 16384; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF;"
              "PRAGMA cache_size = -8192; PRAGMA journal_size_limit = 67108864");
    if (!sqlite3_db_readonly(db->sqlite, "main")) {
        db_checkpoint_after_commits(db);
        db_script(db, "PRAGMA journal_mode = WAL");
        db_script(db, part_table);
    }
    return true;
}

bool index_open_to_read(database *db, sheaf_store *store)
{
    *db = index_of(store);
    if (access(db->path, F_OK) != 0)
        return false;
    db_open(db, false);
    db_script(db, "PRAGMA query_only = ON");
    return db_number(db, "SELECT 1 FROM sqlite_schema WHERE name = 'part'") || db->failure.message;
}

void index_open_temporary(database *db)
{
    *db = (database){.path = sheaf_strdup("a temporary file"), .is_temporary = true};
    db_open(db, true);
    db_script(db, "PRAGMA page_size = 16384; PRAGMA secure_delete = OFF");
    db_script(db, part_table);
}

#define MADE_FROM "printf('" RULES " %s %s', ?2, ?3)"

bool index_read_mark(database *db, sheaf_store *store, const char *part, index_mark *mark)
{
    db_row *row = db_select(
        db, "SELECT seq, since, datestamp FROM part WHERE name = ?1 AND made_from = " MADE_FROM,
        db_text(part), db_text(sheaf_fold_version()), db_text(sheaf_store_log_id(store)));
    *mark = (index_mark){row ? db_column(row, 0) : 0, row ? db_column(row, 1) : 0};
    /* A copy that was put in the store's place has its id, but not its later changes. */
    int64_t head = sheaf_store_head(store);
    /* A reader's snapshot of the store may be older than the index, if it came first. */
    bool holds =
        row && (mark->seq <= head ? db_column(row, 2) == sheaf_store_datestamp(store, mark->seq)
                                  : !db->is_writer && sheaf_store_has_grown(store));
    db_done(row);
    return holds;
}

void index_write_mark(database *db, sheaf_store *store, const char *part, index_mark mark)
{
    db_run(db, "REPLACE INTO part VALUES (?1, " MADE_FROM ", ?4, ?5, ?6)", db_text(part),
           db_text(sheaf_fold_version()), db_text(sheaf_store_log_id(store)), db_int(mark.seq),
           db_int(sheaf_store_datestamp(store, mark.seq)), db_int(mark.since));
}

bool index_has_part(database *db, const char *part)
{
    return db_number(db, "SELECT 1 FROM part WHERE name = ?", db_text(part));
}

sheaf_status index_end(database *db, sheaf_status status, sheaf_error *error)
{
    if (!status && db->sqlite && !sqlite3_get_autocommit(db->sqlite))
        db_run(db, "COMMIT");
    if (db->failure.message)
        status = sheaf_fail(error, SHEAF_STORE, "%s", db->failure.message);
    if (db->sqlite && !sqlite3_get_autocommit(db->sqlite))
        sqlite3_exec(db->sqlite, "ROLLBACK", NULL, NULL, NULL);
    return status;
}
