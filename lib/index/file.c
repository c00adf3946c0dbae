#include "index/file.h"

#include "base/fold.h"
#include "store/file/companions.h"

#include <unistd.h>

/*
 * Increase this when the tables, the tokenizer or the fields change, so that old indexes are
 * rebuilt.
 */
#define RULES_VERSION "1"

static const char part_table[] = "CREATE TABLE IF NOT EXISTS part ("
                                 " name TEXT PRIMARY KEY,"
                                 " made_from TEXT NOT NULL,"
                                 " seq INTEGER NOT NULL,"
                                 " datestamp INTEGER NOT NULL,"
                                 " since INTEGER NOT NULL)";

static database unopened_database(const sheaf_store *store)
{
    sheaf_arena arena = {0};
    char *path = sheaf_strdup(sheaf_store_companion(store, INDEX_ENDING, &arena));
    sheaf_arena_free(&arena);
    return (database){
        .path = path, .is_index = true, .is_cancelled = sheaf_store_cancel_flag(store)};
}

bool sheaf_index_open_file(database *db, sheaf_store *store, bool may_create,
                           const sheaf_reporter *reporter)
{
    *db = unopened_database(store);
    db->reporter = reporter;
    db->is_writer = true;
    bool is_missing = access(db->path, F_OK) != 0;
    if (is_missing && !may_create)
        return false;
    int fd = is_missing ? sheaf_store_open_companion(store, db->path) : -1;
    if (fd >= 0)
        close(fd);
    if (is_missing && fd < 0) {
        sheaf_db_fail(db, "there is no index yet, and this user cannot make one");
        db->failure.hint = SHEAF_HINT_INDEX_AS_WRITER;
        return true;
    }
    sheaf_db_open(db, true);
    if (db->failure.message)
        return true;
    sheaf_db_script(
        db, "PRAGMA page_size = 16384; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF;"
            "PRAGMA cache_size = -8192; PRAGMA journal_size_limit = 67108864");
    if (!sqlite3_db_readonly(db->sqlite, "main")) {
        sheaf_db_checkpoint_after_commits(db);
        sheaf_db_script(db, "PRAGMA journal_mode = WAL");
        sheaf_db_script(db, part_table);
    }
    return true;
}

bool sheaf_index_open_to_read(database *db, sheaf_store *store)
{
    *db = unopened_database(store);
    if (access(db->path, F_OK) != 0)
        return false;
    sheaf_db_open(db, false);
    sheaf_db_script(db, "PRAGMA query_only = ON");
    return db_number(db, "SELECT 1 FROM sqlite_schema WHERE name = 'part'") || db->failure.message;
}

void sheaf_index_open_temporary(database *db)
{
    *db = (database){.path = sheaf_strdup("a temporary file"), .is_temporary = true};
    sheaf_db_open(db, true);
    sheaf_db_script(db, "PRAGMA page_size = 16384; PRAGMA secure_delete = OFF");
    sheaf_db_script(db, part_table);
}

#define MADE_FROM "printf('" RULES_VERSION " %s %s', ?2, ?3)"

bool sheaf_index_read_position(database *db, sheaf_store *store, const char *part,
                               index_position *position)
{
    db_row *row = db_select(
        db, "SELECT seq, since, datestamp FROM part WHERE name = ?1 AND made_from = " MADE_FROM,
        sheaf_db_text(part), sheaf_db_text(sheaf_fold_version()),
        sheaf_db_text(sheaf_store_log_id(store)));
    *position =
        (index_position){row ? sheaf_db_column(row, 0) : 0, row ? sheaf_db_column(row, 1) : 0};
    /*
     * An older copy of the store that has replaced it has the same log id, but lacks the later
     * changes. So the datestamp at the position must match too.
     */
    int64_t head = sheaf_store_head(store);
    /* The index may be ahead of a reader whose snapshot began before the latest write. */
    bool is_valid = row && (position->seq <= head ? sheaf_db_column(row, 2) ==
                                                        sheaf_store_datestamp(store, position->seq)
                                                  : !db->is_writer && sheaf_store_has_grown(store));
    sheaf_db_done(row);
    return is_valid;
}

void sheaf_index_write_position(database *db, sheaf_store *store, const char *part,
                                index_position position)
{
    db_run(db, "REPLACE INTO part VALUES (?1, " MADE_FROM ", ?4, ?5, ?6)", sheaf_db_text(part),
           sheaf_db_text(sheaf_fold_version()), sheaf_db_text(sheaf_store_log_id(store)),
           sheaf_db_int(position.seq), sheaf_db_int(sheaf_store_datestamp(store, position.seq)),
           sheaf_db_int(position.since));
}

bool sheaf_index_has_part(database *db, const char *part)
{
    return db_number(db, "SELECT 1 FROM part WHERE name = ?", sheaf_db_text(part));
}

sheaf_status sheaf_index_end_transaction(database *db, sheaf_status status, sheaf_error *error)
{
    if (!status && db->sqlite && !sqlite3_get_autocommit(db->sqlite))
        db_run(db, "COMMIT");
    if (db->failure.message)
        status = sheaf_fail_from(error, SHEAF_STORE, &db->failure);
    if (db->sqlite && !sqlite3_get_autocommit(db->sqlite))
        sqlite3_exec(db->sqlite, "ROLLBACK", NULL, NULL, NULL);
    return status;
}
