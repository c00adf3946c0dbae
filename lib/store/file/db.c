#include "store/file/db.h"

#include "base/date.h"
#include "store/file/checkpoint_guard.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    READER_LOCK_TIMEOUT_MS = 3 * 1000,
    WRITER_LOCK_TIMEOUT_MS = 60 * 60 * 1000,
    POLL_MS = 10,
    FIRST_NOTICE_MS = 500,
    NOTICE_MS = 60 * 1000,
    MOST_RECOVERY_POLLS = 100
};

db_value sheaf_db_int(int64_t integer)
{
    return (db_value){.type = SQLITE_INTEGER, .integer = integer};
}

db_value sheaf_db_id(int64_t id)
{
    return (db_value){.type = id ? SQLITE_INTEGER : SQLITE_NULL, .integer = id};
}

db_value sheaf_db_text(const char *text)
{
    return text ? (db_value){.type = SQLITE_TEXT, .bytes = sheaf_str_of(text)}
                : (db_value){.type = SQLITE_NULL};
}

db_value sheaf_db_str(sheaf_str text)
{
    return (db_value){.type = text.size ? SQLITE_TEXT : SQLITE_NULL, .bytes = text};
}

db_value sheaf_db_blob(sheaf_str bytes)
{
    return (db_value){.type = bytes.size ? SQLITE_BLOB : SQLITE_NULL, .bytes = bytes};
}

/* Find which of a store's files was denied, since SQLite does not say. Returns whether one was. */
static bool blame_permissions(database *db)
{
    static const char *const endings[] = {"", "-wal", "-shm"};
    bool writes = db->is_writer;
    const char *file = sqlite3_db_filename(db->sqlite, "main");
    sheaf_buf path = {0};
    for (size_t i = 0; file && i < SHEAF_COUNT(endings) && !db->failure.message; i++) {
        sheaf_buf_clear(&path);
        sheaf_buf_format(&path, "%s%s", i ? file : db->path, endings[i]);
        if (faccessat(AT_FDCWD, path.at, writes ? R_OK | W_OK : R_OK, AT_EACCESS) == 0)
            continue;
        if (errno == ENOENT && i)
            sheaf_error_set_with_hint(&db->failure, SHEAF_HINT_OPEN_AS_WRITER,
                                      "%s is missing, and this user cannot make it", path.at);
        else
            sheaf_error_set(&db->failure, "%s: cannot %s: %s", path.at, writes ? "write" : "read",
                            strerror(errno));
    }
    sheaf_buf_free(&path);
    return db->failure.message != NULL;
}

void sheaf_db_fail(database *db, const char *cause)
{
    db = sheaf_db_owner(db);
    if (db->failure.message)
        return;
    int code = sqlite3_errcode(db->sqlite) & 0xFF;
    int system_code = sqlite3_system_errno(db->sqlite);
    if (!cause && (code == SQLITE_READONLY || code == SQLITE_CANTOPEN) && blame_permissions(db))
        return;
    if (cause)
        sheaf_error_set(&db->failure, "%s: %s", db->path, cause);
    else if (db->is_index && (code == SQLITE_CORRUPT || code == SQLITE_NOTADB))
        sheaf_error_set_with_hint(&db->failure, SHEAF_HINT_REBUILD_INDEX,
                                  "%s: the index is damaged: %s", db->path,
                                  sqlite3_errmsg(db->sqlite));
    else if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        sheaf_error_set(&db->failure, "%s: the store is damaged: %s", db->path,
                        sqlite3_errmsg(db->sqlite));
    else if (code == SQLITE_BUSY)
        sheaf_error_set(&db->failure, "%s: another program has kept the store locked for too long",
                        db->path);
    else if ((code == SQLITE_CANTOPEN || code == SQLITE_IOERR) && system_code)
        sheaf_error_set(&db->failure, "%s: %s: %s", db->path, sqlite3_errmsg(db->sqlite),
                        strerror(system_code));
    else
        sheaf_error_set(&db->failure, "%s: %s", db->path, sqlite3_errmsg(db->sqlite));
}

bool sheaf_db_has_failed(database *db)
{
    db = sheaf_db_owner(db);
    if (db->is_cancelled && *db->is_cancelled)
        sheaf_db_fail(db, "the work was cancelled");
    return db->failure.message != NULL;
}

static int on_busy(void *context, int polls)
{
    database *db = context;
    int waited_ms = polls * POLL_MS;
    if (waited_ms >= db->lock_timeout_ms || sheaf_db_has_failed(db))
        return 0;
    if (db->is_writer && waited_ms % NOTICE_MS == FIRST_NOTICE_MS)
        sheaf_warn(db->reporter, "%s: waiting for another writer to finish", db->path);
    sheaf_sleep(POLL_MS / 1000.0);
    return 1;
}

/*
 * Wait, and return true, if a starting writer is rebuilding NAME-shm. A reader without write access
 * cannot do that itself.
 */
static bool awaits_recovery(const database *db, int *polls)
{
    int code = sqlite3_extended_errcode(db->sqlite);
    if ((code != SQLITE_READONLY_RECOVERY && code != SQLITE_READONLY_CANTINIT) ||
        ++*polls > MOST_RECOVERY_POLLS)
        return false;
    sheaf_sleep(POLL_MS / 1000.0);
    return true;
}

static void configure_sqlite(void)
{
    /* Counting its memory makes SQLite take a lock, for all threads, at each allocation. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sheaf_checkpoint_guard_register();
}

void sheaf_db_open(database *db, bool may_create)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, configure_sqlite);
    /* "./" keeps SQLite from taking a name such as ":memory:" or "file:x" for something else. */
    sheaf_buf name = {0};
    if (!db->is_temporary)
        sheaf_buf_format(&name, "%s%s", *db->path == '/' ? "" : "./", db->path);
    /* A reader asks for write access too, for the sake of the WAL, but can do without it. */
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (may_create ? SQLITE_OPEN_CREATE : 0);
    db->lock_timeout_ms = db->is_writer ? WRITER_LOCK_TIMEOUT_MS : READER_LOCK_TIMEOUT_MS;
    if (sqlite3_open_v2(sheaf_buf_text(&name), &db->sqlite, flags, SHEAF_GUARDED_VFS)) {
        sheaf_db_fail(db, NULL);
    } else {
        sqlite3_busy_handler(db->sqlite, on_busy, db);
        /* A reader without write access cannot make NAME-wal and NAME-shm, and needs both. */
        sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_PERSIST_WAL, &(int){1});
    }
    sheaf_buf_free(&name);
}

database sheaf_db_read_only(database *db)
{
    return (database){.owner = sheaf_db_owner(db),
                      .sqlite = db->sqlite,
                      .path = db->path,
                      .reporter = db->reporter,
                      .is_cancelled = db->is_cancelled};
}

bool sheaf_db_refuse_write(database *db)
{
    if (db->owner)
        sheaf_db_fail(db, "a view of the store is read-only");
    return db->owner != NULL;
}

static sqlite3_stmt *prepared(database *db, const char *sql)
{
    bool added;
    uint32_t number = sheaf_table_add(&db->texts, SHEAF_KEY(sql), &added);
    if (added)
        sheaf_vec_push(&db->statements, NULL);
    sqlite3_stmt **statement = &db->statements.at[number - 1];
    for (int polls = 0; !*statement && !db->failure.message;)
        if (sqlite3_prepare_v3(db->sqlite, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL) &&
            !awaits_recovery(db, &polls))
            sheaf_db_fail(db, NULL);
    return *statement;
}

static int bind_value(sqlite3_stmt *statement, int index, const db_value *value)
{
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, index, value->integer);
    case SQLITE_TEXT:
        return sqlite3_bind_text64(statement, index, value->bytes.at, value->bytes.size,
                                   SQLITE_STATIC, SQLITE_UTF8);
    case SQLITE_BLOB:
        return sqlite3_bind_blob64(statement, index, value->bytes.at, value->bytes.size,
                                   SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, index);
    }
}

db_row *sheaf_db_start(database *db, const char *sql, const db_value *values)
{
    database *owner = sheaf_db_owner(db);
    sqlite3_stmt *statement = owner->failure.message ? NULL : prepared(owner, sql);
    if (!statement || (db->owner && !sqlite3_stmt_readonly(statement) && sheaf_db_refuse_write(db)))
        return NULL;
    for (int i = 0; values[i].type; i++)
        if (bind_value(statement, i + 1, &values[i]) != SQLITE_OK)
            sheaf_db_fail(db, NULL);
    return sheaf_db_next(db, statement);
}

db_row *sheaf_db_next(database *db, db_row *row)
{
    int result = sheaf_db_has_failed(db) ? SQLITE_DONE : sqlite3_step(row);
    for (int polls = 0; result == SQLITE_READONLY && awaits_recovery(db, &polls);)
        result = sqlite3_step(row);
    if (result == SQLITE_ROW)
        return row;
    if (result != SQLITE_DONE)
        sheaf_db_fail(db, NULL);
    sheaf_db_done(row);
    return NULL;
}

void sheaf_db_done(db_row *row)
{
    sqlite3_reset(row);
}

int64_t sheaf_db_take_number(db_row *row)
{
    int64_t number = row ? sheaf_db_column(row, 0) : 0;
    sheaf_db_done(row);
    return number;
}

void sheaf_db_script(database *db, const char *sql)
{
    if (sheaf_db_refuse_write(db))
        return;
    for (int polls = 0; !db->failure.message && sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL);)
        if (!awaits_recovery(db, &polls))
            sheaf_db_fail(db, NULL);
}

int64_t sheaf_db_column(db_row *row, int column)
{
    return sqlite3_column_int64(row, column);
}

sheaf_str sheaf_db_column_bytes(db_row *row, int column)
{
    const char *bytes = sqlite3_column_blob(row, column);
    return (sheaf_str){bytes ? bytes : "", (size_t)sqlite3_column_bytes(row, column)};
}

const char *sheaf_db_column_string(db_row *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

const char *sheaf_db_column_text(db_row *row, int column, sheaf_arena *arena)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL
               ? NULL
               : sheaf_arena_copy(arena, sheaf_db_column_bytes(row, column));
}

void sheaf_db_close(database *db)
{
    for (size_t i = 0; i < db->statements.count; i++)
        sqlite3_finalize(db->statements.at[i]);
    sqlite3_close(db->sqlite);
    free(db->path);
    sheaf_error_clear(&db->failure);
    sheaf_table_free(&db->texts);
    sheaf_vec_free(&db->statements);
}
