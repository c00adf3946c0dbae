/*
 * The members that a table's rows give their items. A row names its own files and its parents, and
 * a parent may come later, so this is settled after every row has been stored.
 */
#ifndef SHEAF_PIPELINE_FAMILY_H
#define SHEAF_PIPELINE_FAMILY_H

#include "base/input.h"
#include "pipeline/tally.h"

typedef struct {
    int64_t item;
    long line;
    const char *files, *parents; /* each value followed by a NUL, and then another NUL */
} sheaf_family_row;

/* Set the first group of fields, and zero the rest. */
typedef struct {
    sheaf_store *store;
    sheaf_input *input;          /* its line is set to that of a row at fault */
    bool has_files, has_parents; /* a table without the column leaves those members alone */

    sheaf_arena arena;
    sheaf_table items; /* numbers the rows' items as the rows are numbered */
    SHEAF_VEC(sheaf_family_row) rows;
} sheaf_family;

/* The line of the earlier row for the same item, or 0 when the row was added. */
long sheaf_family_add(sheaf_family *family, int64_t item, sheaf_str files, sheaf_str parents);

/* Gives each item its files and then its children. An unknown parent or a cycle is a failure. */
SHEAF_CHECKED sheaf_status sheaf_family_settle(sheaf_family *family, sheaf_error *error);

void sheaf_family_free(sheaf_family *family);

#endif
