#include "store/db.h"

#include <stdlib.h>

db_value db_int(int64_t integer)
{
    return (db_value){.type = SQLITE_INTEGER, .integer = integer};
}

db_value db_id(int64_t id)
{
    return (db_value){.type = id ? SQLITE_INTEGER : SQLITE_NULL, .integer = id};
}

db_value db_text(const char *text)
{
    return text ? (db_value){.type = SQLITE_TEXT, .bytes = sheaf_str_of(text)}
                : (db_value){.type = SQLITE_NULL};
}

db_value db_blob(sheaf_str bytes)
{
    return (db_value){.type = bytes.size ? SQLITE_BLOB : SQLITE_NULL, .bytes = bytes};
}

void db_fail(database *db, const char *cause)
{
    if (db->failure.message)
        return;
    int code = sqlite3_errcode(db->sqlite) & 0xFF;
    int system_code = sqlite3_system_errno(db->sqlite);
    if (cause)
        sheaf_error_set(&db->failure, "%s: %s", db->path, cause);
    else if (code == SQLITE_BUSY)
        sheaf_error_set(&db->failure, "%s: another program has kept the store locked for too long",
                        db->path);
    else if ((code == SQLITE_CANTOPEN || code == SQLITE_IOERR) && system_code)
        sheaf_error_set(&db->failure, "%s: %s: %s", db->path, sqlite3_errmsg(db->sqlite),
                        strerror(system_code));
    else
        sheaf_error_set(&db->failure, "%s: %s", db->path, sqlite3_errmsg(db->sqlite));
}

static sqlite3_stmt *prepared(database *db, const char *sql)
{
    bool added;
    uint32_t number = sheaf_table_add(&db->texts, SHEAF_KEY(sql), &added);
    if (added)
        sheaf_vec_push(&db->statements, NULL);
    sqlite3_stmt **statement = &db->statements.at[number - 1];
    if (!*statement &&
        sqlite3_prepare_v3(db->sqlite, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL))
        db_fail(db, NULL);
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

db_row *db_start(database *db, const char *sql, const db_value *values)
{
    sqlite3_stmt *statement = db->failure.message ? NULL : prepared(db, sql);
    if (!statement)
        return NULL;
    for (int i = 0; values[i].type; i++)
        if (bind_value(statement, i + 1, &values[i]) != SQLITE_OK)
            db_fail(db, NULL);
    return db_next(db, statement);
}

db_row *db_next(database *db, db_row *row)
{
    int result = db->failure.message ? SQLITE_DONE : sqlite3_step(row);
    if (result == SQLITE_ROW)
        return row;
    if (result != SQLITE_DONE)
        db_fail(db, NULL);
    db_done(row);
    return NULL;
}

void db_done(db_row *row)
{
    sqlite3_reset(row);
}

int64_t db_take_number(db_row *row)
{
    int64_t number = row ? db_column(row, 0) : 0;
    db_done(row);
    return number;
}

void db_script(database *db, const char *sql)
{
    if (!db->failure.message && sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL) != SQLITE_OK)
        db_fail(db, NULL);
}

int64_t db_column(db_row *row, int column)
{
    return sqlite3_column_int64(row, column);
}

sheaf_str db_column_bytes(db_row *row, int column)
{
    const char *bytes = sqlite3_column_blob(row, column);
    return (sheaf_str){bytes ? bytes : "", (size_t)sqlite3_column_bytes(row, column)};
}

const char *db_column_text(db_row *row, int column, sheaf_arena *arena)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL
               ? NULL
               : sheaf_arena_copy(arena, db_column_bytes(row, column));
}

void db_close(database *db)
{
    for (size_t i = 0; i < db->statements.count; i++)
        sqlite3_finalize(db->statements.at[i]);
    sqlite3_close(db->sqlite);
    free(db->path);
    sheaf_error_clear(&db->failure);
    sheaf_table_free(&db->texts);
    sheaf_block_free(db->statements.at, db->statements.capacity * sizeof(sqlite3_stmt *));
}
