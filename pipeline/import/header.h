/* Finding a table's header, and with it the separator. */
#ifndef SHEAF_PIPELINE_IMPORT_HEADER_H
#define SHEAF_PIPELINE_IMPORT_HEADER_H

#include "base/csv.h"
#include "pipeline/import/columns.h"
#include "pipeline/import/run.h"

/* Starts zeroed. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_str) names;
    SHEAF_VEC(import_column) columns;
    size_t row_width; /* differs where only the rows, or only the header, end in a separator */
    const char *id_name;
    bool may_skip_data; /* a row above it is as wide */
} import_header;

/* Sets up the zeroed reader, and leaves it after the header. Messages have no place yet. */
SHEAF_CHECKED sheaf_status sheaf_import_read_header(import_run *run, sheaf_csv_reader *reader,
                                                    import_header *header, sheaf_error *error);

/*
 * If the reader's row is a header, as in files that have been joined, takes it for the rows after
 * it.
 */
SHEAF_CHECKED sheaf_status sheaf_import_follow_header(import_run *run,
                                                      const sheaf_csv_reader *reader,
                                                      import_header *header, bool *is_header,
                                                      sheaf_error *error);

void sheaf_import_header_free(import_header *header);

#endif
