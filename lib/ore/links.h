/* The statements that give a map its structure, read as their publishers meant them. */
#ifndef SHEAF_ORE_LINKS_H
#define SHEAF_ORE_LINKS_H

#include "rdf/graph.h"

/* A common misspelling of ORE's namespace. */
#define SHEAF_HASHED_ORE "http://www.openarchives.org/ore/terms#"

typedef enum {
    SHEAF_NO_ROLE,
    SHEAF_DESCRIBES,
    SHEAF_IS_DESCRIBED_BY,
    SHEAF_AGGREGATES,
    SHEAF_IS_AGGREGATED_BY,
    SHEAF_PROXY_FOR,
    SHEAF_PROXY_IN,
    SHEAF_LINEAGE,
    SHEAF_FIRST,
    SHEAF_LAST,
    SHEAF_NEXT,
    SHEAF_PREV,
} sheaf_role;

/* Also knows "ore/terms#" for "ore/terms/", and iana:previous for iana:prev. */
sheaf_role sheaf_role_of(const char *predicate);

/* The right predicate. */
const char *sheaf_role_iri(sheaf_role role);

/* The IRI that a literal spells, if it does; else the term itself. */
sheaf_term sheaf_link_target(sheaf_term object, sheaf_arena *arena);

typedef struct {
    sheaf_node subject, target;
    sheaf_role role;
    uint32_t triple; /* its index in the graph */
} sheaf_link;

typedef SHEAF_VEC(sheaf_link) sheaf_links;

/* Replaces `links` with those of the graph, in document order. */
void sheaf_links_read(sheaf_links *links, sheaf_graph *graph);

/* The first that matches, where 0 matches any node; or one of zeroes. */
sheaf_link sheaf_links_find(const sheaf_links *links, sheaf_node subject, sheaf_role role,
                            sheaf_node target);

#endif
