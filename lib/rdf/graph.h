/* An in-memory RDF graph: a set of triples in insertion order, whose terms are numbered. */
#ifndef SHEAF_RDF_GRAPH_H
#define SHEAF_RDF_GRAPH_H

#include "base/table.h"
#include "base/wire.h"
#include "rdf/term.h"

/* The number of a term in a graph, counted from 1. In a pattern, 0 matches any term. */
typedef uint32_t sheaf_node;

typedef struct {
    sheaf_node subject, predicate, object;
} sheaf_triple;

/* Zero a graph before use. The terms and strings that it returns are valid until it is freed. */
typedef struct {
    sheaf_table terms, triples;
    sheaf_buf key;
} sheaf_graph;

/* Add a copy of a statement as a triple, ignoring its graph name. */
void sheaf_graph_add(sheaf_graph *graph, const sheaf_statement *statement);

/* Return a sink that passes statements to sheaf_graph_add(). */
sheaf_statement_sink sheaf_graph_sink(sheaf_graph *graph);

/*
 * Add the triples of another document: those whose index `wants` accepts, or all if it is NULL.
 * Their blank nodes get new labels, which depend only on the order of insertion.
 */
void sheaf_graph_merge(sheaf_graph *graph, const sheaf_graph *other,
                       bool (*wants)(void *context, size_t triple), void *context);

/* Return a term's number. A new term is given a number, without being in any triple. */
sheaf_node sheaf_graph_node(sheaf_graph *graph, sheaf_term term);

/* Return an IRI's number, as sheaf_graph_node() does. */
sheaf_node sheaf_graph_iri(sheaf_graph *graph, const char *iri);

sheaf_term sheaf_graph_term(const sheaf_graph *graph, sheaf_node node);
const char *sheaf_graph_text(const sheaf_graph *graph, sheaf_node node);

/* Return a term's number, or 0 if the graph does not have the term. */
sheaf_node sheaf_graph_known(sheaf_graph *graph, sheaf_term term);

/* Return the highest node number plus one, which is the size for an array indexed by node. */
size_t sheaf_graph_node_limit(const sheaf_graph *graph);

/* Return the number of triples. Their indexes start at 0. */
size_t sheaf_graph_size(const sheaf_graph *graph);

sheaf_triple sheaf_graph_triple(const sheaf_graph *graph, size_t index);
sheaf_statement sheaf_graph_statement(const sheaf_graph *graph, size_t index);

/*
 * Return the index of the first triple at or after `from` that matches `pattern`, or the graph's
 * size if there is none. This is a linear scan unless the pattern gives all three terms.
 */
size_t sheaf_graph_find(const sheaf_graph *graph, sheaf_triple pattern, size_t from);

bool sheaf_graph_has(const sheaf_graph *graph, sheaf_triple pattern);

/* Return the first triple that matches `pattern`, or a zeroed triple. */
sheaf_triple sheaf_graph_first(const sheaf_graph *graph, sheaf_triple pattern);

/*
 * Write or read a graph (see base/wire.h). Read only into an empty graph. Its terms keep their
 * numbers, and are copied out of the wire's bytes.
 */
void sheaf_graph_wire(sheaf_wire *wire, sheaf_graph *graph);

void sheaf_graph_wire_node(sheaf_wire *wire, const sheaf_graph *graph, sheaf_node *node);

/* Free the graph's memory, leaving it empty and usable. */
void sheaf_graph_free(sheaf_graph *graph);

#endif
