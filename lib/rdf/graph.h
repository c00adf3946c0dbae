/* A set of triples, in the order in which they came, over numbered terms. */
#ifndef SHEAF_RDF_GRAPH_H
#define SHEAF_RDF_GRAPH_H

#include "base/table.h"
#include "base/wire.h"
#include "rdf/term.h"

/* Terms count from 1. In a pattern, 0 matches any term. */
typedef uint32_t sheaf_node;

typedef struct {
    sheaf_node subject, predicate, object;
} sheaf_triple;

/* Starts zeroed. The terms that it hands out live as long as it does. */
typedef struct {
    sheaf_table terms, triples;
    sheaf_buf key;
} sheaf_graph;

/* Both add statements without their graph's name. */
void sheaf_graph_add(sheaf_graph *graph, const sheaf_statement *statement);
sheaf_statement_sink sheaf_graph_sink(sheaf_graph *graph);

/*
 * Adds another document's triples: those that `wants`, or with NULL all. Its blank nodes get new
 * labels, which depend only on the order in which things were added.
 */
void sheaf_graph_merge(sheaf_graph *graph, const sheaf_graph *other,
                       bool (*wants)(void *context, size_t triple), void *context);

/* A term's number. A term that is new gets one too, and is in no triple. */
sheaf_node sheaf_graph_node(sheaf_graph *graph, sheaf_term term);
sheaf_node sheaf_graph_iri(sheaf_graph *graph, const char *iri);
sheaf_term sheaf_graph_term(const sheaf_graph *graph, sheaf_node node);
const char *sheaf_graph_text(const sheaf_graph *graph, sheaf_node node);

/* A term's number, or 0 if it is new. */
sheaf_node sheaf_graph_known(sheaf_graph *graph, sheaf_term term);

/* One more than the highest number: the size of an array indexed by node. */
size_t sheaf_graph_node_limit(const sheaf_graph *graph);

/* Triples count from 0. */
size_t sheaf_graph_size(const sheaf_graph *graph);
sheaf_triple sheaf_graph_triple(const sheaf_graph *graph, size_t index);
sheaf_statement sheaf_graph_statement(const sheaf_graph *graph, size_t index);

/*
 * The index of the first match at or after `from`, or the graph's size. Only a whole triple is
 * found without a scan.
 */
size_t sheaf_graph_find(const sheaf_graph *graph, sheaf_triple pattern, size_t from);
bool sheaf_graph_has(const sheaf_graph *graph, sheaf_triple pattern);

/* The first match, or a triple of zeroes. */
sheaf_triple sheaf_graph_first(const sheaf_graph *graph, sheaf_triple pattern);

/* One that is read must be empty. Its terms keep their numbers, and are copied. */
void sheaf_graph_wire(sheaf_wire *wire, sheaf_graph *graph);
void sheaf_graph_wire_node(sheaf_wire *wire, const sheaf_graph *graph, sheaf_node *node);

/* Leaves the graph empty and usable. */
void sheaf_graph_free(sheaf_graph *graph);

#endif
