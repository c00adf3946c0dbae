/* The graph browser's picture: one node, and a page of its neighbours. */
#ifndef SHEAF_PROVIDER_WEB_GRAPH_H
#define SHEAF_PROVIDER_WEB_GRAPH_H

#include "provider/web/frame.h"

typedef enum {
    NODE_RESOURCE,
    NODE_MAP,
    NODE_LITERAL,
    NODE_MORE /* stands for what is not shown */
} node_kind;

typedef struct {
    node_kind kind;
    const char *label;
    const char *name; /* its IRI or its text, in full; NULL for NODE_MORE */
    const char *href;
    bool is_flawed;
} graph_node;

typedef struct {
    graph_node node;
    const char *predicate; /* shortened; may be NULL */
    bool is_above;         /* it leads up, to a map or a container; else down */
    bool points_in;        /* the node is the subject */
} graph_edge;

typedef struct {
    const char *message, *rule;
    bool is_error;
} graph_finding;

/* Set the first two fields, and zero the rest. Strings are in the exchange's arena. */
typedef struct {
    exchange *x;
    sheaf_term term;
    graph_node focus;
    const char *page; /* the public page of what the focus is or describes, or NULL */
    SHEAF_VEC(graph_edge) edges;
    SHEAF_VEC(graph_finding) findings;
    sheaf_table flawed; /* the names that they give */
} graph_view;

enum {
    GRAPH_PAGE = 12
}; /* members, or statements on either side */

/* graph_nodes.c */
graph_node sheaf_web_graph_node_of(graph_view *view, sheaf_term term);
void sheaf_web_graph_add(graph_view *view, sheaf_term predicate, sheaf_term term, bool is_above,
                         bool points_in);
void sheaf_web_graph_add_more(graph_view *view, const char *label, const char *href, bool is_above);

/* The focus's own address, with one more argument. */
const char *sheaf_web_graph_url_with(graph_view *view, const char *key, int64_t number);

/* Tells a literal that is too long for an address from its subject's others. */
int64_t sheaf_web_graph_digest(sheaf_term literal);

/* Finds the place that an IRI is the aggregation of, or a map of. */
bool sheaf_web_graph_find_place(exchange *x, const char *iri, sheaf_place *place, bool *is_map);

/* sheaf_web_graph_of_place.c: from the store. False unless the focus is one of those. */
bool sheaf_web_graph_of_place(graph_view *view);

/* sheaf_web_graph_of_term.c: from the index. The first moves the focus to its literal with that
 * digest. */
SHEAF_CHECKED sheaf_status sheaf_web_graph_turn_to_literal(graph_view *view, int64_t digest,
                                                           sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_web_graph_of_term(graph_view *view, sheaf_error *error);

/* graph_drawing.c: as SVG, for a wide screen or a narrow one. */
void sheaf_web_graph_draw(const graph_view *view, sheaf_xml_writer *html, bool is_wide);
void sheaf_web_graph_draw_legend(exchange *x, sheaf_xml_writer *html);

#endif
