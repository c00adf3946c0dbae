/*
 * Prepared statements over one SQLite connection. Private to lib/store, lib/index and lib/sparql.
 *
 * The first failure sticks: later statements do nothing and find no rows, until it is cleared.
 */
#ifndef SHEAF_STORE_FILE_DB_H
#define SHEAF_STORE_FILE_DB_H

#include "base/table.h"

#include <sqlite3.h>
#include <stdatomic.h>

typedef struct database {
    struct database *owner; /* NULL unless this comes from sheaf_db_read_only() */
    sqlite3 *sqlite;
    char *path;
    const sheaf_reporter *reporter;
    bool is_writer;
    bool is_temporary;   /* if so, `path` is only for messages */
    bool is_index;       /* if so, damage loses nothing, since an index can be rebuilt */
    int lock_timeout_ms; /* how long to wait for a lock; sheaf_db_open() sets a default */
    const atomic_bool *is_cancelled; /* may be NULL; once it is set, every statement fails */
    sheaf_error failure;
    sheaf_table texts; /* numbers each SQL text by its address, to find its statement */
    SHEAF_VEC(sqlite3_stmt *) statements;
} database;

typedef sqlite3_stmt db_row;

typedef struct {
    int type;
    int64_t integer;
    sheaf_str bytes; /* borrowed until the statement is done */
} db_value;

db_value sheaf_db_int(int64_t integer);
db_value sheaf_db_id(int64_t id);         /* binds 0 as NULL */
db_value sheaf_db_text(const char *text); /* binds NULL as NULL */
db_value sheaf_db_str(sheaf_str text);    /* binds an empty text as NULL */
db_value sheaf_db_blob(sheaf_str bytes);  /* binds no bytes as NULL */

/* The macros below take SQL, which must be a string constant, and then the values to bind. */
#define DB_ARGS(sql, ...) (sql), ((const db_value[]){__VA_ARGS__})

/*
 * Run a query and return its first row, or NULL. Finish with sheaf_db_done(), unless
 * sheaf_db_next() has returned NULL.
 */
#define db_select(db, ...) sheaf_db_start((db), DB_ARGS(__VA_ARGS__, {0}))

#define DB_EACH(row, db, ...)                                                                      \
    for (db_row * (row) = db_select((db), __VA_ARGS__); (row); (row) = sheaf_db_next((db), (row)))

#define db_run(db, ...) sheaf_db_done(db_select((db), __VA_ARGS__))

/* Run a query and return the first column of its first row, or 0 if there is no row. */
#define db_number(db, ...) sheaf_db_take_number(db_select((db), __VA_ARGS__))

/* One INSERT of this many rows costs half as much as an INSERT for each row. */
#define DB_ROWS_AT_ONCE 64
#define DB_FOUR(row) row ", " row ", " row ", " row
#define DB_MANY(row) DB_FOUR(DB_FOUR(DB_FOUR(row)))

db_row *sheaf_db_start(database *db, const char *sql, const db_value *values);
db_row *sheaf_db_next(database *db, db_row *row);
void sheaf_db_done(db_row *row);
int64_t sheaf_db_take_number(db_row *row);

/* Run a script of several statements, without keeping them prepared. */
void sheaf_db_script(database *db, const char *sql);

int64_t sheaf_db_column(db_row *row, int column);

/* Return a column's bytes. They are valid until the row moves on. */
sheaf_str sheaf_db_column_bytes(db_row *row, int column);

/* Return a column's text, or "" for NULL. It is valid until the row moves on. */
const char *sheaf_db_column_string(db_row *row, int column);

/* Copy a column's text into the arena. Returns NULL for NULL. */
const char *sheaf_db_column_text(db_row *row, int column, sheaf_arena *arena);

/* Record a failure, unless there is one already. If `cause` is NULL, SQLite's error is used. */
void sheaf_db_fail(database *db, const char *cause);

/* Record a failure if the work has been cancelled. Tell whether there is any failure. */
bool sheaf_db_has_failed(database *db);

/*
 * Return a handle that reads through `db` and fails if it is asked to write. Its failures are
 * recorded in `db`. It owns nothing, so it is not closed.
 */
database sheaf_db_read_only(database *db);

/* Return the handle that owns the connection, its statements and its failure. */
static inline database *sheaf_db_owner(database *db)
{
    return db->owner ? db->owner : db;
}

/* Fail if this is a read-only handle. Returns whether it is. */
bool sheaf_db_refuse_write(database *db);

/* Open `db->path`, or a temporary database. Call sheaf_db_close() even after a failure. */
void sheaf_db_open(database *db, bool may_create);
void sheaf_db_close(database *db);

/* wal.c */

/* Have a database other than the store checkpointed after its commits. */
void sheaf_db_checkpoint_after_commits(database *db);

/*
 * Rewrite an idle database and empty its WAL, so that nothing deleted stays in either file. This
 * waits for other connections.
 */
void sheaf_db_scrub(database *db);

#endif
