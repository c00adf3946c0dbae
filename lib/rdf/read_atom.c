/* Resource Maps in Atom, streaming, by the tables in atom_tables.c. */
#include "base/iri.h"
#include "base/limits.h"
#include "rdf/atom.h"
#include "rdf/rdfxml.h"
#include "rdf/vocab.h"
#include "xml/parser.h"

typedef struct {
    atom_rule rule;
    const char *base, *language;
    size_t bindings; /* how many were in scope outside */
    bool is_html;
    const char *name, *email, *uri; /* of a person */
} frame;

/*
 * An entry may name its member last, so statements wait until the root's child has ended. A subject
 * is one of the reader's `nodes`, or lies in its arena.
 */
typedef struct {
    const sheaf_term *subject;
    const char *predicate;
    sheaf_term object;
} held_statement;

typedef struct {
    const sheaf_reading *reading;
    sheaf_reading people; /* labels their blank nodes apart from those of the RDF/XML */
    sheaf_error *error;
    sheaf_arena arena;
    sheaf_arena_mark root_mark;
    sheaf_term nodes[ATOM_ROLES];
    SHEAF_VEC(held_statement) held;
    SHEAF_VEC(sheaf_xml_binding) bindings;
    sheaf_buf text;
    sheaf_table unmapped;
    int64_t blanks;
    void *rdfxml;
    int rdfxml_depth; /* counting the rdf:RDF that is made up around its nodes */
    int markup_depth; /* inside an element that is skipped, or read for its text */
    frame *top;
    frame frames[SHEAF_MAX_NESTING + 1];
} reader;

static void hold(reader *r, const sheaf_term *subject, const char *predicate, sheaf_term object)
{
    sheaf_vec_push(&r->held, (held_statement){subject, predicate, object});
}

static void hold_text(reader *r, const sheaf_term *subject, const char *predicate, sheaf_str text,
                      const char *language)
{
    if (text.size)
        hold(r, subject, predicate, sheaf_literal(sheaf_arena_copy(&r->arena, text), language));
}

/* States the open element's rule with this value, and returns the value as a subject. */
static const sheaf_term *apply(reader *r, sheaf_term value)
{
    const atom_rule *rule = &r->top->rule;
    if (rule->predicate)
        hold(r, &r->nodes[rule->subject], rule->predicate, value);
    if (rule->names && !r->nodes[rule->names].kind)
        r->nodes[rule->names] = value;
    sheaf_term *subject = sheaf_arena_alloc(&r->arena, sizeof *subject);
    *subject = value;
    return subject;
}

static void release(reader *r)
{
    const sheaf_term *nodes = r->nodes;
    if (nodes[ATOM_MEMBER].kind) {
        hold(r, &nodes[ATOM_PROXY], ORE "proxyFor", nodes[ATOM_MEMBER]);
        hold(r, &nodes[ATOM_PROXY], ORE "proxyIn", nodes[ATOM_AGGREGATION]);
    } else if (r->top->rule.table && r->top->rule.table->topic == ATOM_MEMBER) {
        sheaf_warn(r->reading->reporter, "%s:%ld: an entry has no link \"alternate\" to a member",
                   r->reading->input->name, r->reading->input->line);
    }
    for (size_t i = 0; i < r->held.count; i++) {
        const held_statement *held = &r->held.at[i];
        if (held->subject->kind)
            sheaf_state(r->reading->sink, *held->subject, held->predicate, held->object);
    }
    r->held.count = 0;
    r->nodes[ATOM_SOURCE] = r->nodes[ATOM_MEMBER] = r->nodes[ATOM_PROXY] = (sheaf_term){0};
    sheaf_arena_rewind(&r->arena, r->root_mark);
}

static sheaf_status resolve(reader *r, sheaf_str reference, const char **iri)
{
    return reference.size ? sheaf_reading_resolve(&r->arena, r->top->base, reference, iri, r->error)
                          : SHEAF_OK;
}

static sheaf_status read_link(reader *r, const sheaf_xml_element *link)
{
    const char *iri = NULL;
    sheaf_status status = resolve(r, atom_attribute(link, "href"), &iri);
    if (!status && !iri && r->top->rule.predicate)
        sheaf_warn(r->reading->reporter, "%s:%ld: a link \"%s\" has no href",
                   r->reading->input->name, r->reading->input->line, atom_relation(link));
    if (!iri)
        return status;
    const sheaf_term *target = apply(r, sheaf_iri(iri));
    hold_text(r, target, DC "title", atom_attribute(link, "title"), r->top->language);
    hold_text(r, target, DC "format", atom_attribute(link, "type"), NULL);
    hold_text(r, target, DC "language", atom_attribute(link, "hreflang"), NULL);
    hold_text(r, target, DCTERMS "extent", atom_attribute(link, "length"), NULL);
    return SHEAF_OK;
}

static void read_category(reader *r, const sheaf_xml_element *category)
{
    sheaf_str term = atom_attribute(category, "term");
    const char *scheme = sheaf_iri_resolve(&r->arena, NULL, atom_attribute(category, "scheme"));
    const char *event = scheme ? sheaf_after(scheme, SHEAF_NS_OREATOM) : NULL;
    const char *iri = sheaf_iri_resolve(&r->arena, NULL, term);
    if (event && sheaf_among(event, "created modified")) {
        hold_text(r, &r->nodes[r->top->rule.subject], sheaf_arena_join(&r->arena, DCTERMS, event),
                  term, NULL);
    } else if (iri) {
        const sheaf_term *type = apply(r, sheaf_iri(iri));
        hold_text(r, type, RDFS "label", atom_attribute(category, "label"), r->top->language);
        if (scheme)
            hold(r, type, RDFS "isDefinedBy", sheaf_iri(scheme));
    }
}

static void end_person(reader *r)
{
    const frame *who = r->top;
    if (!who->name && !who->email && !who->uri)
        return;
    bool is_named = who->uri && who->rule.kind != ATOM_PERSON;
    const sheaf_term *person =
        apply(r, is_named ? sheaf_iri(who->uri)
                          : sheaf_reading_new_blank(&r->people, &r->arena, ++r->blanks));
    if (who->name)
        hold(r, person, FOAF "name", sheaf_literal(who->name, who->language));
    if (who->email)
        hold(r, person, FOAF "mbox", sheaf_iri(who->email));
    if (who->uri && !is_named)
        hold(r, person, FOAF "page", sheaf_iri(who->uri));
}

static sheaf_status end_person_field(reader *r, const char *text)
{
    frame *person = r->top - 1;
    if (sheaf_equal(r->top->rule.name, "uri"))
        return resolve(r, sheaf_str_of(text), &person->uri);
    if (sheaf_equal(r->top->rule.name, "email")) {
        const char *scheme = sheaf_after(text, "mailto:") ? "" : "mailto:";
        return resolve(r, sheaf_str_of(sheaf_arena_join(&r->arena, scheme, text)), &person->email);
    }
    person->name = text;
    person->language = r->top->language;
    return SHEAF_OK;
}

/* "Note:" starts like an IRI too, so only the usual schemes count. */
static bool looks_like_iri(const char *text)
{
    return sheaf_iri_is_valid(text) && (sheaf_iri_split(text).authority.size ||
                                        sheaf_after(text, "info:") || sheaf_after(text, "urn:"));
}

static sheaf_status end_text(reader *r)
{
    frame *ended = r->top;
    atom_kind kind = ended->rule.kind;
    const char *text = sheaf_arena_copy(&r->arena, sheaf_str_trim(sheaf_buf_str(&r->text)));
    if (!*text)
        return SHEAF_OK;
    sheaf_status status = SHEAF_OK;
    if (kind == ATOM_PERSON_FIELD) {
        status = end_person_field(r, text);
    } else if (kind == ATOM_GENERATOR) {
        ended->name = text;
    } else if (kind == ATOM_IRI || (kind == ATOM_TEXT_OR_IRI && looks_like_iri(text))) {
        status = resolve(r, sheaf_str_of(text), &text);
        apply(r, sheaf_iri(text));
    } else {
        apply(r, ended->is_html ? sheaf_typed(text, RDF "HTML")
                                : sheaf_literal(text, kind == ATOM_DATE ? NULL : ended->language));
    }
    return status;
}

/* A run of RDF/XML nodes is passed on inside an rdf:RDF that holds all that they inherit. */
static sheaf_status start_rdfxml(reader *r, const sheaf_xml_element *element)
{
    sheaf_status status = SHEAF_OK;
    if (!r->rdfxml_depth) {
        const sheaf_xml_attribute inherited[] = {
            {"xml", SHEAF_NS_XML, "lang", r->top->language ? r->top->language : ""},
            {"xml", SHEAF_NS_XML, "base", r->top->base},
        };
        sheaf_xml_element root = {
            "rdf", RDF, "RDF", inherited, r->top->base ? 2 : 1, r->bindings.at, r->bindings.count};
        r->rdfxml_depth++;
        status = sheaf_rdfxml_handler.start(r->rdfxml, &root, r->error);
    }
    r->rdfxml_depth++;
    return status ? status : sheaf_rdfxml_handler.start(r->rdfxml, element, r->error);
}

static sheaf_status end_rdfxml(reader *r)
{
    if (!r->rdfxml_depth)
        return SHEAF_OK;
    r->rdfxml_depth--;
    return sheaf_rdfxml_handler.end(r->rdfxml, r->error);
}

static bool is_rdfxml(const reader *r, const sheaf_xml_element *element)
{
    bool in_rdf = sheaf_equal(element->ns, RDF);
    if (r->rdfxml_depth > 1)
        return true;
    if (r->top->rule.kind == ATOM_TRIPLES)
        return !in_rdf || !sheaf_equal(element->name, "RDF");
    return r->top > r->frames && r->top->rule.kind == ATOM_GROUP && in_rdf &&
           sheaf_equal(element->name, "Description");
}

static atom_rule choose_rule(reader *r, const sheaf_xml_element *element)
{
    const atom_rule *parent = &r->top->rule;
    bool in_atom = sheaf_equal(element->ns, SHEAF_NS_ATOM);
    atom_rule rule = {0};
    if (r->top == r->frames || parent->kind == ATOM_TRIPLES)
        rule = *parent;
    else if (parent->kind == ATOM_GROUP)
        rule = atom_rule_for(parent->table, element, &r->arena);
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

static sheaf_status enter(reader *r, const sheaf_xml_element *element)
{
    atom_rule rule = choose_rule(r, element);
    const frame *parent = r->top++;
    *r->top = (frame){.rule = rule,
                      .base = parent->base,
                      .language = parent->language,
                      .bindings = r->bindings.count,
                      .is_html = sheaf_str_is(atom_attribute(element, "type"), "html")};
    for (size_t i = 0; i < element->binding_count; i++)
        sheaf_vec_push(&r->bindings,
                       (sheaf_xml_binding){sheaf_arena_text(&r->arena, element->bindings[i].prefix),
                                           sheaf_arena_text(&r->arena, element->bindings[i].ns)});
    const char *language = sheaf_xml_get(element, SHEAF_NS_XML, "lang");
    if (language)
        r->top->language = sheaf_reading_language(r->reading, &r->arena, language);
    sheaf_buf_clear(&r->text);
    sheaf_status status = atom_rebase(&r->arena, element, &r->top->base, r->error);
    if (parent == r->frames)
        r->root_mark = sheaf_arena_here(&r->arena);
    return status;
}

static bool is_person(atom_kind kind)
{
    return kind == ATOM_PERSON || kind == ATOM_NAMED_PERSON;
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (is_rdfxml(r, element))
        return start_rdfxml(r, element);
    atom_kind parent = r->top->rule.kind;
    if (parent != ATOM_GROUP && parent != ATOM_TRIPLES && !is_person(parent)) {
        r->markup_depth++;
        return SHEAF_OK;
    }
    sheaf_status status = end_rdfxml(r);
    if (!status)
        status = enter(r, element);
    if (status)
        return status;
    if (r->top->rule.kind == ATOM_CATEGORY)
        read_category(r, element);
    if (r->top->rule.kind == ATOM_GENERATOR)
        return resolve(r, atom_attribute(element, "uri"), &r->top->uri);
    return r->top->rule.kind == ATOM_LINK ? read_link(r, element) : SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->markup_depth) {
        r->markup_depth--;
        return SHEAF_OK;
    }
    sheaf_status status = end_rdfxml(r);
    if (status || r->rdfxml_depth)
        return status;
    atom_kind kind = r->top->rule.kind;
    if (kind >= ATOM_GENERATOR)
        status = end_text(r);
    if (!status && (is_person(kind) || kind == ATOM_GENERATOR))
        end_person(r);
    if (!status && r->top == r->frames + 2)
        release(r);
    r->bindings.count = r->top->bindings;
    r->top--;
    return status;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    reader *r = context;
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
    const reader *r = context;
    if (r->rdfxml_depth > 1)
        sheaf_rdfxml_handler.aside(r->rdfxml, target, text);
}

sheaf_status sheaf_read_atom(const sheaf_reading *reading, sheaf_error *error)
{
    static const sheaf_xml_handler handler = {
        .start = on_start, .end = on_end, .text = on_text, .aside = on_aside};
    reader r = {.reading = reading, .error = error, .rdfxml = sheaf_rdfxml_new(reading, error)};
    r.people.blank_prefix =
        sheaf_arena_join(&r.arena, reading->blank_prefix ? reading->blank_prefix : "", "p");
    r.top = r.frames;
    *r.top = (frame){.rule.kind = ATOM_GROUP, .base = reading->base};
    sheaf_status status = atom_survey(reading, &r.arena, &r.top->rule.table, r.nodes, error);
    if (!status) {
        sheaf_state(reading->sink, r.nodes[ATOM_MAP], ORE "describes", r.nodes[ATOM_AGGREGATION]);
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
