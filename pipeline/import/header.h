/* Finding the header row of a CSV file, and the separator between its cells. */
#ifndef SHEAF_PIPELINE_IMPORT_HEADER_H
#define SHEAF_PIPELINE_IMPORT_HEADER_H

#include "base/csv.h"
#include "pipeline/import/columns.h"
#include "pipeline/import/run.h"

/* A table's header. It starts zeroed. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_str) names;
    SHEAF_VEC(import_column) columns;
    /*
     * The number of cells in a data row. It differs from the number of names if only the rows, or
     * only the header, end in a separator.
     */
    size_t row_width;
    const char *id_name; /* the name of the column that gives the id */
    bool may_skip_data;  /* a row above the header is at least as wide, so it may be data */
} import_header;

/*
 * Find and read the header of `run->input`. `reader` must be zeroed, and is left at the first row
 * after the header. The caller frees both in any case, and adds the file and line to any error.
 */
SHEAF_CHECKED sheaf_status sheaf_import_read_header(import_run *run, sheaf_csv_reader *reader,
                                                    import_header *header, sheaf_error *error);

/*
 * Check whether the reader's current row is another header, as happens where files have been
 * concatenated. If so, set `*is_header`, and replace `header` with it for the rows that follow.
 */
SHEAF_CHECKED sheaf_status sheaf_import_follow_header(import_run *run,
                                                      const sheaf_csv_reader *reader,
                                                      import_header *header, bool *is_header,
                                                      sheaf_error *error);

void sheaf_import_header_free(import_header *header);

#endif
