/* From proxies and their iana links to a list of members, in time linear in the map's size. */
#include "base/iri.h"
#include "ore/map.h"
#include "rdf/vocab.h"

/* What the map says about one node. */
typedef struct {
    sheaf_node proxy_for, proxy_in, next, prev, title;
    sheaf_node loose_proxy; /* of a resource: a proxy for it that is in no chain */
    bool chained;           /* of a proxy: it has or is the end of an iana link */
    bool listed;
} facts;

typedef struct {
    sheaf_ore_map *map;
    const char *name;
    const sheaf_reporter *reporter;
    sheaf_node first;
    SHEAF_VEC(facts) of;
    SHEAF_VEC(sheaf_node) proxies;    /* in document order */
    SHEAF_VEC(sheaf_node) aggregated; /* likewise */
} ordering;

static const char *text_of(const ordering *o, sheaf_node node)
{
    return sheaf_graph_term(&o->map->graph, node).text.at;
}

static bool is_own_proxy(const ordering *o, sheaf_node node)
{
    const facts *f = &o->of.at[node];
    return f->proxy_for && (f->proxy_in ? f->proxy_in == o->map->aggregation : f->chained);
}

static void note_link(ordering *o, sheaf_node *link, sheaf_triple triple)
{
    if (!*link)
        *link = triple.object;
    o->of.at[triple.subject].chained = o->of.at[triple.object].chained = true;
}

static void gather(ordering *o)
{
    sheaf_graph *graph = &o->map->graph;
    enum {
        PROXY_FOR,
        PROXY_IN,
        NEXT,
        PREV,
        FIRST,
        TITLE,
        TERMS_TITLE
    };
    static const char *const iris[] = {ORE "proxyFor", ORE "proxyIn", IANA "next",    IANA "prev",
                                       IANA "first",   DC "title",    DCTERMS "title"};
    sheaf_node known[SHEAF_COUNT(iris)];
    for (size_t i = 0; i < SHEAF_COUNT(iris); i++)
        known[i] = sheaf_graph_iri(graph, iris[i]);
    sheaf_vec_zeroed(&o->of, sheaf_graph_node_limit(graph));

    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple t = sheaf_graph_triple(graph, i);
        facts *f = &o->of.at[t.subject];
        bool of_aggregation = t.subject == o->map->aggregation;
        if (of_aggregation && t.predicate == o->map->aggregates) {
            sheaf_vec_push(&o->aggregated, t.object);
        } else if (of_aggregation && t.predicate == known[FIRST]) {
            note_link(o, &o->first, t);
        } else if (t.predicate == known[PROXY_FOR] && !f->proxy_for) {
            f->proxy_for = t.object;
            sheaf_vec_push(&o->proxies, t.subject);
        } else if (t.predicate == known[PROXY_IN]) {
            f->proxy_in = t.object;
        } else if (t.predicate == known[NEXT] || t.predicate == known[PREV]) {
            note_link(o, t.predicate == known[NEXT] ? &f->next : &f->prev, t);
        } else if ((t.predicate == known[TITLE] || t.predicate == known[TERMS_TITLE]) &&
                   !f->title) {
            f->title = t.object;
        }
    }
}

/* Lets a link in either direction stand for both. */
static void mirror_links(ordering *o)
{
    for (size_t i = 0; i < o->proxies.count; i++) {
        sheaf_node proxy = o->proxies.at[i];
        const facts *f = &o->of.at[proxy];
        if (!is_own_proxy(o, proxy))
            continue;
        if (f->prev && !o->of.at[f->prev].next)
            o->of.at[f->prev].next = proxy;
        if (f->next && !o->of.at[f->next].prev)
            o->of.at[f->next].prev = proxy;
        if (!f->chained && !o->of.at[f->proxy_for].loose_proxy)
            o->of.at[f->proxy_for].loose_proxy = proxy;
    }
}

static void list(ordering *o, sheaf_node resource, sheaf_node proxy)
{
    o->of.at[resource].listed = o->of.at[proxy].listed = true;
    sheaf_term term = sheaf_graph_term(&o->map->graph, resource);
    /* Some publishers give a member's IRI as a literal. */
    if (term.kind == SHEAF_BLANK || !sheaf_iri_is_valid(term.text.at)) {
        sheaf_warn(o->reporter,
                   "%s: the member \"%s\" of %s is no IRI, so it is kept only as a statement",
                   o->name, term.text.at, text_of(o, o->map->aggregation));
        return;
    }
    sheaf_vec_push(&o->map->members, (sheaf_ore_member){resource, proxy, o->of.at[resource].title});
    o->map->of_members.at[resource] = o->map->of_members.at[proxy] = true;
}

static bool awaits_listing(const ordering *o, sheaf_node proxy)
{
    return is_own_proxy(o, proxy) && o->of.at[proxy].chained && !o->of.at[proxy].listed;
}

static void follow_chain(ordering *o, sheaf_node proxy)
{
    if (!awaits_listing(o, proxy))
        return;
    if (o->map->members.count)
        sheaf_warn(o->reporter, "%s: the order of %s is broken: no chain leads to the proxy %s",
                   o->name, text_of(o, o->map->aggregation), text_of(o, proxy));
    for (; awaits_listing(o, proxy); proxy = o->of.at[proxy].next)
        list(o, o->of.at[proxy].proxy_for, proxy);
    if (proxy)
        sheaf_warn(o->reporter, "%s: the order of %s is broken: the proxy %s %s", o->name,
                   text_of(o, o->map->aggregation), text_of(o, proxy),
                   o->of.at[proxy].listed ? "is reached twice" : "is not described");
}

void sheaf_ore_list_members(sheaf_ore_map *map, const char *name, const sheaf_reporter *reporter)
{
    ordering o = {.map = map, .name = name, .reporter = reporter};
    gather(&o);
    mirror_links(&o);
    sheaf_vec_zeroed(&map->of_members, o.of.count);
    map->members.count = 0;

    follow_chain(&o, o.first);
    for (size_t i = 0; i < o.proxies.count; i++)
        if (!awaits_listing(&o, o.of.at[o.proxies.at[i]].prev))
            follow_chain(&o, o.proxies.at[i]);
    for (size_t i = 0; i < o.proxies.count; i++) /* only cycles are left */
        follow_chain(&o, o.proxies.at[i]);

    for (size_t i = 0; i < o.aggregated.count; i++) {
        sheaf_node resource = o.aggregated.at[i];
        const facts *f = &o.of.at[resource];
        if (!f->listed &&
            (f->loose_proxy || !sheaf_ore_is_own_record(&map->graph, map->aggregation, resource)))
            list(&o, resource, f->loose_proxy);
    }
    for (size_t i = 0; i < o.proxies.count; i++) {
        sheaf_node proxy = o.proxies.at[i];
        if (is_own_proxy(&o, proxy) && !o.of.at[proxy].listed)
            list(&o, o.of.at[proxy].proxy_for, proxy);
    }
    sheaf_vec_free(&o.of);
    sheaf_vec_free(&o.proxies);
    sheaf_vec_free(&o.aggregated);
}
