#include "rdf/rdfa/names.h"

#include "base/iri.h"
#include "rdf/expansion_limit.h"
#include "rdf/vocab.h"

#define W3 "http://www.w3.org/"
#define XHV W3 "1999/xhtml/vocab#"

/* The RDFa Core Initial Context. */
static const struct {
    const char *prefix, *ns;
} initial_prefixes[] = {
    {"as", "https://www.w3.org/ns/activitystreams#"},
    {"cc", "http://creativecommons.org/ns#"},
    {"csvw", W3 "ns/csvw#"},
    {"ctag", "http://commontag.org/ns#"},
    {"dc", DCTERMS},
    {"dc11", DC},
    {"dcat", W3 "ns/dcat#"},
    {"dcterms", DCTERMS},
    {"dqv", W3 "ns/dqv#"},
    {"duv", "https://www.w3.org/ns/duv#"},
    {"foaf", FOAF},
    {"gr", "http://purl.org/goodrelations/v1#"},
    {"grddl", W3 "2003/g/data-view#"},
    {"ical", W3 "2002/12/cal/icaltzd#"},
    {"jsonld", W3 "ns/json-ld#"},
    {"ldp", W3 "ns/ldp#"},
    {"ma", W3 "ns/ma-ont#"},
    {"oa", W3 "ns/oa#"},
    {"odrl", W3 "ns/odrl/2/"},
    {"og", "http://ogp.me/ns#"},
    {"org", W3 "ns/org#"},
    {"owl", W3 "2002/07/owl#"},
    {"prov", W3 "ns/prov#"},
    {"qb", "http://purl.org/linked-data/cube#"},
    {"rdf", RDF},
    {"rdfa", W3 "ns/rdfa#"},
    {"rdfs", RDFS},
    {"rev", "http://purl.org/stuff/rev#"},
    {"rif", W3 "2007/rif#"},
    {"rr", W3 "ns/r2rml#"},
    {"schema", "http://schema.org/"},
    {"sd", W3 "ns/sparql-service-description#"},
    {"sioc", "http://rdfs.org/sioc/ns#"},
    {"skos", W3 "2004/02/skos/core#"},
    {"skosxl", W3 "2008/05/skos-xl#"},
    {"sosa", W3 "ns/sosa/"},
    {"ssn", W3 "ns/ssn/"},
    {"time", W3 "2006/time#"},
    {"v", "http://rdf.data-vocabulary.org/#"},
    {"vcard", W3 "2006/vcard/ns#"},
    {"void", "http://rdfs.org/ns/void#"},
    {"wdr", W3 "2007/05/powder#"},
    {"wdrs", W3 "2007/05/powder-s#"},
    {"xhv", XHV},
    {"xml", SHEAF_NS_XML},
    {"xsd", XSD},
};

static const char xhtml_terms[] =
    "alternate appendix bookmark chapter cite contents copyright first glossary help icon index "
    "last license meta next p3pv1 prev previous role section start stylesheet subsection top up";

const char *sheaf_rdfa_initial_prefix(sheaf_str prefix)
{
    for (size_t i = 0; i < SHEAF_COUNT(initial_prefixes); i++)
        if (sheaf_str_is_nocase(prefix, initial_prefixes[i].prefix))
            return initial_prefixes[i].ns;
    return NULL;
}

void sheaf_rdfa_document_free(rdfa_document *document)
{
    sheaf_arena_free(&document->arena);
    sheaf_name_stack_free(&document->prefixes);
    sheaf_vec_free(&document->bindings);
    sheaf_table_free(&document->list_keys);
    sheaf_vec_free(&document->lists);
}

sheaf_term sheaf_rdfa_new_blank(rdfa_document *document)
{
    return sheaf_reading_new_blank(document->reading, &document->arena, ++document->blanks);
}

static sheaf_str key_of(rdfa_document *document, sheaf_str prefix)
{
    if (document->is_1_0)
        return prefix;
    char *lowered = sheaf_arena_copy(&document->arena, prefix);
    sheaf_to_lower(lowered);
    return (sheaf_str){lowered, prefix.size};
}

static void declare(rdfa_document *document, sheaf_str prefix, sheaf_str ns)
{
    if (!prefix.size || sheaf_str_is(prefix, "_"))
        return;
    sheaf_xml_binding binding = {
        sheaf_name_stack_push(&document->prefixes, key_of(document, prefix)),
        sheaf_arena_copy(&document->arena, ns)};
    sheaf_vec_push(&document->bindings, binding);
}

void sheaf_rdfa_enter(rdfa_document *document, rdfa_scope *scope, const sheaf_xml_element *element)
{
    const char *base = sheaf_xml_get(element, SHEAF_NS_XML, "base");
    if (base && document->host != RDFA_IN_XHTML1)
        scope->base =
            sheaf_rdf_resolve(document->reading, &document->arena, scope->base, sheaf_str_of(base));

    sheaf_name_stack_cut(&document->prefixes, scope->prefix_count);
    document->bindings.count = scope->prefix_count;
    for (size_t i = 0; i < element->binding_count; i++)
        declare(document, sheaf_str_of(element->bindings[i].prefix),
                sheaf_str_of(element->bindings[i].ns));
    const char *declared = document->is_1_0 ? NULL : sheaf_xml_get(element, "", "prefix");
    sheaf_str rest = sheaf_str_of(declared ? declared : "");
    for (sheaf_str prefix, ns; sheaf_str_word(&rest, &prefix);)
        if (prefix.at[prefix.size - 1] == ':' && sheaf_str_word(&rest, &ns))
            declare(document, (sheaf_str){prefix.at, prefix.size - 1}, ns);
    scope->prefix_count = document->bindings.count;
}

/* Older hubs use the prefixes of the ORE guide to RDFa without declaring them. */
static const char *guess_namespace(rdfa_document *document, sheaf_str prefix)
{
    const sheaf_reading *reading = document->reading;
    const char *ns = sheaf_str_is(prefix, "ore")       ? ORE
                     : sheaf_str_is(prefix, "dc")      ? DC
                     : sheaf_str_is(prefix, "dcterms") ? DCTERMS
                                                       : NULL;
    if (!ns || !reading->mends_faults)
        return NULL;
    if (!document->has_guessed_prefix)
        sheaf_warn(reading->reporter, "%s:%ld: the prefix %.*s: is not declared, and is read as %s",
                   reading->input->name, reading->input->line, SHEAF_STR_ARGS(prefix), ns);
    document->has_guessed_prefix = true;
    return ns;
}

static const char *namespace_of(rdfa_document *document, sheaf_str prefix)
{
    if (!prefix.size)
        return XHV;
    size_t at;
    if (sheaf_name_stack_find(&document->prefixes, key_of(document, prefix), &at))
        return document->bindings.at[at].ns;
    const char *ns = document->is_1_0 ? NULL : sheaf_rdfa_initial_prefix(prefix);
    return ns ? ns : guess_namespace(document, prefix);
}

sheaf_term sheaf_rdfa_link(rdfa_document *document, const rdfa_scope *scope, const char *value)
{
    const char *iri = value ? sheaf_rdf_resolve(document->reading, &document->arena, scope->base,
                                                sheaf_str_of(value))
                            : NULL;
    return iri ? sheaf_iri(iri) : (sheaf_term){0};
}

static sheaf_term expand_curie(rdfa_document *document, sheaf_str curie)
{
    sheaf_str prefix = {curie.at, sheaf_str_find(curie, ":")};
    if (prefix.size == curie.size)
        return (sheaf_term){0};
    sheaf_str name = sheaf_str_from(curie, prefix.size + 1);
    if (sheaf_str_is(prefix, "_"))
        return sheaf_reading_named_blank(document->reading, &document->arena, name);
    const char *ns = namespace_of(document, prefix);
    /* Section 6: a reference cannot start with "//", so a prefix named "http" does no harm. */
    if (!ns || sheaf_str_starts(name, "//"))
        return (sheaf_term){0};
    /* Section 7.4: a relative namespace is not resolved against the base that the page sets. */
    const char *joined =
        sheaf_arena_join(&document->arena, ns, sheaf_arena_copy(&document->arena, name));
    return sheaf_rdfa_link(document, &(rdfa_scope){.base = document->reading->base}, joined);
}

sheaf_term sheaf_rdfa_resource(rdfa_document *document, const rdfa_scope *scope, const char *value)
{
    if (!value)
        return (sheaf_term){0};
    sheaf_str text = sheaf_str_trim(sheaf_str_of(value));
    if (text.size >= 2 && text.at[0] == '[' && text.at[text.size - 1] == ']')
        return expand_curie(document, (sheaf_str){text.at + 1, text.size - 2});
    /* RDFa 1.0 requires brackets around a CURIE here, but "_:name" cannot be meant as an IRI. */
    bool may_be_curie = !document->is_1_0 || sheaf_str_starts(text, "_:");
    sheaf_term term = may_be_curie ? expand_curie(document, text) : (sheaf_term){0};
    return term.kind ? term : sheaf_rdfa_link(document, scope, value);
}

static sheaf_term expand_term(rdfa_document *document, const rdfa_scope *scope, sheaf_str word)
{
    char *term = sheaf_arena_copy(&document->arena, word);
    if (scope->vocabulary)
        return sheaf_rdfa_link(document, scope,
                               sheaf_arena_join(&document->arena, scope->vocabulary, term));
    sheaf_to_lower(term);
    if (sheaf_equal(term, "describedby") && !document->is_1_0)
        return sheaf_iri(W3 "2007/05/powder-s#describedby");
    if (sheaf_among(term, document->host == RDFA_IN_XHTML1 ? xhtml_terms : "license role"))
        return sheaf_iri(sheaf_arena_join(&document->arena, XHV, term));
    return (sheaf_term){0};
}

static sheaf_term expand_name(rdfa_document *document, const rdfa_scope *scope, sheaf_str word,
                              bool allow_terms)
{
    if (!memchr(word.at, ':', word.size))
        return allow_terms ? expand_term(document, scope, word) : (sheaf_term){0};
    sheaf_term term = expand_curie(document, word);
    if (term.kind || document->is_1_0)
        return term;
    const char *iri = sheaf_iri_resolve(&document->arena, NULL, word);
    return iri ? sheaf_iri(iri) : term;
}

rdfa_iris sheaf_rdfa_names(rdfa_document *document, const rdfa_scope *scope, const char *value,
                           bool allow_terms)
{
    if (!value)
        return (rdfa_iris){0};
    size_t words = 0;
    sheaf_str word;
    for (sheaf_str rest = sheaf_str_of(value); sheaf_str_word(&rest, &word);)
        words++;
    rdfa_iris iris = {sheaf_arena_alloc(&document->arena, words * sizeof *iris.at), 0};
    for (sheaf_str rest = sheaf_str_of(value);
         sheaf_str_word(&rest, &word) && sheaf_rdf_affords(document->reading, 0);) {
        sheaf_term term = expand_name(document, scope, word, allow_terms);
        if (term.kind == SHEAF_IRI)
            iris.at[iris.count++] = term.text.at;
    }
    return iris;
}
