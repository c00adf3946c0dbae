/*
 * Writing content: items and named graphs. Outside lib/store, only pipeline/gate.c may include this
 * header. Every function needs a write transaction.
 */
#ifndef SHEAF_STORE_ITEMS_WRITE_H
#define SHEAF_STORE_ITEMS_WRITE_H

#include "store/items/graphs.h"
#include "store/items/put.h"

/*
 * Apply an update to an item, writing only what differs. A deleted item leaves its parents. Parents
 * and children whose maps change get new datestamps too. A purged item stays deleted. Returns
 * SHEAF_CLASH, with nothing written, if the item's OAI identifier would be another item's.
 */
SHEAF_CHECKED sheaf_status sheaf_store_put(sheaf_store *store, const sheaf_update *update,
                                           sheaf_put_result *result, sheaf_error *error);

/* Delete an item and everything that it ever held, and keep it from coming back. */
SHEAF_CHECKED sheaf_status sheaf_store_purge(sheaf_store *store, const sheaf_item *item,
                                             sheaf_error *error);

/* Start to replace the statements of a named graph. `iri` must live until the edit is ended. */
sheaf_graph_edit sheaf_store_begin_graph(sheaf_store *store, const char *iri, int64_t source);

/* Give the graph its next part. The part is written only if it differs from the stored one. */
void sheaf_store_add_graph_part(sheaf_store *store, sheaf_graph_edit *draft, sheaf_str ntriples);

/* End the edit, and drop the parts that the graph no longer has. */
void sheaf_store_end_graph(sheaf_store *store, sheaf_graph_edit *draft);

/* Delete a named graph. Returns false if it had been deleted already. */
bool sheaf_store_delete_graph(sheaf_store *store, const sheaf_named_graph *graph);

#endif
