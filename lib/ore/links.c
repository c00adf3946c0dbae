#include "ore/links.h"

#include "base/iri.h"
#include "rdf/vocab.h"

static const char *const predicates[] = {
    [SHEAF_NO_ROLE] = "",
    [SHEAF_DESCRIBES] = ORE "describes",
    [SHEAF_IS_DESCRIBED_BY] = ORE "isDescribedBy",
    [SHEAF_AGGREGATES] = ORE "aggregates",
    [SHEAF_IS_AGGREGATED_BY] = ORE "isAggregatedBy",
    [SHEAF_PROXY_FOR] = ORE "proxyFor",
    [SHEAF_PROXY_IN] = ORE "proxyIn",
    [SHEAF_LINEAGE] = ORE "lineage",
    [SHEAF_FIRST] = IANA "first",
    [SHEAF_LAST] = IANA "last",
    [SHEAF_NEXT] = IANA "next",
    [SHEAF_PREV] = IANA "prev",
};

sheaf_role sheaf_role_of(const char *predicate)
{
    const char *hashed = sheaf_after(predicate, SHEAF_HASHED_ORE);
    if (!hashed && !sheaf_after(predicate, ORE) && !sheaf_after(predicate, IANA))
        return SHEAF_NO_ROLE;
    for (sheaf_role role = SHEAF_DESCRIBES; role <= SHEAF_PREV; role++)
        if (hashed ? sheaf_same(hashed, sheaf_after(predicates[role], ORE))
                   : sheaf_equal(predicate, predicates[role]))
            return role;
    return sheaf_equal(predicate, IANA "previous") ? SHEAF_PREV : SHEAF_NO_ROLE;
}

const char *sheaf_role_iri(sheaf_role role)
{
    return predicates[role];
}

sheaf_term sheaf_link_target(sheaf_term object, sheaf_arena *arena)
{
    if (object.kind != SHEAF_LITERAL || strlen(object.text.at) != object.text.size)
        return object;
    const char *text = sheaf_arena_copy(arena, sheaf_str_trim(object.text));
    /* Text like "Note: lost" also has a scheme, so encode spaces only in http and https URLs. */
    const char *iri = sheaf_iri_is_valid(text) || sheaf_iri_is_web(text)
                          ? sheaf_iri_resolve(arena, NULL, sheaf_str_of(text))
                          : NULL;
    return iri ? sheaf_iri(iri) : object;
}

void sheaf_links_read(sheaf_links *links, sheaf_graph *graph)
{
    SHEAF_VEC(unsigned char) roles = {0}; /* for each predicate: 1 + its role, or 0 until known */
    sheaf_vec_zeroed(&roles, sheaf_graph_node_limit(graph));
    sheaf_arena arena = {0};
    links->count = 0;
    for (uint32_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple t = sheaf_graph_triple(graph, i);
        unsigned char *known = &roles.at[t.predicate];
        if (!*known)
            *known = (unsigned char)(1 + sheaf_role_of(sheaf_graph_text(graph, t.predicate)));
        if (*known == 1 + SHEAF_NO_ROLE)
            continue;
        sheaf_term object = sheaf_graph_term(graph, t.object);
        if (object.kind == SHEAF_LITERAL)
            t.object = sheaf_graph_node(graph, sheaf_link_target(object, &arena));
        sheaf_vec_push(links, (sheaf_link){t.subject, t.object, (sheaf_role)(*known - 1), i});
        sheaf_arena_clear(&arena);
    }
    sheaf_arena_free(&arena);
    sheaf_vec_free(&roles);
}

sheaf_link sheaf_links_find(const sheaf_links *links, sheaf_node subject, sheaf_role role,
                            sheaf_node target)
{
    for (size_t i = 0; i < links->count; i++) {
        sheaf_link link = links->at[i];
        if (link.role == role && (!subject || link.subject == subject) &&
            (!target || link.target == target))
            return link;
    }
    return (sheaf_link){0};
}
