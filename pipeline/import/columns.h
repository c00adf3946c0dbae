/* Working out what a CSV column or a JSON key holds, from its name. */
#ifndef SHEAF_PIPELINE_IMPORT_COLUMNS_H
#define SHEAF_PIPELINE_IMPORT_COLUMNS_H

#include "hub/row.h"
#include "pipeline/import/import.h"

/*
 * A role is what a column's values are used for. Roles below these are the indexes of the Dublin
 * Core elements.
 */
enum {
    /* Add a sheaf_relation to get the role of a set, parent or file column. */
    IMPORT_ROLE_RELATION = SHEAF_DC_ELEMENT_COUNT,
    IMPORT_ROLE_ID = IMPORT_ROLE_RELATION + SHEAF_ROW_RELATIONS,
};

typedef struct {
    int role;
    bool is_qualified;    /* a refinement, whose values go after the element's plain values */
    const char *language; /* may be NULL */
} import_role;

/* The roles of one column. A column with no role is not imported. */
typedef struct {
    const import_role *roles; /* several, if several aliases name the column */
    size_t count;
    /*
     * Why the column has no role, worded to follow its name in a message. NULL if it has a role, or
     * if the user asked to leave it out.
     */
    const char *warning;
} import_column;

/*
 * Work out the roles of the column with this name, and set `was_used` in each alias that matches
 * it. The roles are allocated in `arena`.
 */
import_column sheaf_import_column_named(const sheaf_import_options *options, sheaf_str name,
                                        sheaf_arena *arena);

/* Return the usual column name for a role, such as "title" or "id". The string is static. */
const char *sheaf_import_role_name(int role);

#endif
