/*
 * Writing the quad index. Statements collect in a buffer, which is sorted into each table's key
 * order before it is inserted there. docs/sparql.md describes the tables.
 */
#ifndef SHEAF_INDEX_QUADS_QUADS_H
#define SHEAF_INDEX_QUADS_QUADS_H

#include "index/quads/terms.h"

enum {
    G,
    S,
    P,
    O,
    QUAD_PLACES
};

/*
 * Four term numbers. They refer to the buffer's `terms` until sheaf_quads_number_terms() replaces
 * them with the index's numbers.
 */
typedef struct {
    uint32_t at[QUAD_PLACES];
} quad;

typedef SHEAF_VEC(quad) quad_list;

/* What happens to the statements that a graph already has in the index. */
typedef enum {
    GRAPH_KEPT,
    GRAPH_REPLACED,
    GRAPH_DROPPED
} graph_fate;

struct quad_graph {
    uint32_t name;
    graph_fate fate;
};

/*
 * A share: the statements that one owner adds to graphs which other owners also add to. The owner
 * is an item's id, or a scope's id negated.
 */
struct quad_share {
    int64_t owner;
    size_t from, to; /* a range of the buffer's `quads` */
};

/* Statements waiting to be written to the index. Set `db`, and zero the rest. */
typedef struct {
    database *db;
    sheaf_table terms;
    size_t term_bytes;
    quad_list quads;
    SHEAF_VEC(struct quad_graph) graphs;
    SHEAF_VEC(struct quad_share) shares;
    /* A share is open, so the buffer must not be written yet. */
    bool is_sharing;
    /* The numbers of the current graph and of the latest subject, or 0. */
    uint32_t graph, subject;
    sheaf_buf key, graph_key;
    uint32_t first_new; /* terms numbered from here on are new to the index */
} quad_buffer;

/* buffer.c */

/*
 * Choose the graph that the following statements go into. With GRAPH_REPLACED, the graph ends up
 * with only those statements.
 */
void sheaf_quads_name_graph(quad_buffer *buffer, const char *name, graph_fate fate);

/* Return a sink that adds statements to the buffer, and writes the buffer out when it is full. */
sheaf_statement_sink sheaf_quads_sink(quad_buffer *buffer);

/*
 * Begin a share. The statements given until sheaf_quads_end_share() replace the owner's previous
 * share. This lets the map of a million items be updated for one item without being rewritten.
 */
void sheaf_quads_begin_share(quad_buffer *buffer, int64_t owner);

void sheaf_quads_end_share(quad_buffer *buffer);

/* Write out the buffer, remove outdated statements, and free the buffer's memory. */
void sheaf_quads_finish(quad_buffer *buffer);

/* tables.c */

/*
 * Sort quads stably by the places (G, S, P, O) listed in `places`. The least significant comes
 * first, and -1 ends the array.
 */
void sheaf_quads_sort(quad_list *quads, const int *places);

/*
 * Add the buffer's new terms to the index, and renumber its quads and graphs with the index's term
 * numbers. This empties the buffer's `terms`.
 */
void sheaf_quads_number_terms(quad_buffer *buffer);

/*
 * Insert the buffered quads that the index lacks. They must have the index's term numbers, and be
 * sorted by graph, subject, predicate and object.
 */
void sheaf_quads_add(quad_buffer *buffer);

/* Remove a quad from the index, if it is there. */
void sheaf_quads_remove(database *db, quad gone);

#endif
