/* From proxies and their iana links to a list of members, in time linear in the map's size. */
#include "ore/map.h"
#include "rdf/vocab.h"

/* ORE leaves order to relations among proxies, so these are just the rules of a linked list. */
#define CHAIN "ORE data model 5.3.1"
static const sheaf_rule broken = {"chain-broken", CHAIN, true};
static const sheaf_rule forked = {"chain-forked", CHAIN, true};
static const sheaf_rule cyclic = {"chain-cyclic", CHAIN, true};
static const sheaf_rule self_linked = {"chain-self-linked", CHAIN, true};
static const sheaf_rule headless = {"chain-first", CHAIN, true};
static const sheaf_rule endless = {"chain-last", CHAIN, false};
static const sheaf_rule one_way = {"chain-one-way", CHAIN, false};
static const sheaf_rule outside = {"chain-outside", CHAIN, false};
static const sheaf_rule no_iri = {"member-iri", "ORE data model 3.2", true};

/* What the map says about one node. */
typedef struct {
    sheaf_node proxy_for, proxy_in, next, prev, title, contributor;
    sheaf_node loose_proxy; /* for a resource: a proxy for it that is in no chain */
    bool chained;           /* it is the subject or target of an iana link */
    bool visited;           /* a walk along the chain has reached it */
    bool listed;
} node_facts;

typedef struct {
    sheaf_ore_map *map;
    sheaf_finding_sink findings;
    sheaf_node first, last;
    sheaf_node latest; /* the last proxy that a walk has listed */
    SHEAF_VEC(node_facts) nodes;
    SHEAF_VEC(sheaf_node) proxies; /* in document order */
} ordering;

static const char *text_of(const ordering *o, sheaf_node node)
{
    return sheaf_graph_text(&o->map->graph, node);
}

static bool is_own_proxy(const ordering *o, sheaf_node node)
{
    const node_facts *f = &o->nodes.at[node];
    return f->proxy_for && (f->proxy_in ? f->proxy_in == o->map->aggregation : f->chained);
}

static void gather_labels(ordering *o)
{
    sheaf_graph *graph = &o->map->graph;
    const sheaf_node titles[] = {sheaf_graph_known(graph, sheaf_iri(DC "title")),
                                 sheaf_graph_known(graph, sheaf_iri(DCTERMS "title"))};
    const sheaf_node credits[] = {sheaf_graph_known(graph, sheaf_iri(DC "contributor")),
                                  sheaf_graph_known(graph, sheaf_iri(DCTERMS "contributor"))};
    for (size_t i = sheaf_graph_size(graph); i--;) {
        sheaf_triple t = sheaf_graph_triple(graph, i);
        if (t.predicate == titles[0] || t.predicate == titles[1])
            o->nodes.at[t.subject].title = t.object;
        if ((t.predicate == credits[0] || t.predicate == credits[1]) &&
            sheaf_graph_term(graph, t.object).kind != SHEAF_BLANK)
            o->nodes.at[t.subject].contributor = t.object;
    }
}

static void gather_proxies(ordering *o)
{
    for (size_t i = 0; i < o->map->links.count; i++) {
        sheaf_link link = o->map->links.at[i];
        node_facts *f = &o->nodes.at[link.subject];
        if (link.role == SHEAF_PROXY_FOR && !f->proxy_for) {
            f->proxy_for = link.target;
            sheaf_vec_push(&o->proxies, link.subject);
        } else if (link.role == SHEAF_PROXY_IN && f->proxy_in != o->map->aggregation) {
            f->proxy_in = link.target;
        }
    }
}

/* Return where to store a link's target, or NULL if it is not part of this aggregation's chain. */
static sheaf_node *slot_for(ordering *o, sheaf_link link)
{
    node_facts *f = &o->nodes.at[link.subject];
    if (link.role == SHEAF_FIRST || link.role == SHEAF_LAST)
        return link.subject != o->map->aggregation ? NULL
               : link.role == SHEAF_FIRST          ? &o->first
                                                   : &o->last;
    if (link.role != SHEAF_NEXT && link.role != SHEAF_PREV)
        return NULL;
    return !f->proxy_for && !f->proxy_in && !o->nodes.at[link.target].proxy_for ? NULL
           : link.role == SHEAF_NEXT                                            ? &f->next
                                                                                : &f->prev;
}

/*
 * Collect the iana:prev links, or all the others. The caller collects iana:prev first, so that at a
 * fork the branch that links back can be preferred.
 */
static void gather_chain(ordering *o, bool backward)
{
    for (size_t i = 0; i < o->map->links.count; i++) {
        sheaf_link link = o->map->links.at[i];
        sheaf_node *slot = (link.role == SHEAF_PREV) == backward ? slot_for(o, link) : NULL;
        if (!slot)
            continue;
        node_facts *from = &o->nodes.at[link.subject];
        from->chained = true;
        o->nodes.at[link.target].chained |=
            !from->proxy_in || from->proxy_in == o->map->aggregation;
        if (link.subject == link.target) {
            sheaf_report_finding(o->findings, &self_linked, "the proxy %s links to itself",
                                 text_of(o, link.subject));
            continue;
        }
        if (*slot && *slot != link.target)
            sheaf_report_finding(
                o->findings, &forked, "the chain forks: %s leads to both %s and %s",
                text_of(o, link.subject), text_of(o, *slot), text_of(o, link.target));
        if (!*slot || (link.role == SHEAF_NEXT && o->nodes.at[*slot].prev != link.subject &&
                       o->nodes.at[link.target].prev == link.subject))
            *slot = link.target;
    }
}

/* Add the missing reverse of a link, so that a link in either direction is enough. */
static void mirror_link(ordering *o, sheaf_node proxy, sheaf_node other, sheaf_node *back)
{
    if (!other || *back == proxy || !o->nodes.at[other].proxy_for)
        return;
    if (*back) {
        sheaf_report_finding(o->findings, &forked,
                             "the proxy %s links to %s, which links back to %s instead",
                             text_of(o, proxy), text_of(o, other), text_of(o, *back));
        return;
    }
    sheaf_report_finding(o->findings, &one_way,
                         "the proxy %s links to %s, which does not link back", text_of(o, proxy),
                         text_of(o, other));
    *back = proxy;
}

static void mirror_links(ordering *o)
{
    for (size_t i = 0; i < o->proxies.count; i++) {
        sheaf_node proxy = o->proxies.at[i];
        const node_facts *f = &o->nodes.at[proxy];
        if (!is_own_proxy(o, proxy))
            continue;
        mirror_link(o, proxy, f->next, &o->nodes.at[f->next].prev);
        mirror_link(o, proxy, f->prev, &o->nodes.at[f->prev].next);
        if (!f->chained && !o->nodes.at[f->proxy_for].loose_proxy)
            o->nodes.at[f->proxy_for].loose_proxy = proxy;
    }
}

static void list_member(ordering *o, sheaf_node resource, sheaf_node proxy)
{
    o->nodes.at[resource].listed = o->nodes.at[proxy].listed = true;
    if (sheaf_graph_term(&o->map->graph, resource).kind == SHEAF_IRI)
        sheaf_vec_push(&o->map->members,
                       (sheaf_ore_member){resource, proxy, o->nodes.at[resource].title,
                                          o->nodes.at[proxy].contributor});
    else
        sheaf_report_finding(o->findings, &no_iri,
                             "the member \"%s\" of %s is no IRI, so it is kept only as a statement",
                             text_of(o, resource), sheaf_ore_aggregation(o->map));
}

/*
 * List the members along the chain from `proxy`. Whatever the chain leads to counts as a proxy of
 * this aggregation, even if its ore:proxyIn says otherwise.
 */
static void walk(ordering *o, sheaf_node proxy)
{
    sheaf_node from = o->map->aggregation;
    for (; proxy && !o->nodes.at[proxy].visited; from = proxy, proxy = o->nodes.at[proxy].next) {
        node_facts *f = &o->nodes.at[proxy];
        f->visited = true;
        if (f->proxy_for)
            list_member(o, f->proxy_for, o->latest = proxy);
        else
            sheaf_report_finding(
                o->findings, &broken,
                "the chain is broken: %s leads to the proxy %s, which is not described",
                text_of(o, from), text_of(o, proxy));
    }
    if (proxy)
        sheaf_report_finding(o->findings, &cyclic,
                             "the proxy %s is reached twice, the second time from %s",
                             text_of(o, proxy), text_of(o, from));
}

static bool awaits_walk(const ordering *o, sheaf_node proxy)
{
    return is_own_proxy(o, proxy) && o->nodes.at[proxy].chained && !o->nodes.at[proxy].visited;
}

static bool follows_another(const ordering *o, sheaf_node proxy)
{
    sheaf_node prev = o->nodes.at[proxy].prev;
    return awaits_walk(o, prev) && o->nodes.at[prev].next == proxy;
}

static void walk_stray(ordering *o, sheaf_node proxy)
{
    if (!awaits_walk(o, proxy))
        return;
    if (!o->first && !o->latest)
        sheaf_report_finding(o->findings, &headless,
                             "%s has no iana:first; the proxy %s is taken for it",
                             sheaf_ore_aggregation(o->map), text_of(o, proxy));
    else
        sheaf_report_finding(o->findings, &broken,
                             "the chain is broken: nothing leads to the proxy %s",
                             text_of(o, proxy));
    walk(o, proxy);
}

/* Find the start of the chain segment that ends at iana:last, even if it is part of a cycle. */
static sheaf_node start_of_tail(const ordering *o)
{
    sheaf_node start = o->last;
    for (size_t steps = 0; steps < o->proxies.count && follows_another(o, start) &&
                           o->nodes.at[start].prev != o->last;
         steps++)
        start = o->nodes.at[start].prev;
    return start;
}

/* Report what no walk has reached: targets of iana:prev links, and proxies without links. */
static void check_leftovers(const ordering *o)
{
    for (size_t i = 0; i < o->proxies.count && o->latest; i++) {
        sheaf_node proxy = o->proxies.at[i];
        const node_facts *f = &o->nodes.at[proxy];
        if (f->visited && f->prev && !o->nodes.at[f->prev].visited)
            sheaf_report_finding(o->findings, &broken,
                                 "the chain is broken: %s links back to %s, which is not in it",
                                 text_of(o, proxy), text_of(o, f->prev));
        else if (!f->visited && is_own_proxy(o, proxy))
            sheaf_report_finding(o->findings, &outside, "the proxy %s is outside the chain",
                                 text_of(o, proxy));
    }
}

/*
 * Walk the segment from iana:first, then the other segments, then the segment that ends at
 * iana:last, and finally any cycles.
 */
static void walk_chain(ordering *o)
{
    walk(o, o->first);
    sheaf_node tail = start_of_tail(o);
    for (size_t i = 0; i < o->proxies.count; i++)
        if (o->proxies.at[i] != tail && !follows_another(o, o->proxies.at[i]))
            walk_stray(o, o->proxies.at[i]);
    walk_stray(o, tail);
    for (size_t i = 0; i < o->proxies.count; i++)
        walk_stray(o, o->proxies.at[i]);

    check_leftovers(o);
    if (o->last && !o->nodes.at[o->last].visited)
        sheaf_report_finding(o->findings, &broken,
                             "the chain is broken: its last proxy %s is not described",
                             text_of(o, o->last));
    else if (o->latest && o->last != o->latest)
        sheaf_report_finding(o->findings, &endless,
                             "the chain ends in %s, which is not the iana:last of %s",
                             text_of(o, o->latest), sheaf_ore_aggregation(o->map));
}

/* Return the member that `link` gives the aggregation, or 0. `role` is the direction to accept. */
static sheaf_node aggregated_by(const ordering *o, sheaf_link link, sheaf_role role)
{
    bool is_forward = role == SHEAF_AGGREGATES;
    if (link.role != role || (is_forward ? link.subject : link.target) != o->map->aggregation)
        return 0;
    return is_forward ? link.target : link.subject;
}

static void list_unordered(ordering *o, sheaf_role role)
{
    sheaf_ore_map *map = o->map;
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_node resource = aggregated_by(o, map->links.at[i], role);
        const node_facts *f = &o->nodes.at[resource];
        if (resource && !f->listed &&
            (f->loose_proxy || !sheaf_ore_is_own_record(&map->graph, map->aggregation, resource)))
            list_member(o, resource, f->loose_proxy);
    }
}

static void flag_member_statements(ordering *o)
{
    sheaf_ore_map *map = o->map;
    sheaf_vec_zeroed(&map->of_members, sheaf_graph_size(&map->graph));
    for (size_t i = 0; i < map->of_members.count; i++) {
        sheaf_node subject = sheaf_graph_triple(&map->graph, i).subject;
        map->of_members.at[i] = subject != map->aggregation && o->nodes.at[subject].listed;
    }
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_node member = aggregated_by(o, map->links.at[i], SHEAF_AGGREGATES);
        if (member && o->nodes.at[member].listed &&
            sheaf_graph_term(&map->graph, member).kind == SHEAF_IRI)
            map->of_members.at[map->links.at[i].triple] = true;
    }
}

void sheaf_ore_order(sheaf_ore_map *map, sheaf_finding_sink findings)
{
    ordering o = {.map = map, .findings = findings};
    sheaf_vec_zeroed(&o.nodes, sheaf_graph_node_limit(&map->graph));
    map->members.count = 0;
    gather_labels(&o);
    gather_proxies(&o);
    gather_chain(&o, true);
    gather_chain(&o, false);
    mirror_links(&o);

    walk_chain(&o);
    list_unordered(&o, SHEAF_AGGREGATES);
    for (size_t i = 0; i < o.proxies.count; i++)
        if (is_own_proxy(&o, o.proxies.at[i]) && !o.nodes.at[o.proxies.at[i]].listed)
            list_member(&o, o.nodes.at[o.proxies.at[i]].proxy_for, o.proxies.at[i]);
    list_unordered(&o, SHEAF_IS_AGGREGATED_BY);
    flag_member_statements(&o);
    sheaf_vec_free(&o.nodes);
    sheaf_vec_free(&o.proxies);
}

typedef struct {
    const sheaf_ore_map *map;
    const char *name;
    const sheaf_reporter *reporter;
    sheaf_table warned;
} warner;

static void warn_once(void *context, const sheaf_finding *finding)
{
    warner *w = context;
    bool is_first;
    sheaf_table_add(&w->warned, sheaf_str_of(finding->rule->name), &is_first);
    if (finding->rule == &no_iri)
        sheaf_warn(w->reporter, "%s: %s", w->name, finding->message);
    else if (is_first && finding->rule != &endless && finding->rule != &outside)
        sheaf_warn(w->reporter, "%s: in the order of %s, %s", w->name,
                   sheaf_ore_aggregation(w->map), finding->message);
}

void sheaf_ore_list_members(sheaf_ore_map *map, const char *name, const sheaf_reporter *reporter)
{
    warner w = {.map = map, .name = name, .reporter = reporter};
    sheaf_ore_order(map, (sheaf_finding_sink){warn_once, &w});
    sheaf_table_free(&w.warned);
}
