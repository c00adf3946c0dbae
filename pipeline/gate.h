/* The gate: all content passes through here on its way into the store. */
#ifndef SHEAF_PIPELINE_GATE_H
#define SHEAF_PIPELINE_GATE_H

#include "store/history/history.h"
#include "store/items/graphs.h"

/* Each function needs a write transaction, which must be rolled back if the function fails. */

/* Add or change an item. See sheaf_store_put(). */
SHEAF_CHECKED sheaf_status sheaf_gate_put(sheaf_store *store, const sheaf_update *update,
                                          sheaf_put_result *result, sheaf_error *error);

/* Delete an item, which leaves a tombstone. */
SHEAF_CHECKED sheaf_status sheaf_gate_delete(sheaf_store *store, const sheaf_item *item,
                                             sheaf_put_result *result, sheaf_error *error);

/* Delete a named graph. Returns false if it had been deleted already. */
bool sheaf_gate_delete_graph(sheaf_store *store, const sheaf_named_graph *graph);

/* Delete an item with all of its history, and keep it from coming back. */
SHEAF_CHECKED sheaf_status sheaf_gate_purge(sheaf_store *store, const sheaf_item *item,
                                            sheaf_error *error);

#endif
