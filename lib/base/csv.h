/* CSV by RFC 4180, in UTF-8, with cells that a spreadsheet will not take for formulas. */
#ifndef SHEAF_BASE_CSV_H
#define SHEAF_BASE_CSV_H

#include "base/arena.h"
#include "base/window.h"

/* Set the window's input and the separator, and zero the rest. */
typedef struct {
    sheaf_window window;
    char separator;
    SHEAF_VEC(sheaf_str) cells; /* of the latest row: trimmed, and each followed by a NUL */
    sheaf_str raw;              /* that row as it stands in the file */
    size_t taken;
    sheaf_arena arena;
    sheaf_buf cell;
    const char *fault; /* the furthest so far, and its offset in the input */
    size_t fault_at;
} sheaf_csv_reader;

/*
 * Reads the next row that is not blank, and sets the input's line to its first; SHEAF_END at the
 * end. Any kind of line end is read, and inside a cell becomes "\n". After SHEAF_BAD_INPUT, the
 * reading can go on with the next line.
 */
SHEAF_CHECKED sheaf_status sheaf_csv_read_row(sheaf_csv_reader *reader, sheaf_error *error);
void sheaf_csv_reader_free(sheaf_csv_reader *reader);

/*
 * Quotes as needed. A cell that looks like a formula gets an apostrophe, which the reader takes
 * off.
 */
void sheaf_csv_write_cell(sheaf_buf *out, sheaf_str cell);

/*
 * "||" stands between the values in a cell. Within a value, two bars with nothing but backslashes
 * between them get one more.
 */
void sheaf_csv_add_value(sheaf_buf *cell, sheaf_str value);

/* Takes the next value that is not blank off `cell`. It may lie in the arena. */
bool sheaf_csv_next_value(sheaf_str *cell, sheaf_arena *arena, sheaf_str *value);

#endif
