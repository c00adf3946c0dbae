/*
 * Links: the statements that give a Resource Map its structure, read leniently so that publishers'
 * common mistakes are understood.
 */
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

/*
 * Return a predicate's role. This also accepts "ore/terms#" for "ore/terms/", and iana:previous for
 * iana:prev.
 */
sheaf_role sheaf_role_of(const char *predicate);

/* Return the correctly spelt predicate for a role, as a static string. */
const char *sheaf_role_iri(sheaf_role role);

/* Convert a literal that spells an IRI to an IRI term in `arena`. Return other terms unchanged. */
sheaf_term sheaf_link_target(sheaf_term object, sheaf_arena *arena);

typedef struct {
    sheaf_node subject, target;
    sheaf_role role;
    uint32_t triple; /* the statement's index in the graph */
} sheaf_link;

typedef SHEAF_VEC(sheaf_link) sheaf_links;

/* Replace `links` with the graph's links, in document order. */
void sheaf_links_read(sheaf_links *links, sheaf_graph *graph);

/* Return the first matching link, or a zeroed link. A `subject` or `target` of 0 is a wildcard. */
sheaf_link sheaf_links_find(const sheaf_links *links, sheaf_node subject, sheaf_role role,
                            sheaf_node target);

#endif
