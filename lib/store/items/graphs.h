/*
 * Named graphs: RDF that is not a Resource Map. They are not items, so OAI-PMH does not show them.
 */
#ifndef SHEAF_STORE_ITEMS_GRAPHS_H
#define SHEAF_STORE_ITEMS_GRAPHS_H

#include "store/items/put.h"

typedef struct {
    int64_t id, source, seq;
    const char *iri;
    bool deleted;
} sheaf_named_graph;

/* Find a graph by its IRI, even a deleted one. The IRI is copied into the arena. */
bool sheaf_store_graph(sheaf_store *store, const char *iri, sheaf_arena *arena,
                       sheaf_named_graph *graph);

/* Find the first graph whose latest change is after `seq`, even a deleted one. */
bool sheaf_store_next_graph(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                            sheaf_named_graph *graph);

/* Count the graphs of a source that are not deleted. */
int64_t sheaf_store_count_graphs(sheaf_store *store, int64_t source);

/*
 * Send one part of a graph to the sink. Parts count from 1. Returns false if there is no such part.
 */
bool sheaf_store_graph_part(sheaf_store *store, int64_t graph, int64_t part,
                            sheaf_statement_sink sink);

/* Replace `ntriples` with the text of one part. Returns false if there is no such part. */
bool sheaf_store_graph_text(sheaf_store *store, int64_t graph, int64_t part, sheaf_buf *ntriples);

/* A graph that is being replaced, a part at a time. Only what differs is written. */
typedef struct {
    sheaf_named_graph graph;
    int64_t parts;
    sheaf_outcome outcome;
} sheaf_graph_edit;

#endif
