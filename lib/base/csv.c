#include "base/csv.h"

#include "base/limits.h"
#include "base/utf8.h"

/* Apostrophes in front count too, so that "'=1" and "=1" stay apart. */
static bool looks_like_formula(sheaf_str cell)
{
    while (cell.size && cell.at[0] == '\'')
        cell = sheaf_str_from(cell, 1);
    cell = sheaf_str_trim(cell);
    return cell.size && sheaf_one_of(cell.at[0], "=+-@");
}

void sheaf_csv_write_cell(sheaf_buf *out, sheaf_str cell)
{
    bool quoted = false;
    for (size_t i = 0; i < cell.size && !quoted; i++)
        quoted = sheaf_one_of(cell.at[i], ",;\"\r\n\t");
    sheaf_buf_put(out, quoted ? "\"" : "");
    sheaf_buf_put(out, looks_like_formula(cell) ? "'" : "");
    for (size_t i = 0; i < cell.size; i++) {
        if (cell.at[i] == '"')
            sheaf_buf_char(out, '"');
        sheaf_buf_char(out, cell.at[i]);
    }
    sheaf_buf_put(out, quoted ? "\"" : "");
}

/* The next byte, or EOF at the end and after a failure. */
static int peek(sheaf_csv_reader *r, sheaf_error *error)
{
    if (!r->status && r->chunk_used == r->chunk_size) {
        bool is_first = r->input->offset == 0;
        r->chunk_size = sizeof r->chunk;
        r->status = sheaf_input_read(r->input, r->chunk, &r->chunk_size, error);
        r->chunk_used =
            is_first && r->chunk_size >= 3 && memcmp(r->chunk, SHEAF_UTF8_BOM, 3) == 0 ? 3 : 0;
    }
    return r->status || r->chunk_used == r->chunk_size ? EOF
                                                       : (unsigned char)r->chunk[r->chunk_used];
}

static int take(sheaf_csv_reader *r, sheaf_error *error)
{
    int c = peek(r, error);
    if (c == EOF)
        return c;
    r->chunk_used++;
    if (++r->row_bytes > SHEAF_MAX_RECORD_BYTES)
        r->status = sheaf_fail(error, SHEAF_LIMIT, "a row is past the limit of %d MiB",
                               SHEAF_MAX_RECORD_MIB);
    if (c != '\r' && c != '\n')
        return c;
    if (c == '\r' && peek(r, error) == '\n')
        r->chunk_used++;
    r->lines++;
    return '\n';
}

static int skip_blanks(sheaf_csv_reader *r, sheaf_error *error)
{
    int c = take(r, error);
    while (c == ' ' || c == '\t')
        c = take(r, error);
    return c;
}

static bool ends_cell(int c)
{
    return c == ',' || c == '\n' || c == EOF;
}

/* Reads on from an opening quote, and returns what ends the cell. */
static int read_quoted(sheaf_csv_reader *r, sheaf_error *error)
{
    int c = take(r, error);
    for (; c != EOF && (c != '"' || peek(r, error) == '"'); c = take(r, error))
        sheaf_buf_char(&r->cell, (char)(c == '"' ? take(r, error) : c));
    const char *fault = c == EOF ? "a quotation mark is never closed" : NULL;
    c = skip_blanks(r, error);
    if (!ends_cell(c))
        fault =
            "text follows a closing quotation mark; cells are separated by commas, and a quotation mark inside one is doubled";
    if (fault && !r->status)
        r->status =
            sheaf_fail(error, SHEAF_BAD_INPUT, "in cell %zu, %s", r->cells.count + 1, fault);
    return r->status ? EOF : c;
}

/* Adds a cell to the row, and returns what ended it. */
static int read_cell(sheaf_csv_reader *r, sheaf_error *error)
{
    sheaf_buf_clear(&r->cell);
    int c = skip_blanks(r, error);
    if (c == '"')
        c = read_quoted(r, error);
    for (; !ends_cell(c); c = take(r, error))
        sheaf_buf_char(&r->cell, (char)c);
    sheaf_str cell = sheaf_str_trim(sheaf_buf_str(&r->cell));
    if (cell.size && cell.at[0] == '\'' && looks_like_formula(cell))
        cell = sheaf_str_from(cell, 1);
    sheaf_vec_push(&r->cells, (sheaf_str){sheaf_arena_copy(&r->arena, cell), cell.size});
    return c;
}

sheaf_status sheaf_csv_read_row(sheaf_csv_reader *reader, sheaf_error *error)
{
    while (peek(reader, error) != EOF) {
        sheaf_arena_clear(&reader->arena);
        reader->cells.count = reader->row_bytes = 0;
        reader->input->line = reader->lines + 1;
        while (read_cell(reader, error) == ',')
            continue;
        for (size_t i = 0; i < reader->cells.count; i++)
            if (reader->cells.at[i].size)
                return reader->status;
    }
    reader->cells.count = 0;
    return reader->status;
}

void sheaf_csv_reader_free(sheaf_csv_reader *reader)
{
    sheaf_vec_free(&reader->cells);
    sheaf_arena_free(&reader->arena);
    sheaf_buf_free(&reader->cell);
}
