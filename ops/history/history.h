/* Operations on what has happened: showing it, undoing it, and taking items away. */
#ifndef SHEAF_OPS_HISTORY_HISTORY_H
#define SHEAF_OPS_HISTORY_HISTORY_H

#include "base/file.h"
#include "ops/op.h"
#include "rdf/writer.h"
#include "store/history/changes.h"

/* Stands for the number of the latest change set. */
#define SHEAF_LATEST_CHANGE_SET (-1)

/* Find a change set by its number. This needs a transaction. */
SHEAF_CHECKED sheaf_status sheaf_op_find_change_set(sheaf_op *op, int64_t number,
                                                    sheaf_change_set *set);

typedef struct {
    sheaf_item_name item; /* zeroed for all change sets */
    int64_t limit;
} sheaf_log_request;

/* Give a row for each change set, the latest first. */
SHEAF_CHECKED sheaf_status sheaf_op_log(sheaf_op *op, const sheaf_log_request *request);

typedef struct {
    /* A range of change sets. With an item, the latest means the latest that changed that item. */
    int64_t first, last;
    sheaf_item_name item; /* zeroed for all items and named graphs */
    sheaf_output *output; /* NULL to have a row for each statement; else it gets a patch */
    bool is_for_terminal; /* so the patch must hold no control characters */
    const sheaf_rdf_form
        *rdf; /* unless NULL, `output` gets RDF in the Talis Changeset vocabulary */
} sheaf_diff_request;

/* Show the statements that the change sets removed and added. */
SHEAF_CHECKED sheaf_status sheaf_op_diff(sheaf_op *op, const sheaf_diff_request *request);

/* Undo a change set, as a new change. */
SHEAF_CHECKED sheaf_status sheaf_op_revert(sheaf_op *op, int64_t change_set, sheaf_result *result);

/* Forget the states that ended at least so many days ago. */
SHEAF_CHECKED sheaf_status sheaf_op_prune(sheaf_op *op, int64_t days, sheaf_result *result);

typedef struct {
    const sheaf_item_name *items; /* a name may also be the IRI of a named graph */
    size_t count;
} sheaf_delete_request;

/* Delete all of the items or none. Each leaves a tombstone. */
SHEAF_CHECKED sheaf_status sheaf_op_delete(sheaf_op *op, const sheaf_delete_request *request,
                                           sheaf_result *result);

/* Delete an item with all of its history, leave no trace in the files, and keep it out. */
SHEAF_CHECKED sheaf_status sheaf_op_purge(sheaf_op *op, sheaf_item_name name, sheaf_result *result);

/* Let a purged item come in again. */
SHEAF_CHECKED sheaf_status sheaf_op_readmit(sheaf_op *op, sheaf_item_name name,
                                            sheaf_result *result);

#endif
