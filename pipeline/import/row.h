/* Turning the values in a CSV row or a JSON object into an item. */
#ifndef SHEAF_PIPELINE_IMPORT_ROW_H
#define SHEAF_PIPELINE_IMPORT_ROW_H

#include "pipeline/import/columns.h"
#include "pipeline/import/entry.h"

/* One row's values. sheaf_import_row_open() sets it up, and it is reused for each row. */
typedef struct {
    import_run *run;
    sheaf_row values;
    bool deleted;
    unsigned roles;                 /* bit N is set if the row has a column with role N */
    SHEAF_VEC(unsigned char) ranks; /* the sort key of each field in `values.dc` */
    sheaf_dc in_order;              /* the same fields, sorted by element */
    import_entry entry;
    bool may_be_mirrored; /* the store has a mirror, so an id may name a mirrored item */
} import_row;

/* Set up `row`, and open the source for the hub's own items. Free the row even if this fails. */
SHEAF_CHECKED sheaf_status sheaf_import_row_open(import_row *row, import_run *run,
                                                 sheaf_error *error);

void sheaf_import_row_clear(import_row *row);

/* Add a copy of a value to the row. An empty value only records that the row has the column. */
SHEAF_CHECKED sheaf_status sheaf_import_row_add(import_row *row, import_role role, sheaf_str value,
                                                sheaf_error *error);

/* Store the row's item. Failures are as for sheaf_import_put(). */
SHEAF_CHECKED sheaf_status sheaf_import_row_put(import_row *row, sheaf_error *error);

/* Return the row's id, or NULL if it has none. The string lives until the row is cleared. */
const char *sheaf_import_row_id(const import_row *row);

/* Copy the row's sets, parents and files to its entry. sheaf_import_row_put() calls this itself. */
SHEAF_CHECKED sheaf_status sheaf_import_row_relate(import_row *row, sheaf_error *error);

void sheaf_import_row_free(import_row *row);

#endif
