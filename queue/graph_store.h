/*
 * A client of the SPARQL 1.1 Graph Store HTTP Protocol. It tells what a triple store says of one
 * change from what an outage or a login page says to every request.
 */
#ifndef SHEAF_QUEUE_GRAPH_STORE_H
#define SHEAF_QUEUE_GRAPH_STORE_H

#include "net/http.h"

/* Set the first group of fields, which are borrowed, and zero the rest. */
typedef struct {
    sheaf_http *http;
    const char *url; /* perhaps with credentials */
    const atomic_bool *is_stopped;

    bool is_working;      /* it has taken a write, and there has been no outage or pause since */
    bool has_refused;     /* the latest change */
    bool has_probe_graph; /* which is yet to be deleted */
} sheaf_graph_store;

/* Set the first group of fields, and zero the rest. These last from one try to the next. */
typedef struct {
    const char *method, *graph;
    const char *triples; /* N-Triples, or NULL */

    int faults;          /* answers of 500 in a row that no outage explains */
    bool trusts_any_200; /* for the next try, which is to come at once */
} sheaf_graph_change;

/*
 * Try a change once. SHEAF_BAD_INPUT means that the fault lies with this change. After
 * SHEAF_NETWORK, try again: at once if `trusts_any_200` is set, and otherwise after a wait.
 */
SHEAF_CHECKED sheaf_status sheaf_graph_store_try(sheaf_graph_store *store,
                                                 sheaf_graph_change *change, sheaf_error *error);

#endif
