/*
 * Cutting one graph into changes for a sink. Each may be applied again: the first replaces the
 * graph and has all of its blank nodes, and the others only add statements that have none.
 */
#ifndef SHEAF_FEED_GRAPH_CHANGES_H
#define SHEAF_FEED_GRAPH_CHANGES_H

#include "feed/sink.h"
#include "rdf/term.h"

/* Gives a graph's statements. It may be called twice. */
typedef struct {
    void (*give)(void *context, sheaf_statement_sink statements);
    void *context;
} sheaf_graph_source;

/*
 * Send a whole graph. `about` says which, and where it comes from. The graph is deleted if `source`
 * is zeroed, or gives no statements.
 */
SHEAF_CHECKED sheaf_status sheaf_send_graph(const sheaf_sink *sink, const sheaf_graph_change *about,
                                            sheaf_graph_source source, sheaf_error *error);

#endif
