/* Importing a CSV table, in which each row is one of the hub's own items. */
#include "base/recode.h"
#include "pipeline/import/header.h"
#include "pipeline/import/readers.h"
#include "pipeline/import/row.h"

typedef struct {
    import_run *run;
    sheaf_csv_reader reader;
    import_header header;
    import_row row;
} table;

static sheaf_status add_cell(table *t, import_role role, sheaf_str cell, sheaf_error *error)
{
    if (role.role == IMPORT_ROLE_ID)
        return sheaf_import_row_add(&t->row, role, cell, error);
    sheaf_status status = sheaf_import_row_add(&t->row, role, (sheaf_str){0}, error);
    for (sheaf_str value; !status && sheaf_csv_next_value(&cell, &t->row.values.arena, &value);)
        status = sheaf_import_row_add(&t->row, role, value, error);
    return status;
}

/* Add the cells to `t->row`. This goes on after a faulty cell, so that the row's id is known. */
static sheaf_status read_cells(table *t, sheaf_error *error)
{
    const import_header *header = &t->header;
    size_t count = t->reader.cells.count;
    if (count != header->row_width && count != header->names.count)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the row has %zu cell%s, but the header has %zu",
                          count, sheaf_plural((int64_t)count), header->names.count);
    for (size_t i = 0; i < count; i++)
        if (t->reader.cells.at[i].size && (i >= header->names.count || !header->names.at[i].size))
            return sheaf_fail(error, SHEAF_BAD_INPUT,
                              "cell %zu has a value, but its column has no name", i + 1);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < count && i < header->names.count; i++) {
        for (size_t k = 0; k < header->columns.at[i].count; k++) {
            sheaf_status outcome =
                add_cell(t, header->columns.at[i].roles[k], t->reader.cells.at[i], error);
            status = outcome ? outcome : status;
        }
    }
    return status;
}

/*
 * Warn if the row looks like several rows. A quotation mark that was meant as text can pair up with
 * one in a later row, and the result is still well-formed CSV.
 */
static void warn_of_merged_rows(table *t)
{
    sheaf_str raw = t->reader.raw;
    size_t lines = 1;
    size_t cells = 1;
    for (size_t i = 0; i < raw.size; i++) {
        cells += raw.at[i] == t->reader.separator;
        if (raw.at[i] != '\n')
            continue;
        if (cells != t->header.row_width)
            return;
        cells = 1;
        lines++;
    }
    if (lines == 1 || cells == 1 || cells != t->header.row_width)
        return;
    t->run->source->has_nameless = true;
    sheaf_warn(
        t->run->options.reporter,
        "%s:%ld: quotation marks make one row of %zu lines, though each could be a row; if they should not, double them",
        t->run->input.name, t->run->input.line, lines);
}

static sheaf_status read_rows(table *t, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    while (!status) {
        sheaf_import_row_clear(&t->row);
        status = sheaf_csv_read_row(&t->reader, error);
        if (status && status != SHEAF_BAD_INPUT)
            return status == SHEAF_END ? SHEAF_OK
                                       : sheaf_input_locate_error(&t->run->input, status, error);
        bool is_header = false;
        if (!status &&
            sheaf_import_follow_header(t->run, &t->reader, &t->header, &is_header, error))
            return sheaf_input_locate_error(&t->run->input, SHEAF_BAD_INPUT, error);
        if (is_header)
            continue;
        if (!status)
            warn_of_merged_rows(t);
        if (!status)
            status = read_cells(t, error);
        if (!status)
            status = sheaf_import_row_put(&t->row, error);
        status = sheaf_import_fault(
            t->run, status, (import_faulty_input){sheaf_import_row_id(&t->row), t->reader.raw},
            error);
    }
    return status;
}

sheaf_status sheaf_import_read_csv(import_run *run, sheaf_error *error)
{
    table t = {.run = run};
    sheaf_status status =
        sheaf_recode(&run->input, run->options.encoding, run->options.reporter, error);
    if (!status)
        status = sheaf_import_read_header(run, &t.reader, &t.header, error);
    status = sheaf_input_locate_error(&run->input, status, error);
    if (!status)
        status = sheaf_import_row_open(&t.row, run, error);
    if (!status) {
        run->source->has_nameless |= t.header.may_skip_data;
        status = read_rows(&t, error);
    }
    sheaf_csv_reader_free(&t.reader);
    sheaf_import_header_free(&t.header);
    sheaf_import_row_free(&t.row);
    return status;
}
