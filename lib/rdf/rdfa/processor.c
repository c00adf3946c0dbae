/* Step numbers refer to RDFa Core 1.1, 7.5. "HTML" refers to the rules of HTML+RDFa 1.1, 3.1. */
#include "rdf/rdfa/processor.h"

#include "base/limits.h"
#include "rdf/expansion_limit.h"
#include "rdf/rdfa/lists.h"
#include "rdf/rdfa/time_datatype.h"
#include "rdf/vocab.h"
#include "xml/excerpt.h"

#include <stdlib.h>

/* Incomplete triples: links that wait for a descendant to name their other end. */
typedef struct {
    rdfa_iris forward, reverse;
    rdfa_lists *lists; /* set when the forward links go into lists */
} incomplete;

/* A literal that waits for the end of its element. */
typedef struct {
    rdfa_iris predicates;
    sheaf_term **cells; /* its slots in lists, one per predicate; or NULL */
    const char *datatype;
    size_t text_start;
    bool is_time, copies_markup, saw_child;
} pending_literal;

/* An open element, and the evaluation context that it gives its children. */
typedef struct {
    rdfa_scope scope;
    const char *language;
    sheaf_term subject, object;
    incomplete waiting;
    rdfa_lists *lists;
    sheaf_term lists_subject;
    bool owns_lists;
    pending_literal literal;
} frame;

typedef struct {
    const char *rel, *rev, *property, *type_of, *content, *datatype, *datetime;
    sheaf_term about, target; /* the target comes from resource, href or src */
    bool in_list, has_links;
    bool has_about; /* true even if the attribute names nothing */
    bool inherits;  /* the element is the root, head or body, and stands for the document */
} attributes;

struct rdfa_processor {
    rdfa_document *document;
    sheaf_excerpt excerpt;
    sheaf_buf text, markup;
    size_t text_readers;
    frame *top;
    frame frames[SHEAF_MAX_NESTING + 1];
};

static void state(const rdfa_processor *p, sheaf_term subject, const char *predicate,
                  sheaf_term object)
{
    sheaf_emit(p->document->sink, subject, predicate, object);
}

static sheaf_term either(sheaf_term preferred, sheaf_term other)
{
    return preferred.kind ? preferred : other;
}

static void complete(rdfa_processor *p, sheaf_term from, const incomplete *links, sheaf_term to)
{
    for (size_t i = 0; i < links->forward.count; i++) {
        if (links->lists)
            sheaf_rdfa_lists_add(p->document, links->lists, links->forward.at[i], to);
        else
            state(p, from, links->forward.at[i], to);
    }
    for (size_t i = 0; i < links->reverse.count; i++)
        state(p, to, links->reverse.at[i], from);
}

/* Steps 2 to 4: update the vocabulary, prefixes and language. */
static void enter(rdfa_processor *p, const sheaf_xml_element *element)
{
    rdfa_document *document = p->document;
    rdfa_scope *scope = &p->top->scope;
    sheaf_rdfa_enter(document, scope, element);
    if (p->top == p->frames + 1) /* the root stands for the document, under its own xml:base */
        p->frames->subject = p->frames->object = sheaf_rdfa_link(document, scope, "");
    const char *vocabulary = document->is_1_0 ? NULL : sheaf_xml_get(element, "", "vocab");
    if (vocabulary) {
        scope->vocabulary =
            *vocabulary ? sheaf_rdfa_link(document, scope, vocabulary).text.at : NULL;
        if (scope->vocabulary)
            state(p, sheaf_rdfa_link(document, scope, ""),
                  "http://www.w3.org/ns/rdfa#usesVocabulary", sheaf_iri(scope->vocabulary));
    }
    const char *language = sheaf_xml_get(element, SHEAF_NS_XML, "lang");
    if (!language && document->host != RDFA_IN_XML && !document->is_1_0)
        language = sheaf_xml_get(element, "", "lang");
    if (language)
        p->top->language = sheaf_reading_language(document->reading, &document->arena, language);
}

/* HTML rule 7: on an element with `property`, a rel or rev that has only plain words is ignored. */
static const char *link_attribute(const rdfa_processor *p, const sheaf_xml_element *element,
                                  const char *name, bool has_property)
{
    const char *value = sheaf_xml_get(element, "", name);
    return value && has_property && p->document->host == RDFA_IN_HTML && !strchr(value, ':')
               ? NULL
               : value;
}

static attributes read_attributes(rdfa_processor *p, const sheaf_xml_element *element)
{
    rdfa_document *document = p->document;
    const rdfa_scope *scope = &p->top->scope;
    const char *about = sheaf_xml_get(element, "", "about");
    attributes a = {
        .property = sheaf_xml_get(element, "", "property"),
        .type_of = sheaf_xml_get(element, "", "typeof"),
        .content = sheaf_xml_get(element, "", "content"),
        .datatype = sheaf_xml_get(element, "", "datatype"),
        .datetime = document->host == RDFA_IN_HTML ? sheaf_xml_get(element, "", "datetime") : NULL,
        .about = sheaf_rdfa_resource(document, scope, about),
        .target = sheaf_rdfa_resource(document, scope, sheaf_xml_get(element, "", "resource")),
        .has_about = about != NULL,
        .in_list = !document->is_1_0 && sheaf_xml_get(element, "", "inlist"),
        .inherits = p->top == p->frames + 1 ||
                    (document->host != RDFA_IN_XML && sheaf_among(element->name, "head body")),
    };
    a.rel = link_attribute(p, element, "rel", a.property);
    a.rev = link_attribute(p, element, "rev", a.property);
    a.has_links = a.rel || a.rev;
    /* Most links on a page carry no RDFa, but they still set the subject for their content. */
    a.target =
        either(a.target, sheaf_rdfa_link(document, scope, sheaf_xml_get(element, "", "href")));
    sheaf_term *src = document->is_1_0 ? &a.about : &a.target;
    *src = either(*src, sheaf_rdfa_link(document, scope, sheaf_xml_get(element, "", "src")));
    return a;
}

typedef struct {
    sheaf_term subject, object, typed;
    bool skip;
} resources;

/* Steps 5 and 6: establish the new subject, the object and the typed resource. */
static resources establish(rdfa_processor *p, const attributes *a)
{
    sheaf_term inherited = p->top[-1].object;
    sheaf_term about = p->top == p->frames + 1 ? either(a->about, inherited) : a->about;
    bool links_out =
        a->has_links || (a->property && !a->content && !a->datatype && !p->document->is_1_0);
    resources r = {0};
    if (links_out && !p->document->is_1_0) {
        r.subject = either(about, inherited);
        if (a->type_of)
            r.typed = a->has_links ? a->about : about;
        if (a->type_of && !r.typed.kind)
            r.object = r.typed = a->target.kind ? a->target : sheaf_rdfa_new_blank(p->document);
        else if (a->has_links)
            r.object = a->target;
        return r;
    }
    r.subject = links_out ? a->about : either(a->about, a->target);
    if (links_out)
        r.object = a->target;
    if (!r.subject.kind) {
        r.subject = a->type_of && !a->inherits ? sheaf_rdfa_new_blank(p->document) : inherited;
        r.skip = !links_out && !a->type_of && !a->property && p->top != p->frames + 1;
    }
    if (a->type_of)
        r.typed = r.subject;
    return r;
}

/* Steps 9 and 10: emit the rel and rev triples, or keep them as incomplete triples. */
static void link_out(rdfa_processor *p, const attributes *a, resources *r)
{
    frame *top = p->top;
    bool allow_terms = !(a->property && p->document->host == RDFA_IN_HTML);
    incomplete links = {sheaf_rdfa_names(p->document, &top->scope, a->rel, allow_terms),
                        sheaf_rdfa_names(p->document, &top->scope, a->rev, allow_terms),
                        a->in_list ? top->lists : NULL};
    if (r->object.kind) {
        complete(p, r->subject, &links, r->object);
    } else if (a->has_links) {
        for (size_t i = 0; links.lists && i < links.forward.count; i++)
            sheaf_rdfa_lists_open(p->document, links.lists, links.forward.at[i]);
        top->waiting = links;
        r->object = sheaf_rdfa_new_blank(p->document);
    }
}

static sheaf_term literal_of(const frame *top, const char *text)
{
    const char *datatype =
        top->literal.is_time ? sheaf_rdfa_time_datatype(text) : top->literal.datatype;
    /* An xsd:string is the same as a simple literal, its usual form (RDF 1.1 Concepts, 3.3). */
    if (sheaf_same(datatype, XSD "string"))
        return sheaf_literal(text, NULL);
    return datatype ? sheaf_typed(text, datatype) : sheaf_literal(text, top->language);
}

static void give_value(rdfa_processor *p, sheaf_term value)
{
    pending_literal *literal = &p->top->literal;
    if (literal->cells)
        value.text.at = sheaf_arena_copy(&p->document->arena, value.text);
    for (size_t i = 0; i < literal->predicates.count; i++) {
        if (literal->cells)
            *literal->cells[i] = value;
        else
            state(p, p->top->subject, literal->predicates.at[i], value);
    }
    literal->predicates.count = 0;
}

/* Give an XML literal the prefixes that are in scope, including those from `prefix` attributes. */
static void offer_prefixes(rdfa_processor *p)
{
    const rdfa_document *document = p->document;
    if (document->bindings.count > SHEAF_EXCERPT_MAX_UNUSED)
        return;
    for (size_t i = 0; i < document->bindings.count; i++) {
        sheaf_xml_binding binding = document->bindings.at[i];
        size_t latest;
        if (sheaf_name_stack_find(&document->prefixes, sheaf_str_of(binding.prefix), &latest) &&
            latest == i && sheaf_rdf_affords_text(document->reading, binding.ns))
            sheaf_excerpt_offer(&p->excerpt, binding);
    }
}

static void await_content(rdfa_processor *p, const attributes *a)
{
    pending_literal *literal = &p->top->literal;
    literal->text_start = p->text.size;
    p->text_readers++;
    /* In RDFa 1.0, an element with children and no datatype is an XML literal. */
    if (!sheaf_datatype_is_markup(literal->datatype) && !(p->document->is_1_0 && !a->datatype))
        return;
    const sheaf_reading *reading = p->document->reading;
    if (sheaf_excerpt_is_copying(&p->excerpt)) {
        sheaf_warn(reading->reporter, "%s:%ld: an XML literal inside another is read as plain text",
                   reading->input->name, reading->input->line);
        literal->datatype = NULL;
        return;
    }
    offer_prefixes(p);
    sheaf_buf_clear(&p->markup);
    sheaf_excerpt_copy(&p->excerpt, &p->markup, SHEAF_XML_PAIRED);
    literal->copies_markup = true;
}

/* Step 11: handle the `property` attribute. */
static void start_property(rdfa_processor *p, const sheaf_xml_element *element, const attributes *a,
                           sheaf_term typed)
{
    rdfa_document *document = p->document;
    frame *top = p->top;
    pending_literal *literal = &top->literal;
    literal->predicates = sheaf_rdfa_names(document, &top->scope, a->property, !document->is_1_0);
    if (!literal->predicates.count)
        return;
    if (a->in_list) {
        literal->cells =
            sheaf_arena_alloc(&document->arena, literal->predicates.count * sizeof(sheaf_term *));
        for (size_t i = 0; i < literal->predicates.count; i++)
            literal->cells[i] = sheaf_rdfa_lists_add(p->document, top->lists,
                                                     literal->predicates.at[i], (sheaf_term){0});
    }
    rdfa_iris datatype = sheaf_rdfa_names(document, &top->scope, a->datatype, !document->is_1_0);
    literal->datatype = datatype.count ? datatype.at[0] : NULL;
    literal->is_time = !a->datatype && !a->content && document->host == RDFA_IN_HTML &&
                       (a->datetime || sheaf_equal(element->name, "time"));

    const char *given = a->content ? a->content : a->datetime;
    bool may_link = !given && !a->datatype && !document->is_1_0;
    if (given && (document->is_1_0 || !sheaf_datatype_is_markup(literal->datatype)))
        give_value(p, literal_of(top, given));
    else if (may_link && !a->has_links && a->target.kind)
        give_value(p, a->target);
    else if (may_link && a->type_of && !a->has_about)
        give_value(p, typed);
    else
        await_content(p, a);
}

/* RDFa 1.0 does not look inside an XML literal. */
static bool in_opaque_literal(const rdfa_processor *p)
{
    return p->document->is_1_0 && sheaf_excerpt_depth(&p->excerpt);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    rdfa_processor *p = context;
    sheaf_excerpt_start(&p->excerpt, element);
    p->top->literal.saw_child = true;
    if (in_opaque_literal(p))
        return SHEAF_OK;

    const frame *parent = p->top++;
    frame *top = p->top;
    *top = *parent;
    top->owns_lists = false;
    top->literal = (pending_literal){0};
    enter(p, element);
    attributes a = read_attributes(p, element);
    resources r = establish(p, &a);
    if (!sheaf_rdf_affords(p->document->reading, r.skip ? 0 : r.subject.text.size))
        return SHEAF_ENOUGH;
    if (r.skip)
        return SHEAF_OK;

    rdfa_iris types = sheaf_rdfa_names(p->document, &top->scope, a.type_of, !p->document->is_1_0);
    for (size_t i = 0; i < types.count; i++)
        state(p, r.typed, RDF "type", sheaf_iri(types.at[i]));
    if (!top->lists || !sheaf_term_equal(r.subject, top->lists_subject)) { /* step 8 */
        top->lists = sheaf_rdfa_lists_new(p->document);
        top->lists_subject = r.subject;
        top->owns_lists = true;
    }
    complete(p, parent->subject, &parent->waiting, r.subject); /* step 12 */
    top->subject = r.subject;
    top->waiting = (incomplete){0};
    link_out(p, &a, &r);
    top->object = either(r.object, r.subject);
    start_property(p, element, &a, r.typed);
    return SHEAF_OK;
}

static void end_literal(rdfa_processor *p)
{
    const pending_literal *literal = &p->top->literal;
    if (literal->copies_markup && (literal->datatype || literal->saw_child))
        give_value(p, sheaf_typed(sheaf_buf_text(&p->markup),
                                  literal->datatype ? literal->datatype : RDF "XMLLiteral"));
    else
        give_value(p, literal_of(p->top, sheaf_buf_text(&p->text) + literal->text_start));
    if (!--p->text_readers)
        sheaf_buf_clear(&p->text);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    rdfa_processor *p = context;
    bool opaque = in_opaque_literal(p);
    size_t copied = p->markup.size;
    sheaf_excerpt_end(&p->excerpt);
    if (!sheaf_rdf_affords(p->document->reading, p->markup.size - copied))
        return SHEAF_ENOUGH;
    if (opaque)
        return SHEAF_OK;
    if (p->top->literal.predicates.count)
        end_literal(p);
    if (p->top->owns_lists) /* step 14 */
        sheaf_rdfa_lists_state(p->document, p->top->lists, p->top->subject);
    p->top--;
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    rdfa_processor *p = context;
    sheaf_excerpt_text(&p->excerpt, text);
    if (p->text_readers)
        sheaf_buf_add(&p->text, text);
    return SHEAF_OK;
}

const sheaf_xml_handler sheaf_rdfa_handler = {.start = on_start, .end = on_end, .text = on_text};

rdfa_processor *sheaf_rdfa_new(rdfa_document *document, const char *base)
{
    rdfa_processor *p = sheaf_alloc(sizeof *p);
    p->document = document;
    p->top = p->frames;
    p->top->scope.base = base;
    p->excerpt.keeps_unused = true;
    return p;
}

void sheaf_rdfa_free(rdfa_processor *processor)
{
    if (!processor)
        return;
    sheaf_excerpt_free(&processor->excerpt);
    sheaf_buf_free(&processor->text);
    sheaf_buf_free(&processor->markup);
    free(processor);
}
