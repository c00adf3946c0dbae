/* A table of the hub's own items, one to a row. */
#include "base/recode.h"
#include "pipeline/import/header.h"
#include "pipeline/import/readers.h"
#include "pipeline/import/row.h"

typedef struct {
    import_job *job;
    sheaf_csv_reader reader;
    import_header header;
    import_row row;
} table;

static sheaf_status add_cell(table *t, import_role role, sheaf_str cell, sheaf_error *error)
{
    if (role.role == IMPORT_ROLE_ID)
        return import_row_add(&t->row, role, cell, error);
    sheaf_status status = import_row_add(&t->row, role, (sheaf_str){0}, error);
    for (sheaf_str value; !status && sheaf_csv_next_value(&cell, &t->row.values.arena, &value);)
        status = import_row_add(&t->row, role, value, error);
    return status;
}

/* Reads every cell even after a fault, so that the row's id is known. */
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

static sheaf_status read_rows(table *t, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    while (!status) {
        import_row_clear(&t->row);
        status = sheaf_csv_read_row(&t->reader, error);
        if (status && status != SHEAF_BAD_INPUT)
            return status == SHEAF_STOP ? SHEAF_OK
                                        : sheaf_input_blame(&t->job->input, status, error);
        if (!status && import_header_is_repeated(&t->header, &t->reader))
            continue;
        if (!status)
            status = read_cells(t, error);
        if (!status)
            status = import_row_put(&t->row, error);
        status = import_fault(t->job, status,
                              (import_remains){import_row_id(&t->row), t->reader.raw}, error);
    }
    return status;
}

sheaf_status import_read_csv(import_job *job, sheaf_error *error)
{
    table t = {.job = job};
    sheaf_status status =
        sheaf_recode(&job->input, job->options.encoding, job->options.reporter, error);
    if (!status)
        status = import_read_header(job, &t.reader, &t.header, error);
    status = sheaf_input_blame(&job->input, status, error);
    if (!status)
        status = import_row_open(&t.row, job, error);
    if (!status)
        status = read_rows(&t, error);
    sheaf_csv_reader_free(&t.reader);
    import_header_free(&t.header);
    import_row_free(&t.row);
    return status;
}
