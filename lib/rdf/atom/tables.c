/* The tables that map Atom elements to statements, for each version of ORE. */
#include "base/iri.h"
#include "rdf/atom/atom.h"
#include "rdf/vocab.h"

// clang-format off
#define STATES(element, how, who, what) \
    {.name = (element), .kind = (how), .subject = (who), .predicate = (what)}
#define GROUP(element, rules) {.name = (element), .kind = ATOM_GROUP, .table = &(rules)}

/* ORE 1.0, Resource Map Implementation in Atom, 4.2, Table 1. */

static const atom_rule source_1_0_rules[] = {
    STATES("author",  ATOM_PERSON, ATOM_MAP,    DCTERMS "creator"),
    STATES("self",    ATOM_LINK,   ATOM_SOURCE, RDFS "seeAlso"),
    STATES("title",   ATOM_TEXT,   ATOM_SOURCE, DC "title"),
    STATES("updated", ATOM_DATE,   ATOM_SOURCE, DCTERMS "modified"),
    {"id", ATOM_IRI, ATOM_ID, DCTERMS "isPartOf", ATOM_SOURCE, NULL},
    {0},
};
static const atom_table source_1_0 = {source_1_0_rules, ATOM_SOURCE, false};

static const atom_rule entry_1_0_rules[] = {
    STATES("alternate",   ATOM_LINK,     ATOM_AGGREGATION, RDFS "seeAlso"),
    STATES("related",     ATOM_LINK,     ATOM_AGGREGATION, RDFS "seeAlso"),
    STATES("author",      ATOM_PERSON,   ATOM_AGGREGATION, DCTERMS "creator"),
    STATES("contributor", ATOM_PERSON,   ATOM_AGGREGATION, DCTERMS "contributor"),
    STATES("category",    ATOM_CATEGORY, ATOM_AGGREGATION, RDF "type"),
    STATES("summary",     ATOM_TEXT,     ATOM_AGGREGATION, DCTERMS "abstract"),
    STATES("title",       ATOM_TEXT,     ATOM_AGGREGATION, DC "title"),
    STATES("id",          ATOM_IRI,      ATOM_MAP,         DCTERMS "isVersionOf"),
    STATES("license",     ATOM_LINK,     ATOM_MAP,         DCTERMS "rights"),
    STATES("published",   ATOM_DATE,     ATOM_MAP,         DCTERMS "created"),
    STATES("updated",     ATOM_DATE,     ATOM_MAP,         DCTERMS "modified"),
    STATES("rights",      ATOM_TEXT,     ATOM_MAP,         DC "rights"),
    /* The first pass has read these two links, so only their attributes are left to convert. */
    {.name = "self", .kind = ATOM_LINK},
    {.name = ORE "describes", .kind = ATOM_LINK},
    GROUP("source", source_1_0),
    {0},
};
const atom_table sheaf_atom_entry_1_0 = {entry_1_0_rules, ATOM_AGGREGATION, false};

/* ORE 0.9, Resource Map Profile of Atom, 2.2, Tables 3 and 2. */

static const atom_rule entry_0_9_rules[] = {
    {"alternate", ATOM_LINK, ATOM_AGGREGATION, ORE "aggregates", ATOM_MEMBER, NULL},
    {.name = "id", .kind = ATOM_IRI, .names = ATOM_PROXY},
    STATES("author",      ATOM_NAMED_PERSON, ATOM_MEMBER, DCTERMS "creator"),
    STATES("contributor", ATOM_NAMED_PERSON, ATOM_MEMBER, DCTERMS "contributor"),
    STATES("category",    ATOM_CATEGORY,     ATOM_MEMBER, RDF "type"),
    STATES("summary",     ATOM_TEXT,         ATOM_MEMBER, DCTERMS "abstract"),
    STATES("title",       ATOM_TEXT,         ATOM_MEMBER, DC "title"),
    STATES("related",     ATOM_LINK,         ATOM_MEMBER, ORE "isAggregatedBy"),
    STATES("via",         ATOM_LINK,         ATOM_PROXY,  ORE "lineage"),
    {0},
};
static const atom_table entry_0_9 = {entry_0_9_rules, ATOM_MEMBER, false};

static const atom_rule feed_0_9_rules[] = {
    GROUP("entry", entry_0_9),
    STATES("author",      ATOM_NAMED_PERSON, ATOM_AGGREGATION, DCTERMS "creator"),
    STATES("contributor", ATOM_NAMED_PERSON, ATOM_AGGREGATION, DCTERMS "contributor"),
    STATES("category",    ATOM_CATEGORY,     ATOM_AGGREGATION, RDF "type"),
    STATES("title",       ATOM_TEXT,         ATOM_AGGREGATION, DC "title"),
    STATES("subtitle",    ATOM_TEXT,         ATOM_AGGREGATION, DC "description"),
    STATES("icon",        ATOM_IRI,          ATOM_AGGREGATION, FOAF "logo"),
    STATES("related",     ATOM_LINK,         ATOM_AGGREGATION, ORE "similarTo"),
    STATES("alternate",   ATOM_LINK,         ATOM_AGGREGATION, ORE "isDescribedBy"),
    STATES("license",     ATOM_LINK,         ATOM_AGGREGATION, DCTERMS "rights"),
    STATES("generator",   ATOM_GENERATOR,    ATOM_MAP,         DCTERMS "creator"),
    STATES("updated",     ATOM_DATE,         ATOM_MAP,         DCTERMS "modified"),
    STATES("rights",      ATOM_TEXT,         ATOM_MAP,         DC "rights"),
    {.name = ORE "describes", .kind = ATOM_LINK},
    {0},
};
const atom_table sheaf_atom_feed_0_9 = {feed_0_9_rules, ATOM_AGGREGATION, false};

/* Up to ORE 0.2, a feed's own elements described the map, and an entry's id was not a proxy. */

static const atom_rule entry_0_2_rules[] = {
    {"alternate", ATOM_LINK, ATOM_AGGREGATION, ORE "aggregates", ATOM_MEMBER, NULL},
    {0},
};
static const atom_table entry_0_2 = {entry_0_2_rules, ATOM_MEMBER, true};

static const atom_rule feed_0_2_rules[] = {
    GROUP("entry", entry_0_2),
    STATES("related",  ATOM_LINK,         ATOM_AGGREGATION, ORE "similarTo"),
    STATES("author",   ATOM_NAMED_PERSON, ATOM_MAP,         DCTERMS "creator"),
    STATES("category", ATOM_CATEGORY,     ATOM_MAP,         RDF "type"),
    STATES("title",    ATOM_TEXT,         ATOM_MAP,         DC "title"),
    STATES("updated",  ATOM_DATE,         ATOM_MAP,         DCTERMS "modified"),
    STATES("rights",   ATOM_TEXT_OR_IRI,  ATOM_MAP,         DC "rights"),
    {.name = ORE "describes", .kind = ATOM_LINK},
    {0},
};
const atom_table sheaf_atom_feed_0_2 = {feed_0_2_rules, ATOM_AGGREGATION, true};
// clang-format on

const char *sheaf_atom_relation(const sheaf_xml_element *link)
{
    const char *relation = sheaf_xml_get(link, "", "rel");
    if (!relation || !*relation)
        return "alternate";
    const char *name = sheaf_after(relation, IANA);
    return name && sheaf_among(name, "alternate license related self via") ? name : relation;
}

static atom_rule rule_for_extension(const atom_table *table, const sheaf_xml_element *element,
                                    sheaf_arena *arena)
{
    if ((sheaf_equal(element->ns, SHEAF_NS_OREATOM) && sheaf_equal(element->name, "triples")) ||
        (sheaf_equal(element->ns, RDF) && sheaf_equal(element->name, "RDF")))
        return (atom_rule){.kind = ATOM_TRIPLES};
    if (!table->has_properties || !sheaf_iri_has_scheme(element->ns))
        return (atom_rule){0};
    const char *name = sheaf_arena_join(arena, element->ns, element->name);
    return (atom_rule)STATES("", ATOM_TEXT_OR_IRI, table->topic,
                             sheaf_iri_resolve(arena, NULL, sheaf_str_of(name)));
}

atom_rule sheaf_atom_rule_for(const atom_table *table, const sheaf_xml_element *element,
                              sheaf_arena *arena)
{
    if (!sheaf_equal(element->ns, SHEAF_NS_ATOM))
        return rule_for_extension(table, element, arena);
    bool is_link = sheaf_equal(element->name, "link");
    const char *name = is_link ? sheaf_atom_relation(element) : element->name;
    for (const atom_rule *rule = table->rules; rule->name; rule++)
        if ((rule->kind == ATOM_LINK) == is_link && sheaf_equal(rule->name, name))
            return *rule;
    /* Any other relation that is an IRI, such as ore:aggregates, becomes the predicate. */
    const char *predicate = is_link ? sheaf_iri_resolve(arena, NULL, sheaf_str_of(name)) : NULL;
    return predicate ? (atom_rule)STATES("", ATOM_LINK, table->topic, predicate) : (atom_rule){0};
}
