/*
 * The statements about an item, apart from its members and its place in the hub. They are the
 * statements that its oai_dc record was made from, if it was made from any; else a remote map's;
 * else the record's fields.
 *
 * Stored statements name neither the item nor base-url, so that a hub can move.
 */
#ifndef SHEAF_HUB_STATEMENTS_H
#define SHEAF_HUB_STATEMENTS_H

#include "hub/hub.h"
#include "store/items/put.h"

/*
 * The IRI that stands for the item in stored statements and in rules. It is part of the file
 * format.
 */
#define SHEAF_THIS "urn:sheaf:this"

/*
 * Send the statements about an item, calling it `self`. A remote map's statements are sent as they
 * came.
 */
void sheaf_hub_state_item(const sheaf_hub *hub, const sheaf_item *item, const char *self,
                          sheaf_statement_sink sink);

/* Send the statements that are stored at one stage. Returns false if there are none. */
bool sheaf_hub_statements_at(const sheaf_hub *hub, int64_t item, sheaf_stage stage,
                             const char *self, sheaf_statement_sink sink);

/* The buffers that a record made from a graph borrows. Start it zeroed; it can be used again. */
typedef struct {
    sheaf_buf body, statements;
} sheaf_described;

/*
 * Make the oai_dc record for a graph, with the graph's statements. The record has the Dublin Core
 * of `self`, and of the thing that `self` stands for, as in EDM. If there is none, it has the
 * item's `key` as an identifier.
 */
sheaf_record sheaf_hub_describe(const sheaf_hub *hub, sheaf_graph *graph, const char *self,
                                const char *key, sheaf_described *described);
void sheaf_described_free(sheaf_described *described);

/* Tell whether two graphs have the same statements, with their blank nodes in the same order. */
bool sheaf_statements_agree(const sheaf_graph *a, const sheaf_graph *b);

#endif
