/*
 * Puts standard input into a new SQLite file, with the store's page size, journal and durability,
 * and prints the number of rows. With "members" each line is an IRI, for a table with no index.
 * With "text" it is fifteen tab-separated fields, for FTS5.
 */
#include <sqlite3.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    sqlite3 *db;
    sqlite3_stmt *insert;
    if (argc != 3 || sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) ||
        sqlite3_open_v2(argv[2], &db,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, NULL))
        return 1;
    bool is_text = strcmp(argv[1], "text") == 0;
    if (sqlite3_exec(
            db,
            "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA cache_size = -16384; BEGIN",
            NULL, NULL, NULL) ||
        sqlite3_exec(
            db,
            is_text
                ? "CREATE VIRTUAL TABLE t USING fts5 (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o)"
                : "CREATE TABLE t (position INTEGER PRIMARY KEY, list INTEGER, iri TEXT)",
            NULL, NULL, NULL) ||
        sqlite3_prepare_v2(
            db,
            is_text ? "INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
                    : "INSERT INTO t VALUES (NULL, 1, ?)",
            -1, &insert, NULL))
        return 1;
    long rows = 0;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, stdin) > 0;) {
        char *rest = line;
        for (int i = 1; i <= sqlite3_bind_parameter_count(insert); i++)
            sqlite3_bind_text(insert, i, strsep(&rest, "\t\n"), -1, SQLITE_STATIC);
        rows += sqlite3_step(insert) == SQLITE_DONE;
        sqlite3_reset(insert);
    }
    free(line);
    sqlite3_finalize(insert);
    printf("%ld\n", rows);
    return sqlite3_exec(db, "COMMIT", NULL, NULL, NULL) || sqlite3_close(db);
}
