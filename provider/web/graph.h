/* The graph browser's picture: one node, called the focus, and a page of its neighbours. */
#ifndef SHEAF_PROVIDER_WEB_GRAPH_H
#define SHEAF_PROVIDER_WEB_GRAPH_H

#include "provider/web/frame.h"

typedef enum {
    NODE_RESOURCE,
    NODE_MAP,
    NODE_LITERAL,
    NODE_MORE /* a link to neighbours that are not shown */
} node_kind;

typedef struct {
    node_kind kind;
    const char *label;
    const char *name; /* its IRI or its text, in full; NULL for NODE_MORE */
    const char *href;
    bool is_flawed; /* a validation finding concerns this node */
} graph_node;

/* A neighbour, and the arrow between it and the focus. */
typedef struct {
    graph_node node;
    const char *predicate; /* shortened; may be NULL */
    bool is_above;         /* the neighbour is above the focus, as a map or container is */
    bool points_in;        /* the neighbour is the subject, so the arrow points at the focus */
} graph_edge;

/* A problem that ORE validation found in the focus's map. */
typedef struct {
    const char *message, *rule;
    bool is_error;
} graph_finding;

/*
 * The contents of one picture. Set `x` and `term`, the focus's term, and zero the rest. Strings are
 * in the exchange's arena. The caller frees `edges`, `findings` and `flawed`.
 */
typedef struct {
    exchange *x;
    sheaf_term term;
    graph_node focus;
    const char *page; /* the public page of the place that the focus is or describes; or NULL */
    SHEAF_VEC(graph_edge) edges;
    SHEAF_VEC(graph_finding) findings;
    sheaf_table flawed; /* the IRIs that the findings mention */
} graph_view;

enum {
    /*
     * The members shown beside a description. A page of only members, or one side of a term from
     * the index, shows twice as many.
     */
    GRAPH_PAGE = 12
};

/* graph_nodes.c */

/* Make the node for a term, with its label and link. The term's text is copied. */
graph_node sheaf_web_graph_node_of(graph_view *view, sheaf_term term);

/* Add a term as a neighbour of the focus. graph_edge explains the two flags. */
void sheaf_web_graph_add(graph_view *view, sheaf_term predicate, sheaf_term term, bool is_above,
                         bool points_in);

/* Add a NODE_MORE neighbour that links to `href`. The strings are not copied. */
void sheaf_web_graph_add_more(graph_view *view, const char *label, const char *href, bool is_above);

/* Return the URL of the focus's picture, with one numeric argument added. */
const char *sheaf_web_graph_url_with(graph_view *view, const char *key, int64_t number);

/*
 * Return a checksum of a literal's text, which is never 0. A literal that cannot go in a URL is
 * identified by its subject and this checksum.
 */
int64_t sheaf_web_graph_digest(sheaf_term literal);

/*
 * Find the place that has this IRI as its aggregation, its page or one of its maps. `*is_map` is
 * false only for the aggregation. Returns false if the hub shows no such place.
 */
bool sheaf_web_graph_find_place(exchange *x, const char *iri, sheaf_place *place, bool *is_map);

/* graph_of_place.c */

/*
 * Add the focus's neighbours and findings from the store. Returns false, and adds nothing, unless
 * the focus is a place's aggregation or map.
 */
bool sheaf_web_graph_of_place(graph_view *view);

/* graph_of_term.c */

/*
 * Move the focus to the literal with this digest among the focus's objects in the quad index.
 * Returns SHEAF_NOT_FOUND if there is none.
 */
SHEAF_CHECKED sheaf_status sheaf_web_graph_turn_to_literal(graph_view *view, int64_t digest,
                                                           sheaf_error *error);

/* Add the focus's neighbours from the quad index. The focus may be any term. */
SHEAF_CHECKED sheaf_status sheaf_web_graph_of_term(graph_view *view, sheaf_error *error);

/* graph_drawing.c */

/* Draw the picture as SVG, laid out for a wide screen or a narrow one. */
void sheaf_web_graph_draw(const graph_view *view, sheaf_xml_writer *html, bool is_wide);

void sheaf_web_graph_draw_legend(exchange *x, sheaf_xml_writer *html);

#endif
