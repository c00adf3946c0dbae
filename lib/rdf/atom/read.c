/* A streaming reader for Resource Maps in Atom, driven by the tables in tables.c. */
#include "rdf/atom/atom.h"
#include "rdf/expansion_limit.h"
#include "rdf/rdfxml/rdfxml.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

/*
 * Pass an element to the RDF/XML reader. A run of RDF/XML nodes is wrapped in an rdf:RDF that
 * carries the base, language and namespaces that they inherit.
 */
static sheaf_status start_rdfxml(atom_reader *r, const sheaf_xml_element *element)
{
    sheaf_status status = SHEAF_OK;
    if (!r->rdfxml_depth) {
        const sheaf_xml_attribute inherited[] = {
            {"xml", SHEAF_NS_XML, "lang", r->top->language ? r->top->language : ""},
            {"xml", SHEAF_NS_XML, "base", r->top->base},
        };
        sheaf_xml_element root = {
            "rdf", RDF, "RDF", inherited, r->top->base ? 2 : 1, r->bindings.at, r->bindings.count};
        for (size_t i = 0; i < r->bindings.count; i++)
            sheaf_rdf_affords(r->reading, sizeof *r->bindings.at +
                                              strlen(r->bindings.at[i].prefix) +
                                              strlen(r->bindings.at[i].ns));
        if (!sheaf_rdf_affords_text(r->reading, r->top->language))
            return SHEAF_ENOUGH;
        r->rdfxml_depth++;
        status = sheaf_rdfxml_handler.start(r->rdfxml, &root, r->error);
    }
    r->rdfxml_depth++;
    return status ? status : sheaf_rdfxml_handler.start(r->rdfxml, element, r->error);
}

static sheaf_status end_rdfxml(atom_reader *r)
{
    if (!r->rdfxml_depth)
        return SHEAF_OK;
    r->rdfxml_depth--;
    return sheaf_rdfxml_handler.end(r->rdfxml, r->error);
}

static bool is_rdfxml(const atom_reader *r, const sheaf_xml_element *element)
{
    bool in_rdf = sheaf_equal(element->ns, RDF);
    if (r->rdfxml_depth > 1)
        return true;
    if (r->top->rule.kind == ATOM_TRIPLES)
        return !in_rdf || !sheaf_equal(element->name, "RDF");
    return r->top > r->frames && r->top->rule.kind == ATOM_GROUP && in_rdf &&
           sheaf_equal(element->name, "Description");
}

static atom_rule choose_rule(atom_reader *r, const sheaf_xml_element *element)
{
    const atom_rule *parent = &r->top->rule;
    bool in_atom = sheaf_equal(element->ns, SHEAF_NS_ATOM);
    atom_rule rule = {0};
    if (r->top == r->frames || parent->kind == ATOM_TRIPLES)
        rule = *parent;
    else if (parent->kind == ATOM_GROUP)
        rule = sheaf_atom_rule_for(parent->table, element, &r->arena);
    else if (in_atom && sheaf_among(element->name, "name email uri"))
        rule = (atom_rule){.name = sheaf_arena_text(&r->arena, element->name),
                           .kind = ATOM_PERSON_FIELD};
    if (!rule.kind && !in_atom)
        sheaf_table_add(
            &r->unmapped,
            sheaf_str_of(sheaf_arena_format(&r->arena, "%s%s%s", element->prefix,
                                            *element->prefix ? ":" : "", element->name)),
            NULL);
    return rule;
}

static sheaf_status enter(atom_reader *r, const sheaf_xml_element *element)
{
    atom_rule rule = choose_rule(r, element);
    const atom_frame *parent = r->top++;
    *r->top = (atom_frame){.rule = rule,
                           .base = parent->base,
                           .language = parent->language,
                           .bindings = r->bindings.count,
                           .is_html = sheaf_str_is(sheaf_atom_attribute(element, "type"), "html")};
    for (size_t i = 0; i < element->binding_count; i++)
        sheaf_vec_push(&r->bindings,
                       (sheaf_xml_binding){sheaf_arena_text(&r->arena, element->bindings[i].prefix),
                                           sheaf_arena_text(&r->arena, element->bindings[i].ns)});
    const char *language = sheaf_xml_get(element, SHEAF_NS_XML, "lang");
    if (language)
        r->top->language = sheaf_reading_language(r->reading, &r->arena, language);
    sheaf_buf_clear(&r->text);
    sheaf_status status =
        sheaf_atom_rebase(r->reading, &r->arena, element, &r->top->base, r->error);
    if (parent == r->frames)
        r->root_position = sheaf_arena_here(&r->arena);
    return status;
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    atom_reader *r = context;
    if (is_rdfxml(r, element))
        return start_rdfxml(r, element);
    atom_kind parent = r->top->rule.kind;
    if (parent != ATOM_GROUP && parent != ATOM_TRIPLES && parent != ATOM_PERSON &&
        parent != ATOM_NAMED_PERSON) {
        r->markup_depth++;
        return SHEAF_OK;
    }
    sheaf_status status = end_rdfxml(r);
    if (!status)
        status = enter(r, element);
    return status ? status : sheaf_atom_start_element(r, element);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    atom_reader *r = context;
    if (r->markup_depth) {
        r->markup_depth--;
        return SHEAF_OK;
    }
    sheaf_status status = end_rdfxml(r);
    if (status || r->rdfxml_depth)
        return status;
    status = sheaf_atom_end_element(r);
    r->bindings.count = r->top->bindings;
    r->top--;
    return status ? status : rdf_spend(r->reading, 0);
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    atom_reader *r = context;
    if (r->rdfxml_depth > 1)
        return sheaf_rdfxml_handler.text(r->rdfxml, text, error);
    if (r->top->rule.kind == ATOM_TRIPLES && sheaf_str_trim(text).size)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "oreatom:triples holds text, and not RDF/XML");
    if (r->top->rule.kind >= ATOM_GENERATOR)
        sheaf_buf_add(&r->text, text);
    if (r->text.size > SHEAF_MAX_RECORD_BYTES)
        return sheaf_fail(error, SHEAF_LIMIT, "a literal is past the limit of %d MiB",
                          SHEAF_MAX_RECORD_MIB);
    return SHEAF_OK;
}

static void on_aside(void *context, const char *target, const char *text)
{
    const atom_reader *r = context;
    if (r->rdfxml_depth > 1)
        sheaf_rdfxml_handler.aside(r->rdfxml, target, text);
}

static sheaf_status read_document(const sheaf_reading *reading, sheaf_error *error)
{
    static const sheaf_xml_handler handler = {
        .start = on_start, .end = on_end, .text = on_text, .aside = on_aside};
    atom_reader r = {
        .reading = reading, .error = error, .rdfxml = sheaf_rdfxml_new(reading, error)};
    r.people.blank_prefix =
        sheaf_arena_join(&r.arena, reading->blank_prefix ? reading->blank_prefix : "", "p");
    r.top = r.frames;
    *r.top = (atom_frame){.rule.kind = ATOM_GROUP, .base = reading->base};
    sheaf_status status =
        sheaf_atom_first_pass(reading, &r.arena, &r.top->rule.table, r.nodes, error);
    if (!status) {
        sheaf_emit(reading->sink, r.nodes[ATOM_MAP], ORE "describes", r.nodes[ATOM_AGGREGATION]);
        status = sheaf_xml_read(reading->input, &handler, &r, error);
    }
    if (!status)
        sheaf_reading_warn_of(reading, "ORE gives these elements no meaning, so they are left out",
                              &r.unmapped);
    sheaf_rdfxml_free(r.rdfxml);
    sheaf_table_free(&r.unmapped);
    sheaf_buf_free(&r.text);
    sheaf_vec_free(&r.bindings);
    sheaf_vec_free(&r.held);
    sheaf_arena_free(&r.arena);
    return status;
}

sheaf_status sheaf_read_atom(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_document, reading, error);
}
