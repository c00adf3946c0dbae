/* From the values in a row of CSV or an object of JSON to an item. */
#ifndef SHEAF_PIPELINE_IMPORT_ROW_H
#define SHEAF_PIPELINE_IMPORT_ROW_H

#include "pipeline/import/columns.h"
#include "pipeline/import/entry.h"

/* Set up by sheaf_import_row_open(). */
typedef struct {
    import_run *run;
    sheaf_row values;
    bool deleted;
    unsigned roles;                 /* a bit for each that the row has a column of */
    SHEAF_VEC(unsigned char) ranks; /* by field */
    sheaf_dc in_order;
    import_entry entry;
    bool may_be_mirrored;
} import_row;

/* Opens the intake too. Free the row in any case. */
SHEAF_CHECKED sheaf_status sheaf_import_row_open(import_row *row, import_run *run,
                                                 sheaf_error *error);

void sheaf_import_row_clear(import_row *row);

/* An empty value only says that the row has the column. */
SHEAF_CHECKED sheaf_status sheaf_import_row_add(import_row *row, import_role role, sheaf_str value,
                                                sheaf_error *error);

/* As sheaf_import_put(). */
SHEAF_CHECKED sheaf_status sheaf_import_row_put(import_row *row, sheaf_error *error);

/* The row's id, if it has one; else NULL. */
const char *sheaf_import_row_id(const import_row *row);

/* Give the row's entry its sets, parents and files. sheaf_import_row_put() does that by itself. */
SHEAF_CHECKED sheaf_status sheaf_import_row_relate(import_row *row, sheaf_error *error);

void sheaf_import_row_free(import_row *row);

#endif
