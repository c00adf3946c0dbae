#include "pipeline/import/header.h"

#include "base/decompress.h"

#include <strings.h>

enum {
    ROWS_TO_TRY = 30
};

/* The row that would be the header if the file were read with one separator. */
typedef struct {
    char separator;
    size_t row; /* counts from 1; 0 if no row names an id column */
    size_t known, width, named_width;
    bool may_skip_data; /* a row above it is at least as wide */
} candidate;

static void start_reading(sheaf_csv_reader *reader, sheaf_input *input, char separator)
{
    sheaf_csv_reader_free(reader);
    sheaf_input_rewind(input);
    *reader = (sheaf_csv_reader){.window.input = input, .separator = separator};
}

/*
 * Return the separator that Excel's line "sep=X" names, or NUL for any other line. The line may
 * have been quoted, or padded like the other rows.
 */
static char named_separator(sheaf_str line)
{
    line = sheaf_str_from(line, sheaf_str_starts(line, "\""));
    size_t size = strlen("sep=");
    if (line.size <= size || strncasecmp(line.at, "sep=", size) != 0)
        return '\0';
    return (char)(sheaf_str_starts(sheaf_str_from(line, size), "\\t") ? '\t' : line.at[size]);
}

static size_t filled_width(const sheaf_csv_reader *reader)
{
    size_t width = reader->cells.count;
    while (width && !reader->cells.at[width - 1].size)
        width--;
    return width;
}

/* Tell whether the row names an id column, and count the column names that sheaf knows. */
static bool names_id(const import_run *run, const sheaf_csv_reader *reader, size_t *known)
{
    sheaf_arena arena = {0};
    bool has_id = false;
    *known = 0;
    for (size_t i = 0; i < reader->cells.count; i++, sheaf_arena_clear(&arena)) {
        import_column column =
            sheaf_import_column_named(&run->options, reader->cells.at[i], &arena);
        *known += column.count > 0;
        for (size_t k = 0; k < column.count; k++)
            has_id |= column.roles[k].role == IMPORT_ROLE_ID;
    }
    sheaf_arena_free(&arena);
    return has_id;
}

/*
 * Return the number of cells to expect in a data row. An extra empty cell at the end of a row may
 * come from a separator that should have been quoted, so it is accepted only if all of the first
 * rows have it.
 */
static size_t usual_row_width(sheaf_csv_reader *reader, const candidate *c, sheaf_error *error)
{
    size_t width = 0;
    size_t rows = 0;
    for (; rows < ROWS_TO_TRY && !sheaf_csv_read_row(reader, error); rows++) {
        if ((rows && reader->cells.count != width) || filled_width(reader) > c->named_width)
            return c->width;
        width = reader->cells.count;
    }
    return width >= c->named_width && (rows > 1 || width < c->width) ? width : c->width;
}

static candidate try_separator(import_run *run, sheaf_csv_reader *reader, char separator)
{
    sheaf_error ignored = {0};
    candidate c = {.separator = separator};
    start_reading(reader, &run->input, separator);
    size_t widest_above = 0;
    for (size_t row = 1; row <= ROWS_TO_TRY && c.known < 2; row++) {
        sheaf_status status = sheaf_csv_read_row(reader, &ignored);
        if (status && status != SHEAF_BAD_INPUT)
            break;
        size_t width = status ? 1 : filled_width(reader);
        size_t known = 0;
        /* Be strict, since a title or a data row may happen to have a cell that says "id". */
        if (!status && names_id(run, reader, &known) &&
            (known > 1 || (!c.row && width > widest_above)))
            c = (candidate){separator,           row,   known,
                            reader->cells.count, width, widest_above >= width};
        if (!named_separator(reader->raw) && width > widest_above)
            widest_above = width;
    }
    sheaf_error_clear(&ignored);
    return c;
}

static sheaf_status find_header(import_run *run, sheaf_csv_reader *reader, candidate *best,
                                sheaf_error *error)
{
    /* Read the first line whole, by using a separator that text does not contain. */
    start_reading(reader, &run->input, '\x1F');
    sheaf_status status = sheaf_csv_read_row(reader, error);
    if (status == SHEAF_END) {
        run->input.line = 0;
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the file is empty");
    }
    if (status == SHEAF_IO)
        return status;
    long first_line = run->input.line;
    const char named[] = {named_separator(reader->raw), '\0'};
    const char *separators = *named                                           ? named
                             : sheaf_file_ends_in(run->input.name, "tsv tab") ? "\t,;|"
                                                                              : ",;\t|";
    for (; *separators; separators++) {
        candidate c = try_separator(run, reader, *separators);
        if (c.row && (!best->row || c.known > best->known ||
                      (c.known == best->known && c.width > best->width)))
            *best = c;
    }
    run->input.line = first_line;
    return best->row
               ? SHEAF_OK
               : sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_MAP_ID_COLUMN,
                                      "no row near the top names the columns, one of them \"id\"");
}

static sheaf_status take_names(import_run *run, const sheaf_csv_reader *reader,
                               import_header *header, sheaf_error *error)
{
    size_t ids = 0;
    for (size_t i = 0; i < reader->cells.count; i++) {
        sheaf_str name = {sheaf_arena_copy(&header->arena, reader->cells.at[i]),
                          reader->cells.at[i].size};
        import_column column = sheaf_import_column_named(&run->options, name, &header->arena);
        sheaf_vec_push(&header->names, name);
        sheaf_vec_push(&header->columns, column);
        for (size_t k = 0; k < column.count; k++) {
            ids += column.roles[k].role == IMPORT_ROLE_ID;
            header->id_name = column.roles[k].role == IMPORT_ROLE_ID ? name.at : header->id_name;
        }
        if (name.size && column.warning)
            sheaf_import_warn_once(run, name.at, SHEAF_HINT_ASSIGN_COLUMN,
                                   "%s:%ld: the column \"%s\" %s", run->input.name, run->input.line,
                                   name.at, column.warning);
    }
    return ids == 1 ? SHEAF_OK
                    : sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_LEAVE_COLUMN_OUT,
                                           "two columns give the id; leave one out");
}

/* Read from the start of the file through the header, and count the title rows above it. */
static sheaf_status read_through_header(import_run *run, sheaf_csv_reader *reader,
                                        const candidate *header, size_t *titles, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    *titles = 0;
    start_reading(reader, &run->input, header->separator);
    for (size_t row = 1; row <= header->row && (!status || status == SHEAF_BAD_INPUT); row++) {
        status = sheaf_csv_read_row(reader, error);
        *titles += row < header->row && !named_separator(reader->raw);
    }
    return status;
}

sheaf_status sheaf_import_read_header(import_run *run, sheaf_csv_reader *reader,
                                      import_header *header, sheaf_error *error)
{
    candidate found = {0};
    sheaf_status status = find_header(run, reader, &found, error);
    if (status)
        return status;
    size_t titles;
    status = read_through_header(run, reader, &found, &titles, error);
    if (status)
        return status;
    if (titles)
        sheaf_warn(run->options.reporter,
                   "%s:%ld: this is the header, so the %zu row%s above it %s not imported",
                   run->input.name, run->input.line, titles, sheaf_plural((int64_t)titles),
                   titles > 1 ? "are" : "is");
    header->may_skip_data = found.may_skip_data;
    status = take_names(run, reader, header, error);
    if (status)
        return status;
    sheaf_error ignored = {0};
    header->row_width = usual_row_width(reader, &found, &ignored);
    sheaf_error_clear(&ignored);
    return read_through_header(run, reader, &found, &titles, error);
}

static bool is_same_header(const import_header *header, const sheaf_csv_reader *reader)
{
    bool is_same = reader->cells.count == header->names.count && header->names.count > 1;
    for (size_t i = 0; is_same && i < header->names.count; i++)
        is_same = sheaf_str_is_nocase(reader->cells.at[i], header->names.at[i].at);
    return is_same;
}

sheaf_status sheaf_import_follow_header(import_run *run, const sheaf_csv_reader *reader,
                                        import_header *header, bool *is_header, sheaf_error *error)
{
    size_t known = 0;
    *is_header = false;
    for (size_t i = 0; i < reader->cells.count && !*is_header; i++)
        *is_header = sheaf_str_is_nocase(reader->cells.at[i], header->id_name);
    /* "id" is also the language code of Indonesian, so most cells must be column names. */
    *is_header =
        *is_header && names_id(run, reader, &known) &&
        ((known > 1 && 2 * known > filled_width(reader)) || is_same_header(header, reader));
    if (!*is_header)
        return SHEAF_OK;
    header->row_width += reader->cells.count - header->names.count;
    header->names.count = header->columns.count = 0;
    return take_names(run, reader, header, error);
}

void sheaf_import_header_free(import_header *header)
{
    sheaf_arena_free(&header->arena);
    sheaf_vec_free(&header->names);
    sheaf_vec_free(&header->columns);
}
