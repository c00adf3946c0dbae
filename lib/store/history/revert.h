/*
 * Working out what undoes a change set. The store puts back settings and recipes itself. For
 * content it gives steps, which pipeline/revert.c sends through the gate like any other change.
 */
#ifndef SHEAF_STORE_HISTORY_REVERT_H
#define SHEAF_STORE_HISTORY_REVERT_H

#include "base/table.h"
#include "store/items/graphs.h"

typedef struct sheaf_revert_plan sheaf_revert_plan;

typedef struct {
    enum {
        SHEAF_REVERT_ITEM,          /* apply `update` */
        SHEAF_REVERT_RESTORE_GRAPH, /* give `graph` the parts that it had after the change `as_of`
                                     */
        SHEAF_REVERT_DELETE_GRAPH,  /* delete `graph` */
    } kind;
    sheaf_update update;
    sheaf_named_graph graph;
    int64_t as_of;
} sheaf_revert_step;

/*
 * Begin to revert a change set. This needs a write transaction, which must be rolled back if the
 * revert fails. `settings` gets the key of each setting that is put back, and `reporter` hears of
 * conflicts. After SHEAF_OK, finish with sheaf_store_end_revert().
 */
SHEAF_CHECKED sheaf_status sheaf_store_begin_revert(sheaf_store *store, int64_t change_set,
                                                    const sheaf_reporter *reporter,
                                                    sheaf_table *settings,
                                                    sheaf_revert_plan **result, sheaf_error *error);

/*
 * Give the next step. Carry it out before the next call, which also ends the life of what it points
 * to. Returns false after the last step, or once a conflict has been found.
 */
bool sheaf_store_next_revert_step(sheaf_revert_plan *plan, sheaf_revert_step *step);

/* Free the plan. Returns SHEAF_CLASH if later changes conflict with the revert, else `status`. */
SHEAF_CHECKED sheaf_status sheaf_store_end_revert(sheaf_revert_plan *plan, sheaf_status status,
                                                  sheaf_error *error);

#endif
