/*
 * The gate: all content passes through here on its way into the store, whether it is gathered,
 * imported, edited, derived or reverted. No other file outside lib/store can write content.
 *
 * Every function needs a write transaction, which must be rolled back if the function fails. Where
 * a function takes a `tally` or a `result`, that may be NULL. A change is counted in the tally by
 * its outcome, unless it fails.
 */
#ifndef SHEAF_PIPELINE_GATE_H
#define SHEAF_PIPELINE_GATE_H

#include "pipeline/tally.h"
#include "store/history/history.h"
#include "store/items/graphs.h"

/*
 * Add, change or delete an item. Only what differs is written, and a purged item stays deleted. An
 * update that withdraws an original record is counted as a deletion, even if the item lives on in
 * another format. Returns SHEAF_CLASH if the item's OAI identifier belongs to another item. Nothing
 * is written in that case, so the transaction can go on.
 */
SHEAF_CHECKED sheaf_status sheaf_gate_put(sheaf_store *store, const sheaf_update *update,
                                          sheaf_tally *tally, sheaf_put_result *result,
                                          sheaf_error *error);

/* Delete an item, which leaves a tombstone. */
SHEAF_CHECKED sheaf_status sheaf_gate_delete(sheaf_store *store, const sheaf_item *item,
                                             sheaf_put_result *result, sheaf_error *error);

/* Delete an item with all of its history, and keep it from coming back. */
SHEAF_CHECKED sheaf_status sheaf_gate_purge(sheaf_store *store, const sheaf_item *item,
                                            sheaf_error *error);

/*
 * Start to replace the statements of a named graph. They come a part at a time, so the graph may
 * have any size. `iri` must live until the edit is ended.
 */
sheaf_graph_edit sheaf_gate_begin_graph(sheaf_store *store, const char *iri, int64_t source);

/* Add the next part of the graph's statements, as N-Triples. */
void sheaf_gate_add_graph_part(sheaf_store *store, sheaf_graph_edit *draft, sheaf_str ntriples);

/* End the edit of a graph. `draft->outcome` then tells what has become of the graph. */
void sheaf_gate_end_graph(sheaf_store *store, sheaf_graph_edit *draft, sheaf_tally *tally);

/* Delete a named graph. Returns false if it had been deleted already. */
bool sheaf_gate_delete_graph(sheaf_store *store, const sheaf_named_graph *graph);

#endif
