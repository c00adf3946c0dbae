/* Reading and writing CSV (RFC 4180) in UTF-8, with cells that no spreadsheet runs as formulas. */
#ifndef SHEAF_BASE_CSV_H
#define SHEAF_BASE_CSV_H

#include "base/arena.h"
#include "base/window.h"

/* Before use, set `window.input` and `separator`, and zero the rest. */
typedef struct {
    sheaf_window window;
    char separator;
    SHEAF_VEC(sheaf_str) cells; /* the latest row, trimmed; each cell is followed by a NUL */
    sheaf_str raw;              /* the latest row as it appears in the file */
    size_t taken;
    sheaf_arena arena;
    sheaf_buf cell;
    const char *fault; /* the syntax error found furthest into the input, and its offset */
    size_t fault_at;
} sheaf_csv_reader;

/*
 * Read the next row that is not blank into `cells` and `raw`, which are valid until the next call.
 * Set the input's line to the row's first line. Returns SHEAF_END when no row is left.
 *
 * CR, LF and CRLF all end a line, and become "\n" inside a cell. After SHEAF_BAD_INPUT, the caller
 * may go on reading from the next line.
 */
SHEAF_CHECKED sheaf_status sheaf_csv_read_row(sheaf_csv_reader *reader, sheaf_error *error);

void sheaf_csv_reader_free(sheaf_csv_reader *reader);

/*
 * Append a cell, quoted if necessary. A cell that looks like a formula gets a leading apostrophe,
 * which the reader removes.
 */
void sheaf_csv_write_cell(sheaf_buf *out, sheaf_str cell);

/*
 * Append a value to a multi-valued cell, where "||" separates the values. Inside a value, two bars
 * with nothing or only backslashes between them are escaped with an extra backslash.
 */
void sheaf_csv_add_value(sheaf_buf *cell, sheaf_str value);

/*
 * Take the next value that is not blank from the front of a multi-valued cell, and unescape it.
 * `value` points into the cell or into `arena`. Returns false if no value is left.
 */
bool sheaf_csv_next_value(sheaf_str *cell, sheaf_arena *arena, sheaf_str *value);

#endif
