/*
 * One graph as messages of the change feed. Each message may be applied again: the first replaces
 * the graph and has all of its blank nodes, and the others only add statements that have none.
 */
#ifndef SHEAF_QUEUE_GRAPH_MESSAGE_H
#define SHEAF_QUEUE_GRAPH_MESSAGE_H

#include "net/broker.h"
#include "rdf/term.h"

typedef struct {
    sheaf_broker *broker;
    int64_t epoch;
    const char *exchange;
    const char *store_id;
    const sheaf_reporter *reporter;
} sheaf_graph_post;

typedef struct {
    const char *graph, *kind;
    const char *identifier; /* of an item; else NULL */
    int64_t seq, datestamp;
} sheaf_graph_news;

/* `state` gives the statements, perhaps twice. With NULL, or with none, the graph is deleted. */
void sheaf_graph_post_send(const sheaf_graph_post *post, const sheaf_graph_news *news,
                           void (*state)(void *context, sheaf_statement_sink sink), void *context);

#endif
