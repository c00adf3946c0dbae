/* Named graphs: RDF that is no Resource Map. They are no items, so OAI-PMH does not show them. */
#ifndef SHEAF_STORE_ITEMS_GRAPHS_H
#define SHEAF_STORE_ITEMS_GRAPHS_H

#include "store/items/put.h"

typedef struct {
    int64_t id, source, seq;
    const char *iri;
    bool deleted;
} sheaf_named_graph;

/* Each tells whether there is one, perhaps a deleted one. Its name goes in the arena. */
bool sheaf_store_graph(sheaf_store *store, const char *iri, sheaf_arena *arena,
                       sheaf_named_graph *graph);

/* The first whose latest change is after `seq`. */
bool sheaf_store_next_graph(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                            sheaf_named_graph *graph);

int64_t sheaf_store_count_graphs(sheaf_store *store, int64_t source);

/* Sends one part to the sink, or returns false. Parts count from 1. */
bool sheaf_store_graph_part(sheaf_store *store, int64_t graph, int64_t part,
                            sheaf_statement_sink sink);

/* A graph that is being replaced, a part at a time. Only what differs is written. */
typedef struct {
    sheaf_named_graph graph;
    int64_t parts;
    sheaf_outcome outcome;
} sheaf_graph_edit;

/* `iri` must live until the end. */
sheaf_graph_edit sheaf_store_begin_graph(sheaf_store *store, const char *iri, int64_t source);
void sheaf_store_add_graph_part(sheaf_store *store, sheaf_graph_edit *draft, sheaf_str ntriples);
void sheaf_store_end_graph(sheaf_store *store, sheaf_graph_edit *draft);

/* Tells whether it was there. */
bool sheaf_store_delete_graph(sheaf_store *store, const sheaf_named_graph *graph);

#endif
