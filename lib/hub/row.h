/* An item as a row of a table: what CSV export writes, and what import reads. */
#ifndef SHEAF_HUB_ROW_H
#define SHEAF_HUB_ROW_H

#include "hub/map.h"

/* The columns besides Dublin Core's that may hold several values. */
typedef enum {
    SHEAF_ROW_SETS,
    SHEAF_ROW_PARENTS,
    SHEAF_ROW_FILES,
    SHEAF_ROW_RELATIONS
} sheaf_relation;

extern const char *const sheaf_relation_columns[SHEAF_ROW_RELATIONS];

typedef SHEAF_VEC(const char *) sheaf_texts;

/* Start it zeroed. Its strings are in its arena. */
typedef struct {
    sheaf_arena arena;
    const char *id;
    sheaf_dc dc;
    sheaf_texts of[SHEAF_ROW_RELATIONS];
} sheaf_row;

/* Replace `row` with an item's. The id of a gathered item has its source's name in front. */
void sheaf_hub_row(const sheaf_hub *hub, const sheaf_item *item, sheaf_row *row);

void sheaf_row_clear(sheaf_row *row);
void sheaf_row_free(sheaf_row *row);

#endif
