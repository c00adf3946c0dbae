/* What the two files that plan a revert share. */
#ifndef SHEAF_STORE_HISTORY_REVERT_PLAN_H
#define SHEAF_STORE_HISTORY_REVERT_PLAN_H

#include "store/history/history.h"
#include "store/history/revert.h"
#include "store/internal.h"

struct sheaf_revert_plan {
    sheaf_store *store;
    int64_t change_set;
    sheaf_span span;
    const sheaf_reporter *reporter;
    int64_t conflicts;
    /* In the effect on an item, `what` is replaced by a bit for each aspect to restore. */
    sheaf_effects effects;
    sheaf_arena graph_names;
    size_t next; /* counts the effects that have been looked at for a step */

    /* What the latest step points to. */
    struct {
        sheaf_item then;
        sheaf_list list;
        sheaf_restoration restoration;
        SHEAF_VEC(sheaf_member) members;
    } step_data;
    sheaf_arena arena;
};

/* Count a conflict, and warn of the first few. `what` and `name` together say what has changed. */
void sheaf_revert_plan_conflict(sheaf_revert_plan *plan, const char *what, const char *name);

/* Put back the settings that the change set altered, and add their keys to `settings`. */
void sheaf_revert_plan_restore_settings(sheaf_revert_plan *plan, sheaf_table *settings);

/* Retire the recipes that the change set added, and bring back those that it retired. */
void sheaf_revert_plan_restore_recipes(sheaf_revert_plan *plan);

#endif
