/*
 * Describing a resource from an RDF graph. Dublin Core, schema.org, BIBFRAME and similar
 * vocabularies agree on most local names, so properties are matched by local name alone.
 */
#include "base/iri.h"
#include "crawler/describe.h"
#include "ore/dc.h"

static const sheaf_field_value properties[] = {
    {SHEAF_FIELD_TITLE, "title headline workTitle instanceTitle"},
    {SHEAF_FIELD_CREATOR, "creator author authorList maker contribution hasContribution"},
    {SHEAF_FIELD_SUBJECT, "subject about keywords"},
    {SHEAF_FIELD_DESCRIPTION, "description abstract"},
    {SHEAF_FIELD_PUBLISHER, "publisher providerName simpleAgent"},
    {SHEAF_FIELD_DATE,
     "date datePublished dateCreated copyrightYear copyrightDate originDate providerDate simpleDate"},
    {SHEAF_FIELD_LANGUAGE, "inLanguage"},
    {SHEAF_FIELD_RIGHTS, "license"},
};

#define NAMES "name label prefLabel authoritativeLabel mainTitle titleValue value"
#define NAME_HOLDERS "agent hasAgent title"
#define TOPICS "primaryTopic mainEntity describes"
#define NON_WORK_TYPES "WebSite WebPage Organization Library Person BreadcrumbList"
#define PUBLICATION_EVENTS "provisionActivity publication"
#define RELATED                                                                                    \
    "sameAs instanceOf isInstanceOf exampleOfWork itemOf hasInstance hasItem hasHolding offers itemOffered"

enum {
    MOST_HOPS = 3
};

typedef struct {
    sheaf_fields *fields;
    const sheaf_graph *graph;
    /* Linked lists of each subject's triples. A link is a triple's index plus one, or 0. */
    SHEAF_VEC(size_t) first, next;
    SHEAF_VEC(bool) is_seen; /* by node */
    unsigned present;        /* the kinds of field that an earlier node has given */
} reading;

typedef struct {
    size_t link;
    const char *predicate, *name;
    sheaf_node object;
} property;

static const char *local_name(const char *iri)
{
    const char *name = iri + strlen(iri);
    while (name > iri && !sheaf_one_of(name[-1], "/#:"))
        name--;
    return name;
}

/* Move `p` to the subject's next property, or return false at the end. Start with `p` zeroed. */
static bool next_property(const reading *r, sheaf_node subject, property *p)
{
    p->link = p->link ? r->next.at[p->link - 1] : r->first.at[subject];
    if (!p->link)
        return false;
    sheaf_triple triple = sheaf_graph_triple(r->graph, p->link - 1);
    p->object = triple.object;
    p->predicate = sheaf_graph_text(r->graph, triple.predicate);
    p->name = local_name(p->predicate);
    return true;
}

/* Return the node if it is a literal, or else a literal that names it within `hops` steps, or 0. */
static sheaf_node name_of(const reading *r, sheaf_node node, int hops)
{
    if (sheaf_graph_term(r->graph, node).kind == SHEAF_LITERAL)
        return node;
    for (property p = {0}; hops && next_property(r, node, &p);)
        if (sheaf_among(p.name, NAMES " " NAME_HOLDERS))
            return name_of(r, p.object, hops - 1);
    return 0;
}

static sheaf_str literal_of(const reading *r, sheaf_node node, const char *names)
{
    for (property p = {0}; next_property(r, node, &p);)
        if (sheaf_among(p.name, names) &&
            sheaf_graph_term(r->graph, p.object).kind == SHEAF_LITERAL)
            return sheaf_graph_term(r->graph, p.object).text;
    return (sheaf_str){0};
}

/* Add a name, title or call number that is given in two parts. Returns false if it is not one. */
static bool add_joined(reading *r, sheaf_field field, sheaf_node node)
{
    static const struct {
        const char *first, *separator, *second;
    } pairs[] = {
        {"familyName family_name lastName", ", ", "givenName givenname firstName"},
        {"mainTitle titleValue", ": ", "subtitle"},
        {"classificationPortion", " ", "itemPortion"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(pairs) && !literal_of(r, node, "name").size; i++) {
        sheaf_str first = literal_of(r, node, pairs[i].first);
        sheaf_str second = literal_of(r, node, pairs[i].second);
        if (!first.size)
            continue;
        sheaf_buf whole = {0};
        sheaf_buf_add(&whole, first);
        sheaf_buf_put(&whole, second.size ? pairs[i].separator : "");
        sheaf_buf_add(&whole, second);
        sheaf_fields_add(r->fields, field, sheaf_buf_str(&whole));
        sheaf_buf_free(&whole);
        return true;
    }
    return false;
}

static bool add_value(reading *r, sheaf_field field, sheaf_node node)
{
    if (add_joined(r, field, node))
        return true;
    sheaf_node name = name_of(r, node, MOST_HOPS);
    sheaf_term term = sheaf_graph_term(r->graph, name ? name : node);
    if (term.kind != SHEAF_BLANK && (name || field != SHEAF_FIELD_TITLE))
        sheaf_fields_add(r->fields, field, term.text);
    return term.kind != SHEAF_BLANK;
}

/* Add a value, or each member of it if it is an RDF collection or container. */
static void add_values(reading *r, sheaf_field field, sheaf_node node)
{
    if (r->present >> field & 1 || add_value(r, field, node))
        return;
    while (node && !r->is_seen.at[node]) {
        sheaf_node rest = 0;
        r->is_seen.at[node] = true;
        for (property p = {0}; next_property(r, node, &p);) {
            if (sheaf_equal(p.name, "first") || *p.name == '_')
                add_value(r, field, p.object);
            rest = sheaf_equal(p.name, "rest") ? p.object : rest;
        }
        node = rest;
    }
}

static bool is_of_type(const reading *r, sheaf_node node, const char *types)
{
    for (property p = {0}; next_property(r, node, &p);)
        if (sheaf_equal(p.name, "type") &&
            sheaf_among(local_name(sheaf_graph_text(r->graph, p.object)), types))
            return true;
    return false;
}

static sheaf_field field_of(const reading *r, const property *p)
{
    if (sheaf_names_call_number(p->name) || sheaf_equal(p->name, "classificationLcc") ||
        (sheaf_equal(p->name, "classification") && is_of_type(r, p->object, "ClassificationLcc")))
        return SHEAF_FIELD_CALL_NUMBER;
    /*
     * Skip Open Graph, which is written to draw clicks: describe_page.c uses it as a last resort.
     */
    if (sheaf_among(p->name, "alternative modified") || strstr(p->predicate, "//ogp.me/"))
        return SHEAF_NO_FIELD;
    const char *element = sheaf_dc_reduce(p->predicate);
    sheaf_field field = element ? sheaf_field_named(sheaf_str_of(element)) : SHEAF_NO_FIELD;
    for (size_t i = 0; field == SHEAF_NO_FIELD && i < SHEAF_COUNT(properties); i++)
        if (sheaf_among(p->name, properties[i].value))
            field = properties[i].field;
    return field;
}

static void read_properties(reading *r, sheaf_node node, bool is_publication)
{
    r->present = sheaf_fields_present(r->fields);
    for (property p = {0}; next_property(r, node, &p);) {
        sheaf_field field = is_publication && sheaf_equal(p.name, "agent") ? SHEAF_FIELD_PUBLISHER
                                                                           : field_of(r, &p);
        if (field != SHEAF_NO_FIELD)
            add_values(r, field, p.object);
    }
    r->present = sheaf_fields_present(r->fields);
    for (property p = {0}; !is_publication && next_property(r, node, &p);)
        if (sheaf_among(p.name, NAMES))
            add_values(r, SHEAF_FIELD_TITLE, p.object);
}

/*
 * Read the fields of a resource. A document's topic is preferred to the document itself, and an
 * edition to its work and its copies.
 */
static void read_resource(reading *r, sheaf_node node, int hops)
{
    if (r->is_seen.at[node])
        return;
    r->is_seen.at[node] = true;
    for (property p = {0}; hops && next_property(r, node, &p);)
        if (sheaf_among(p.name, TOPICS)) {
            read_resource(r, p.object, hops - 1);
            if (r->fields->values.count)
                return;
        }
    read_properties(r, node, false);
    for (property p = {0}; hops && next_property(r, node, &p);) {
        if (sheaf_among(p.name, PUBLICATION_EVENTS))
            read_properties(r, p.object, true);
        else if (sheaf_among(p.name, RELATED))
            read_resource(r, p.object, hops - 1);
    }
}

/*
 * Return an IRI without its scheme, and without the "dx." of a DOI. Publishers are inconsistent
 * about both when they write their own addresses.
 */
static const char *comparable_part(const char *iri)
{
    const char *rest = iri + sheaf_iri_split(iri).scheme.size;
    const char *host = sheaf_after(rest, "//");
    return !host ? iri : sheaf_after(host, "dx.doi.org/") ? host + strlen("dx.") : host;
}

static sheaf_node find_subject(const reading *r, const char *iri)
{
    sheaf_node near_match = 0;
    for (sheaf_node node = 1; node < r->first.count; node++) {
        sheaf_term term = sheaf_graph_term(r->graph, node);
        if (!r->first.at[node] || term.kind != SHEAF_IRI)
            continue;
        if (sheaf_equal(term.text.at, iri))
            return node;
        if (!near_match &&
            sheaf_str_is_nocase(sheaf_str_of(comparable_part(term.text.at)), comparable_part(iri)))
            near_match = node;
    }
    return near_match;
}

/*
 * Return the first named work that is not merely mentioned, or 0. A work that is merely mentioned,
 * such as an article's journal, is the object of some statement.
 */
static sheaf_node find_work(const reading *r)
{
    SHEAF_VEC(bool) is_mentioned = {0};
    sheaf_vec_zeroed(&is_mentioned, r->first.count);
    for (size_t i = 0; i < r->next.count; i++) {
        sheaf_triple triple = sheaf_graph_triple(r->graph, i);
        is_mentioned.at[triple.object] |=
            !sheaf_among(local_name(sheaf_graph_text(r->graph, triple.predicate)), TOPICS);
    }
    sheaf_node work = 0;
    for (sheaf_node node = 1; node < r->first.count && !work; node++)
        if (!is_mentioned.at[node] && !is_of_type(r, node, NON_WORK_TYPES) &&
            literal_of(r, node, "name headline").size)
            work = node;
    sheaf_vec_free(&is_mentioned);
    return work;
}

void sheaf_describe_from_graph(sheaf_fields *fields, const sheaf_graph *graph, const char *iri)
{
    reading r = {.fields = fields, .graph = graph};
    sheaf_vec_zeroed(&r.first, sheaf_graph_node_limit(graph));
    sheaf_vec_zeroed(&r.is_seen, r.first.count);
    sheaf_vec_zeroed(&r.next, sheaf_graph_size(graph));
    for (size_t i = r.next.count; i--;) {
        size_t *first = &r.first.at[sheaf_graph_triple(graph, i).subject];
        r.next.at[i] = *first;
        *first = i + 1;
    }
    sheaf_node subject = iri ? find_subject(&r, iri) : find_work(&r);
    if (subject)
        read_resource(&r, subject, MOST_HOPS);
    sheaf_vec_free(&r.first);
    sheaf_vec_free(&r.next);
    sheaf_vec_free(&r.is_seen);
}
