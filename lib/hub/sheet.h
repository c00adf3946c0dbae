/* The columns of a CSV export: the fixed ones, then those that values with a language need. */
#ifndef SHEAF_HUB_SHEET_H
#define SHEAF_HUB_SHEET_H

#include "hub/row.h"

/* The columns of one export. Start it zeroed. */
typedef struct {
    sheaf_arena arena;
    sheaf_texts extra[SHEAF_DC_ELEMENT_COUNT]; /* for each further column, its language or NULL */
    /* For each field of the row at hand, a number for its element and column, or 0. */
    SHEAF_VEC(size_t) columns;
    sheaf_buf cell;
} sheaf_sheet;

/* Add the columns that an item needs to keep each element's values in their order. */
void sheaf_sheet_make_room(sheaf_sheet *sheet, const sheaf_dc *dc);

void sheaf_sheet_write_header(sheaf_sheet *sheet, sheaf_buf *out);

/* Write a row. Room must have been made for it before the header was written. */
void sheaf_sheet_write_row(sheaf_sheet *sheet, const sheaf_row *row, sheaf_buf *out);

void sheaf_sheet_free(sheaf_sheet *sheet);

#endif
