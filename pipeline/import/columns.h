/* What the name of a column of CSV, or a key in JSON, means. */
#ifndef SHEAF_PIPELINE_IMPORT_COLUMNS_H
#define SHEAF_PIPELINE_IMPORT_COLUMNS_H

#include "hub/row.h"
#include "pipeline/import/import.h"

/* Below these, a role is the index of a Dublin Core element. */
enum {
    IMPORT_ROLE_RELATION = SHEAF_DC_ELEMENT_COUNT, /* plus a sheaf_relation */
    IMPORT_ROLE_ID = IMPORT_ROLE_RELATION + SHEAF_ROW_RELATIONS,
};

typedef struct {
    int role;
    bool is_qualified;    /* then its values come after the element's others */
    const char *language; /* may be NULL */
} import_role;

typedef struct {
    const import_role *roles; /* several, if it is mapped more than once */
    size_t count;
    const char *warning; /* why it has none, to follow its name; NULL if the user has said so */
} import_column;

import_column sheaf_import_column_named(const sheaf_import_options *options, sheaf_str name,
                                        sheaf_arena *arena);

const char *sheaf_import_role_name(int role);

#endif
