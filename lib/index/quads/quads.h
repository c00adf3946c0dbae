/*
 * Writing the quad index. Statements gather in a batch, which goes into each table in that table's
 * own order. docs/sparql.md describes the tables.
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

/* Of terms: at first by their numbers in the batch, and then by those in the index. */
typedef struct {
    uint32_t at[QUAD_PLACES];
} quad;

typedef SHEAF_VEC(quad) quad_list;

typedef enum {
    GRAPH_KEPT,
    GRAPH_REPLACED,
    GRAPH_DROPPED
} graph_fate;

struct quad_graph {
    uint32_t name;
    graph_fate fate;
};

struct quad_share {
    int64_t owner;
    size_t from, to; /* in the batch's quads */
};

/* Set `db`, and zero the rest. */
typedef struct {
    database *db;
    sheaf_table terms;
    size_t term_bytes;
    quad_list quads;
    SHEAF_VEC(struct quad_graph) graphs;
    SHEAF_VEC(struct quad_share) shares;
    bool is_sharing;
    uint32_t graph, subject;
    sheaf_buf key, graph_key;
    uint32_t first_new; /* the first number that this batch gives to a term */
} quad_buffer;

/* buffer.c */

/* Statements go to the graph that was last named. One that is replaced keeps only those. */
void sheaf_quads_name_graph(quad_buffer *buffer, const char *name, graph_fate fate);
sheaf_statement_sink sheaf_quads_sink(quad_buffer *buffer);

/*
 * The statements between these two replace those that the same owner gave before. That is how a map
 * of a million items changes by one of them.
 */
void sheaf_quads_begin_share(quad_buffer *buffer, int64_t owner);
void sheaf_quads_end_share(quad_buffer *buffer);

/* Writes the rest, and frees the batch. */
void sheaf_quads_finish(quad_buffer *buffer);

/* tables.c */

/* A stable sort by these places, the least significant first. They end in -1. */
void sheaf_quads_sort(quad_list *quads, const int *places);

/* Gives the batch's terms their numbers in the index, adding those that are new. */
void sheaf_quads_number_terms(quad_buffer *buffer);

/* Adds those of the batch's quads that the index lacks. */
void sheaf_quads_add(quad_buffer *buffer);

void sheaf_quads_remove(database *db, quad gone);

#endif
