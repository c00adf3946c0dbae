/* CSV by RFC 4180, in UTF-8, with cells that a spreadsheet will not take for formulas. */
#ifndef SHEAF_BASE_CSV_H
#define SHEAF_BASE_CSV_H

#include "base/arena.h"
#include "base/input.h"

/* Between the values in one cell. */
#define SHEAF_CSV_SEPARATOR "||"

/* Set `input` and zero the rest. */
typedef struct {
    sheaf_input *input;
    SHEAF_VEC(sheaf_str) cells; /* of the latest row: trimmed, and each followed by a NUL */
    sheaf_arena arena;
    sheaf_buf cell;
    long lines; /* line ends passed */
    size_t row_bytes;
    size_t chunk_size, chunk_used;
    sheaf_status status;
    char chunk[1 << 16];
} sheaf_csv_reader;

/*
 * Reads the next row that is not blank, and sets the input's line to its first. At the end of the
 * file there are no cells. Any kind of line end is read, and inside a cell becomes "\n".
 */
SHEAF_CHECKED sheaf_status sheaf_csv_read_row(sheaf_csv_reader *reader, sheaf_error *error);
void sheaf_csv_reader_free(sheaf_csv_reader *reader);

/* Quotes as needed. A cell that looks like a formula gets an apostrophe, which the reader takes
 * off. */
void sheaf_csv_write_cell(sheaf_buf *out, sheaf_str cell);

#endif
