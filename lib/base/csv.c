#include "base/csv.h"

#include "base/utf8.h"

#define DOS_END_OF_FILE "\x1A"

/* Leading apostrophes are skipped, so that "'=1" is escaped too and is not read back as "=1". */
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

/*
 * Count the backslashes between a bar at `at` and the next bar. Returns -1 if there is no such pair
 * of bars, or if anything else lies between them.
 */
static int64_t gap_between_bars(sheaf_str value, size_t at)
{
    size_t end = at + 1;
    while (value.at[at] == '|' && end < value.size && value.at[end] == '\\')
        end++;
    return value.at[at] == '|' && end < value.size && value.at[end] == '|' ? (int64_t)(end - at - 1)
                                                                           : -1;
}

void sheaf_csv_add_value(sheaf_buf *cell, sheaf_str value)
{
    value = sheaf_utf8_trim(value);
    if (!value.size)
        return;
    /* Values are trimmed when read, so a space can keep a lone bar away from the separator. */
    if (cell->size)
        sheaf_buf_put(cell, cell->at[cell->size - 1] == '|' || *value.at == '|' ? " || " : "||");
    for (size_t i = 0; i < value.size; i++) {
        sheaf_buf_char(cell, value.at[i]);
        if (gap_between_bars(value, i) >= 0)
            sheaf_buf_char(cell, '\\');
    }
}

bool sheaf_csv_next_value(sheaf_str *cell, sheaf_arena *arena, sheaf_str *value)
{
    do {
        if (!sheaf_str_split(cell, "||", value))
            return false;
        *value = sheaf_utf8_trim(*value);
    } while (!value->size);
    if (!memchr(value->at, '|', value->size))
        return true;
    char *plain = sheaf_arena_alloc(arena, value->size);
    size_t size = 0;
    for (size_t i = 0; i < value->size; i++) {
        plain[size++] = value->at[i];
        i += gap_between_bars(*value, i) > 0;
    }
    *value = (sheaf_str){plain, size};
    return true;
}

static bool ends_cell(const sheaf_csv_reader *r, int c)
{
    return c == r->separator || c == '\n' || c == '\r' || c == EOF;
}

static size_t skip_blanks(sheaf_csv_reader *r, size_t at)
{
    for (int c; c = sheaf_window_at(&r->window, at), (c == ' ' || c == '\t') && c != r->separator;)
        at++;
    return at;
}

/*
 * Read a quoted cell, from its opening quotation mark to the separator or line end. Returns a
 * description of the syntax error, or NULL.
 */
static const char *read_quoted(sheaf_csv_reader *r, size_t *at)
{
    sheaf_window *window = &r->window;
    sheaf_buf_clear(&r->cell);
    for (int c;
         (c = sheaf_window_at(window, ++*at)) != '"' || sheaf_window_at(window, ++*at) == '"';) {
        if (c == EOF)
            return "a quotation mark is never closed";
        /*
         * An earlier row was inside quotes here too and failed, so this row would fail in the same
         * way.
         */
        if ((c == '\n' || c == '\r') && sheaf_window_position(window, *at) < r->fault_at)
            return r->fault;
        *at += c == '\r' && sheaf_window_at(window, *at + 1) == '\n';
        sheaf_buf_char(&r->cell, (char)(c == '\r' ? '\n' : c));
    }
    *at = skip_blanks(r, *at);
    return ends_cell(r, sheaf_window_at(window, *at))
               ? NULL
               : "text follows a closing quotation mark; a quotation mark inside a cell must be doubled";
}

/*
 * Add the next cell to the row, and move `at` to the separator or line end. Returns a description
 * of the syntax error, or NULL.
 */
static const char *read_cell(sheaf_csv_reader *r, size_t *at)
{
    size_t start = *at = skip_blanks(r, *at);
    bool is_quoted = sheaf_window_at(&r->window, start) == '"';
    const char *fault = is_quoted ? read_quoted(r, at) : NULL;
    /*
     * Most programs do not quote tab-separated cells, so there a leading quotation mark may be
     * plain text.
     */
    if (fault && r->separator != '\t')
        return fault;
    sheaf_str cell = sheaf_buf_str(&r->cell);
    if (fault || !is_quoted) {
        for (*at = start; !ends_cell(r, sheaf_window_at(&r->window, *at));)
            ++*at;
        cell = sheaf_window_slice(&r->window, start, *at);
    }
    cell = sheaf_utf8_trim(cell);
    if (cell.size && cell.at[0] == '\'' && looks_like_formula(cell))
        cell = sheaf_str_from(cell, 1);
    sheaf_vec_push(&r->cells, (sheaf_str){sheaf_arena_copy(&r->arena, cell), cell.size});
    return NULL;
}

static bool is_blank(const sheaf_csv_reader *r)
{
    for (size_t i = 0; i < r->cells.count; i++)
        if (r->cells.at[i].size && !sheaf_str_is(r->cells.at[i], DOS_END_OF_FILE))
            return false;
    return true;
}

sheaf_status sheaf_csv_read_row(sheaf_csv_reader *reader, sheaf_error *error)
{
    sheaf_window *window = &reader->window;
    for (;;) {
        sheaf_window_advance(window, reader->taken);
        sheaf_arena_clear(&reader->arena);
        reader->cells.count = 0;
        size_t end = 0;
        const char *fault;
        while (!(fault = read_cell(reader, &end)) &&
               sheaf_window_at(window, end) == reader->separator)
            end++;
        sheaf_status status = sheaf_window_check(
            window, fault ? "a row, in which a quotation mark is still open," : "a row", end,
            error);
        if (fault && sheaf_window_position(window, end) > reader->fault_at) {
            reader->fault = fault;
            reader->fault_at = sheaf_window_position(window, end);
        }
        if (fault)
            end = sheaf_window_line_end(window, 0);
        reader->taken = end + (sheaf_window_at(window, end) != EOF);
        reader->raw = sheaf_window_slice(window, 0, end);
        if (!status && fault)
            return sheaf_fail(error, SHEAF_BAD_INPUT, "in cell %zu, %s", reader->cells.count + 1,
                              fault);
        if (status || !is_blank(reader))
            return status;
        if (!reader->taken)
            return SHEAF_END;
    }
}

void sheaf_csv_reader_free(sheaf_csv_reader *reader)
{
    sheaf_window_free(&reader->window);
    sheaf_vec_free(&reader->cells);
    sheaf_arena_free(&reader->arena);
    sheaf_buf_free(&reader->cell);
}
