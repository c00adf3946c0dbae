/*
 * What is said of an item, apart from its members and its place in the hub. That is the statements
 * that its oai_dc record was made from, if it was; else a remote map's; else the record's fields.
 * As they are stored, statements name neither the item nor base-url, so that a hub can move.
 */
#ifndef SHEAF_HUB_STATEMENTS_H
#define SHEAF_HUB_STATEMENTS_H

#include "hub/hub.h"
#include "store/items/put.h"

/*
 * What the item is called in them as they are stored, and in rules. It is part of the file format.
 */
#define SHEAF_THIS "urn:sheaf:this"

/* `self` is what the item is called in them; but a remote map's statements are as they came. */
void sheaf_hub_state_item(const sheaf_hub *hub, const sheaf_item *item, const char *self,
                          sheaf_statement_sink sink);

/* Sends those that are stored at one stage, if there are any. */
bool sheaf_hub_statements_at(const sheaf_hub *hub, int64_t item, sheaf_stage stage,
                             const char *self, sheaf_statement_sink sink);

/* What a record that is made from a graph borrows. Starts zeroed, and can be used again. */
typedef struct {
    sheaf_buf body, statements;
} sheaf_described;

/*
 * The oai_dc record for a graph, with its statements. It has the Dublin Core of `self`, and of the
 * thing that this stands for, as in EDM; or else the item's `key` as an identifier.
 */
sheaf_record sheaf_hub_describe(const sheaf_hub *hub, sheaf_graph *graph, const char *self,
                                const char *key, sheaf_described *described);
void sheaf_described_free(sheaf_described *described);

/* Whether two graphs have the same statements, and their blank nodes come in the same order. */
bool sheaf_statements_agree(const sheaf_graph *a, const sheaf_graph *b);

#endif
