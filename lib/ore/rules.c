#include "ore/rules.h"

#include "base/date.h"
#include "base/iri.h"
#include "rdf/vocab.h"

#define MODEL "ORE data model "
static const sheaf_rule describes = {"describes", MODEL "4.1", true};
static const sheaf_rule distinct = {"distinct-iris", MODEL "4.1", true};
static const sheaf_rule protocol = {"protocol-based", MODEL "3.1 to 3.3", true};
static const sheaf_rule creator = {"creator", MODEL "4.2", true};
static const sheaf_rule modified = {"modified", MODEL "4.2", true};
static const sheaf_rule self_aggregation = {"self-aggregation", MODEL "4.3", true};
static const sheaf_rule one_aggregation = {"one-aggregation", MODEL "5.2", true};
static const sheaf_rule connected = {"connected", MODEL "4.5", true};
static const sheaf_rule literal_link = {"literal-link", MODEL "6", true};
static const sheaf_rule wrong_namespace = {"namespace", MODEL "1.2", true};
static const sheaf_rule proxy_pair = {"proxy", MODEL "5.3", true};
static const sheaf_rule lineage = {"lineage", MODEL "5.3.3", true};
static const sheaf_rule previous = {"chain-previous", MODEL "5.3.1", false};
/*
 * These two are only warnings, because the specification's text and its table of constraints
 * disagree.
 */
static const sheaf_rule empty = {"empty", MODEL "4.3 and 6", false};
static const sheaf_rule described_by = {"is-described-by", MODEL "4.1 and 6", false};
static const sheaf_rule oai_identifier = {"oai-identifier", "ORE discovery 2.3", true};
static const sheaf_rule oai_datestamp = {"oai-datestamp", "ORE discovery 2.3", true};

typedef struct {
    sheaf_node group; /* for union-find; 0 at a group's root */
    bool is_aggregated, is_reported, is_ancestor;
    /* The number of each kind of link, counted up to two. */
    unsigned char proxy_for, proxy_in, lineage;
} node_facts;

typedef struct {
    sheaf_ore_map *map;
    sheaf_finding_sink findings;
    SHEAF_VEC(node_facts) nodes;
} check;

static const char *text_of(const check *c, sheaf_node node)
{
    return sheaf_graph_text(&c->map->graph, node);
}

static sheaf_term_kind kind_of(const check *c, sheaf_node node)
{
    return sheaf_graph_term(&c->map->graph, node).kind;
}

/* Count the map's values for `predicate`. Set `*of_kind` to a value of the given kind, or to 0. */
static size_t count_values(const check *c, const char *predicate, sheaf_term_kind kind,
                           sheaf_node *of_kind)
{
    sheaf_graph *graph = &c->map->graph;
    sheaf_triple pattern = {c->map->map, sheaf_graph_iri(graph, predicate), 0};
    size_t count = 0;
    *of_kind = 0;
    for (size_t i = 0; (i = sheaf_graph_find(graph, pattern, i)) < sheaf_graph_size(graph);
         i++, count++)
        if (kind_of(c, sheaf_graph_triple(graph, i).object) == kind)
            *of_kind = sheaf_graph_triple(graph, i).object;
    return count;
}

void sheaf_ore_check_metadata(sheaf_ore_map *map, sheaf_finding_sink findings)
{
    const check c = {.map = map, .findings = findings};
    if (!map->map) {
        sheaf_report_finding(findings, &describes, "no Resource Map ore:describes %s",
                             map->aggregation ? sheaf_ore_aggregation(map)
                                              : "an aggregation that has an IRI");
        return;
    }
    const char *iri = text_of(&c, map->map);
    sheaf_node literal;
    if (!count_values(&c, DCTERMS "creator", SHEAF_LITERAL, &literal))
        sheaf_report_finding(findings, &creator, "the map %s has no dcterms:creator", iri);
    else if (literal)
        sheaf_report_finding(findings, &creator, "the dcterms:creator of the map %s is a literal",
                             iri);
    size_t dates = count_values(&c, DCTERMS "modified", SHEAF_LITERAL, &literal);
    if (dates != 1 || !literal)
        sheaf_report_finding(findings, &modified,
                             !dates      ? "the map %s has no dcterms:modified"
                             : dates > 1 ? "the map %s has more than one dcterms:modified"
                                         : "the dcterms:modified of the map %s is no literal",
                             iri);
}

/* Require a protocol-based URI. A file: URI stands in for the file's future public URL. */
static void check_protocol(const check *c, sheaf_node node)
{
    const char *iri = text_of(c, node);
    if (kind_of(c, node) == SHEAF_BLANK)
        sheaf_report_finding(c->findings, &protocol, "the blank node %s needs a protocol-based URI",
                             iri);
    else if (!sheaf_iri_is_web(iri) && !sheaf_after(iri, "ftp://") && !sheaf_after(iri, "file:"))
        sheaf_report_finding(c->findings, &protocol, "%s is no protocol-based URI", iri);
}

static void check_spelling(check *c, sheaf_link link)
{
    sheaf_triple t = sheaf_graph_triple(&c->map->graph, link.triple);
    const char *right = sheaf_role_iri(link.role);
    if (kind_of(c, t.object) == SHEAF_LITERAL)
        sheaf_report_finding(c->findings, &literal_link,
                             "the %s of %s is the literal \"%s\", not a resource", right,
                             text_of(c, t.subject), text_of(c, t.object));
    if (c->nodes.at[t.predicate].is_reported || sheaf_equal(text_of(c, t.predicate), right))
        return;
    c->nodes.at[t.predicate].is_reported = true;
    sheaf_report_finding(c->findings, link.role == SHEAF_PREV ? &previous : &wrong_namespace,
                         "%s is read as %s", text_of(c, t.predicate), right);
}

static void check_membership(check *c, sheaf_link link)
{
    const sheaf_ore_map *map = c->map;
    if (link.subject != map->aggregation) {
        if (!c->nodes.at[link.subject].is_reported)
            sheaf_report_finding(c->findings, &one_aggregation,
                                 "the map of %s also gives members of %s",
                                 sheaf_ore_aggregation(map), text_of(c, link.subject));
        c->nodes.at[link.subject].is_reported = true;
        return;
    }
    c->nodes.at[link.target].is_aggregated = true;
    if (link.target == map->aggregation)
        sheaf_report_finding(c->findings, &self_aggregation, "%s aggregates itself",
                             text_of(c, link.target));
    else if (kind_of(c, link.target) == SHEAF_IRI)
        check_protocol(c, link.target);
}

static void count_up(unsigned char *count, bool applies)
{
    if (applies && *count < 2)
        ++*count;
}

static void check_link(check *c, sheaf_link link)
{
    node_facts *subject = &c->nodes.at[link.subject];
    check_spelling(c, link);
    if (link.role == SHEAF_AGGREGATES)
        check_membership(c, link);
    if (link.role == SHEAF_DESCRIBES && c->map->map &&
        (link.subject != c->map->map || link.target != c->map->aggregation))
        sheaf_report_finding(c->findings, &describes,
                             "there is a second ore:describes, from %s to %s",
                             text_of(c, link.subject), text_of(c, link.target));
    count_up(&subject->proxy_for, link.role == SHEAF_PROXY_FOR);
    count_up(&subject->proxy_in, link.role == SHEAF_PROXY_IN);
    count_up(&subject->lineage, link.role == SHEAF_LINEAGE);
    c->nodes.at[link.target].is_ancestor |= link.role == SHEAF_LINEAGE;
}

/* The object of ore:lineage is another aggregation's proxy, and may be described as such. */
static void check_proxy_link(const check *c, sheaf_link link)
{
    if (c->nodes.at[link.subject].is_ancestor)
        return;
    if (link.role == SHEAF_PROXY_IN && link.target != c->map->aggregation)
        sheaf_report_finding(c->findings, &proxy_pair, "the proxy %s is in %s, not in %s",
                             text_of(c, link.subject), text_of(c, link.target),
                             sheaf_ore_aggregation(c->map));
    if (link.role == SHEAF_PROXY_FOR && !c->nodes.at[link.target].is_aggregated)
        sheaf_report_finding(
            c->findings, &proxy_pair, "the proxy %s is for %s, which %s does not aggregate",
            text_of(c, link.subject), text_of(c, link.target), sheaf_ore_aggregation(c->map));
}

static void check_proxies(const check *c)
{
    for (size_t i = 0; i < c->map->links.count; i++)
        check_proxy_link(c, c->map->links.at[i]);
    for (sheaf_node node = 1; node < c->nodes.count; node++) {
        const node_facts *m = &c->nodes.at[node];
        if ((m->proxy_for || m->proxy_in) && (m->proxy_for != 1 || m->proxy_in != 1))
            sheaf_report_finding(c->findings, &proxy_pair,
                                 "the proxy %s must have one ore:proxyFor and one ore:proxyIn",
                                 text_of(c, node));
        if (m->lineage > 1)
            sheaf_report_finding(c->findings, &lineage,
                                 "the proxy %s has more than one ore:lineage", text_of(c, node));
    }
}

static sheaf_node group_of(const check *c, sheaf_node node)
{
    node_facts *nodes = c->nodes.at;
    for (; nodes[node].group; node = nodes[node].group)
        if (nodes[nodes[node].group].group)
            nodes[node].group = nodes[nodes[node].group].group;
    return node;
}

static void join(const check *c, sheaf_node a, sheaf_node b)
{
    if (kind_of(c, b) != SHEAF_LITERAL && group_of(c, a) != group_of(c, b))
        c->nodes.at[group_of(c, b)].group = group_of(c, a);
}

/*
 * Check that the graph is connected, ignoring direction: by the table in section 6, nothing needs
 * to point at a proxy.
 */
static void check_connection(const check *c)
{
    const sheaf_graph *graph = &c->map->graph;
    for (size_t i = 0; i < sheaf_graph_size(graph); i++)
        join(c, sheaf_graph_triple(graph, i).subject, sheaf_graph_triple(graph, i).object);
    for (size_t i = 0; i < c->map->links.count; i++)
        join(c, c->map->links.at[i].subject, c->map->links.at[i].target);
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_node subject = sheaf_graph_triple(graph, i).subject;
        if (group_of(c, subject) == group_of(c, c->map->aggregation))
            continue;
        sheaf_report_finding(c->findings, &connected, "no statements connect %s to %s",
                             text_of(c, subject), sheaf_ore_aggregation(c->map));
        join(c, c->map->aggregation, subject);
    }
}

void sheaf_ore_check(sheaf_ore_map *map, sheaf_finding_sink findings)
{
    sheaf_ore_check_metadata(map, findings);
    if (!map->aggregation)
        return;
    check c = {.map = map, .findings = findings};
    const char *iri = sheaf_ore_aggregation(map);
    bool is_partial = sheaf_ore_complete_map(map) != NULL;
    sheaf_vec_zeroed(&c.nodes, sheaf_graph_node_limit(&map->graph));
    if (map->map == map->aggregation)
        sheaf_report_finding(findings, &distinct, "%s names both the map and its aggregation", iri);
    else if (map->map)
        check_protocol(&c, map->map);
    check_protocol(&c, map->aggregation);
    for (size_t i = 0; i < map->links.count; i++)
        check_link(&c, map->links.at[i]);
    check_proxies(&c);
    check_connection(&c);
    if (!sheaf_links_find(&map->links, map->aggregation, SHEAF_IS_DESCRIBED_BY, 0).role)
        sheaf_report_finding(findings, &described_by, "%s has no ore:isDescribedBy", iri);
    if (!is_partial && !sheaf_links_find(&map->links, map->aggregation, SHEAF_AGGREGATES, 0).role)
        sheaf_report_finding(findings, &empty, "%s aggregates nothing", iri);
    if (!is_partial)
        sheaf_ore_order(map, findings);
    sheaf_vec_free(&c.nodes);
}

/*
 * Check that `date` lies within `datestamp`, which is a whole day in a repository of day
 * granularity.
 */
static bool is_same_date(const char *datestamp, const char *date)
{
    sheaf_date_span stamp;
    sheaf_date_span other;
    return sheaf_date_read(datestamp, &stamp) && sheaf_date_read(date, &other) &&
           stamp.first <= other.first && other.last <= stamp.last;
}

void sheaf_ore_check_header(sheaf_ore_map *map, const char *identifier, const char *datestamp,
                            sheaf_finding_sink findings)
{
    const check c = {.map = map, .findings = findings};
    if (!map->map)
        return;
    if (sheaf_equal(identifier, text_of(&c, map->map)) ||
        sheaf_equal(identifier, sheaf_ore_aggregation(map)))
        sheaf_report_finding(findings, &oai_identifier,
                             "the OAI identifier %s also names the map or its aggregation",
                             identifier);
    sheaf_node date;
    count_values(&c, DCTERMS "modified", SHEAF_LITERAL, &date);
    if (!date || is_same_date(datestamp, text_of(&c, date)))
        return;
    sheaf_buf message = {0};
    sheaf_buf_format(&message, "the map %%s was modified at %.40s, but its datestamp is %.40s",
                     text_of(&c, date), datestamp);
    sheaf_report_finding(findings, &oai_datestamp, message.at, text_of(&c, map->map));
    sheaf_buf_free(&message);
}
