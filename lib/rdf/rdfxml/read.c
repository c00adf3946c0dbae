/* A streaming RDF/XML reader. Section numbers refer to RDF 1.1 XML Syntax. */
#include "base/limits.h"
#include "rdf/expansion_limit.h"
#include "rdf/rdfxml/rdfxml.h"
#include "rdf/vocab.h"
#include "xml/excerpt.h"
#include "xml/names.h"
#include "xml/parser.h"

#include <stdlib.h>
#include <strings.h>

/* What an open element may contain. */
typedef enum {
    ROOT,
    NODES,
    PROPERTIES,
    TEXT_OR_NODE,
    LIST_OF_NODES,
    MARKUP,
    NOTHING
} content;

typedef struct {
    content holds;
    sheaf_arena_position arena_position;
    const char *base, *language;
    sheaf_term subject; /* the subject of this property, or of the properties inside this node */
    const char *predicate, *datatype;
    const char *statement_iri; /* from rdf:ID on a property, for reification (7.3) */
    int64_t items;             /* the number of rdf:li elements so far */
    int64_t last_cell;         /* the number of a list's latest blank node */
} frame;

/* An element's RDF syntax attributes, and whether it has any property attributes. */
typedef struct {
    const char *id, *about, *node_id, *resource, *datatype, *parse_type;
    bool has_properties;
} syntax_attributes;

typedef struct {
    const sheaf_reading *reading;
    sheaf_error *error;
    sheaf_arena arena;
    sheaf_excerpt excerpt;
    sheaf_buf text;
    sheaf_table ids; /* the IRIs that rdf:ID has created so far */
    bool met_no_break_space;
    int64_t blanks;
    frame *top;
    frame frames[SHEAF_MAX_NESTING + 1];
} reader;

static sheaf_status malformed(const reader *r, const char *what, const char *name)
{
    return sheaf_fail(r->error, SHEAF_BAD_INPUT, "not RDF/XML: %s%s", what, name);
}

/* Report a violation whose intended meaning is clear: warn if `mends_faults` is set, else fail. */
static sheaf_status warn_or_fail(const reader *r, const char *what, const char *name)
{
    const sheaf_reading *reading = r->reading;
    if (!reading->mends_faults)
        return malformed(r, what, name);
    sheaf_warn(reading->reporter, "%s:%ld: %s%s", reading->input->name, reading->input->line, what,
               name);
    return SHEAF_OK;
}

/*
 * Check whether text is only indentation, which may include U+00A0 if it was pasted from a web
 * page.
 */
static bool is_indentation(reader *r, sheaf_str text)
{
    static const char no_break_space[] = "\xC2\xA0";
    sheaf_str rest = sheaf_str_trim(text);
    if (!rest.size)
        return true;
    while (sheaf_str_starts(rest, no_break_space))
        rest = sheaf_str_trim(sheaf_str_from(rest, strlen(no_break_space)));
    if (rest.size)
        return false;
    if (!r->met_no_break_space)
        sheaf_warn(r->reading->reporter,
                   "%s:%ld: a no-break space (U+00A0) between elements is read as a space",
                   r->reading->input->name, r->reading->input->line);
    r->met_no_break_space = true;
    return true;
}

static sheaf_term new_blank(reader *r)
{
    return sheaf_reading_new_blank(r->reading, &r->arena, ++r->blanks);
}

static sheaf_status resolve(reader *r, const char *reference, const char **iri)
{
    return sheaf_reading_resolve(r->reading, &r->arena, r->top->base, sheaf_str_of(reference), iri,
                                 r->error);
}

static sheaf_status expand(reader *r, const char *ns, const char *name, const char **iri)
{
    if (!*ns)
        return malformed(r, "there is no namespace on the name ", name);
    return resolve(r, sheaf_arena_join(&r->arena, ns, name), iri);
}

/* Emit a property element's triple, and reify it if the element has an rdf:ID. */
static void state(const reader *r, const frame *property, sheaf_term object)
{
    sheaf_statement_sink sink = r->reading->sink;
    sheaf_emit(sink, property->subject, property->predicate, object);
    if (!property->statement_iri)
        return;
    sheaf_term statement = sheaf_iri(property->statement_iri);
    sheaf_emit(sink, statement, RDF "type", sheaf_iri(RDF "Statement"));
    sheaf_emit(sink, statement, RDF "subject", property->subject);
    sheaf_emit(sink, statement, RDF "predicate", sheaf_iri(property->predicate));
    sheaf_emit(sink, statement, RDF "object", object);
}

/*
 * Return an attribute's namespace, or NULL to ignore it (6.1.4). A few RDF names may appear without
 * a namespace, and names that start with "xml" are ignored.
 */
static const char *namespace_of(const sheaf_xml_attribute *attribute)
{
    if (strncasecmp(*attribute->prefix ? attribute->prefix : attribute->name, "xml", 3) == 0)
        return NULL;
    if (!*attribute->ns && sheaf_among(attribute->name, "ID about resource parseType type"))
        return RDF;
    return attribute->ns;
}

static const char **slot_for(syntax_attributes *found, const char *ns, const char *name)
{
    static const char *const names[] = {"ID",       "about",    "nodeID",
                                        "resource", "datatype", "parseType"};
    const char **slots[] = {&found->id,       &found->about,    &found->node_id,
                            &found->resource, &found->datatype, &found->parse_type};
    for (size_t i = 0; i < SHEAF_COUNT(names); i++)
        if (sheaf_equal(name, names[i]) && sheaf_equal(ns, RDF))
            return slots[i];
    return NULL;
}

static sheaf_status sort_attributes(const reader *r, const sheaf_xml_element *element,
                                    syntax_attributes *found)
{
    for (size_t i = 0; i < element->attribute_count; i++) {
        const sheaf_xml_attribute *attribute = &element->attributes[i];
        const char *ns = namespace_of(attribute);
        if (!ns)
            continue;
        const char **slot = slot_for(found, ns, attribute->name);
        if (slot)
            *slot = attribute->value;
        else if (sheaf_equal(ns, RDF) &&
                 sheaf_among(attribute->name, RDFXML_SYNTAX_NAMES " li Description"))
            return malformed(r, "an attribute cannot be rdf:", attribute->name);
        else
            found->has_properties = true;
    }
    return SHEAF_OK;
}

/* Check that rdf:ID and rdf:nodeID are XML names, and that no rdf:ID is reused (5.2 to 5.4). */
static sheaf_status check_names(reader *r, const syntax_attributes *found)
{
    if (found->node_id && !sheaf_xml_is_ncname(sheaf_str_of(found->node_id)))
        return warn_or_fail(r, "an rdf:nodeID is no XML name: ", found->node_id);
    if (!found->id)
        return SHEAF_OK;
    if (!sheaf_xml_is_ncname(sheaf_str_of(found->id)))
        return warn_or_fail(r, "an rdf:ID is no XML name: ", found->id);
    const char *iri = "";
    bool is_new = true;
    sheaf_status status = resolve(r, sheaf_arena_join(&r->arena, "#", found->id), &iri);
    if (!status)
        sheaf_table_add(&r->ids, sheaf_str_of(iri), &is_new);
    return is_new ? status : warn_or_fail(r, "an rdf:ID is used twice: ", found->id);
}

static sheaf_status state_attributes(reader *r, const sheaf_xml_element *element,
                                     sheaf_term subject)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < element->attribute_count && !status; i++) {
        const sheaf_xml_attribute *attribute = &element->attributes[i];
        const char *ns = namespace_of(attribute);
        if (!ns || slot_for(&(syntax_attributes){0}, ns, attribute->name))
            continue;
        const char *predicate = "";
        const char *type = NULL;
        sheaf_term text = sheaf_literal(attribute->value, r->top->language);
        status = expand(r, ns, attribute->name, &predicate);
        if (!status && sheaf_equal(predicate, RDF "type"))
            status = resolve(r, text.text.at, &type);
        if (!status)
            sheaf_emit(r->reading->sink, subject, predicate, type ? sheaf_iri(type) : text);
    }
    return status;
}

/*
 * Get the node that an IRI reference or a blank node label names, or a new blank node if both are
 * NULL.
 */
static sheaf_status identify(reader *r, const char *reference, const char *label, sheaf_term *node)
{
    if (reference && label)
        return malformed(r, "a node has both an IRI and the rdf:nodeID ", label);
    const char *iri = "";
    sheaf_status status = reference ? resolve(r, reference, &iri) : SHEAF_OK;
    *node = reference ? sheaf_iri(iri)
            : label   ? sheaf_reading_named_blank(r->reading, &r->arena, sheaf_str_of(label))
                      : new_blank(r);
    return status;
}

/* Link the current end of a list to `rest` (7.2.19). */
static void extend_list(reader *r, const frame *list, sheaf_term rest)
{
    if (list->last_cell)
        sheaf_emit(r->reading->sink,
                   sheaf_reading_new_blank(r->reading, &r->arena, list->last_cell), RDF "rest",
                   rest);
    else
        state(r, list, rest);
}

static void attach(reader *r, frame *parent, sheaf_term node)
{
    if (parent->holds == TEXT_OR_NODE) {
        state(r, parent, node);
        parent->holds = NOTHING;
    } else if (parent->holds == LIST_OF_NODES) {
        sheaf_term cell = new_blank(r);
        extend_list(r, parent, cell);
        parent->last_cell = r->blanks;
        sheaf_emit(r->reading->sink, cell, RDF "first", node);
    }
}

/* Start a node element (7.2.11). */
static sheaf_status start_node(reader *r, const sheaf_xml_element *element,
                               const syntax_attributes *found)
{
    if (sheaf_equal(element->ns, RDF) && sheaf_among(element->name, RDFXML_SYNTAX_NAMES " li"))
        return malformed(r, "a node cannot be rdf:", element->name);
    if (found->resource || found->datatype || found->parse_type || (found->id && found->about))
        return malformed(r, "an rdf: attribute is out of place on the node ", element->name);
    if (r->top[-1].holds == TEXT_OR_NODE && !is_indentation(r, sheaf_buf_str(&r->text)))
        return malformed(r, "a property has both text and the node ", element->name);

    const char *reference = found->id ? sheaf_arena_join(&r->arena, "#", found->id) : found->about;
    const char *type = "";
    sheaf_status status = identify(r, reference, found->node_id, &r->top->subject);
    if (!status)
        status = expand(r, element->ns, element->name, &type);
    if (status)
        return status;
    r->top->holds = PROPERTIES;
    attach(r, r->top - 1, r->top->subject);
    if (!sheaf_equal(type, RDF "Description"))
        sheaf_emit(r->reading->sink, r->top->subject, RDF "type", sheaf_iri(type));
    return state_attributes(r, element, r->top->subject);
}

/* Start a property element that has rdf:parseType (7.2.17 to 7.2.20). */
static void start_parse_type(reader *r, const char *parse_type)
{
    frame *property = r->top;
    if (sheaf_equal(parse_type, "Resource")) {
        sheaf_term node = new_blank(r);
        state(r, property, node);
        property->subject = node;
        property->holds = PROPERTIES;
    } else if (sheaf_equal(parse_type, "Collection")) {
        property->holds = LIST_OF_NODES;
    } else {
        property->holds = MARKUP;
        property->datatype = RDF "XMLLiteral";
        sheaf_excerpt_copy(&r->excerpt, &r->text, SHEAF_XML_PAIRED);
    }
}

static sheaf_status name_property(reader *r, const sheaf_xml_element *element,
                                  const syntax_attributes *found)
{
    frame *property = r->top;
    bool in_rdf = sheaf_equal(element->ns, RDF);
    if (in_rdf && sheaf_among(element->name, RDFXML_SYNTAX_NAMES " Description"))
        return malformed(r, "a property cannot be rdf:", element->name);
    const char *name = element->name;
    if (in_rdf && sheaf_equal(name, "li"))
        name = sheaf_arena_format(&r->arena, "_%lld", (long long)++property[-1].items);
    sheaf_status status = expand(r, element->ns, name, &property->predicate);
    if (!status && found->id)
        status = resolve(r, sheaf_arena_join(&r->arena, "#", found->id), &property->statement_iri);
    if (!status && found->datatype)
        status = resolve(r, found->datatype, &property->datatype);
    return status;
}

/* Start a property element (7.2.14). */
static sheaf_status start_property(reader *r, const sheaf_xml_element *element,
                                   const syntax_attributes *found)
{
    bool names_node = found->resource || found->node_id || found->has_properties;
    if (found->about || names_node + !!found->parse_type + !!found->datatype > 1)
        return malformed(r, "attributes contradict each other on the property ", element->name);
    sheaf_status status = name_property(r, element, found);
    if (status)
        return status;
    r->top->subject = r->top[-1].subject;
    r->top->holds = names_node ? NOTHING : TEXT_OR_NODE;
    sheaf_buf_clear(&r->text);
    if (found->parse_type)
        start_parse_type(r, found->parse_type);
    if (!names_node)
        return SHEAF_OK;

    sheaf_term node;
    status = identify(r, found->resource, found->node_id, &node);
    if (status)
        return status;
    state(r, r->top, node);
    return state_attributes(r, element, node);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    sheaf_excerpt_start(&r->excerpt, element);
    if (sheaf_excerpt_is_copying(&r->excerpt))
        return SHEAF_OK;

    const frame *parent = r->top++;
    *r->top = (frame){.holds = NODES,
                      .arena_position = sheaf_arena_here(&r->arena),
                      .base = parent->base,
                      .language = parent->language};
    const char *language = sheaf_xml_get(element, SHEAF_NS_XML, "lang");
    if (language)
        r->top->language = sheaf_reading_language(r->reading, &r->arena, language);
    const char *base = sheaf_xml_get(element, SHEAF_NS_XML, "base");
    sheaf_status status = base ? resolve(r, base, &r->top->base) : SHEAF_OK;
    if (status || (parent->holds == ROOT && sheaf_equal(element->ns, RDF) &&
                   sheaf_equal(element->name, "RDF")))
        return status;

    if (parent->holds == NOTHING)
        return malformed(r, "a property already has its value, and then holds ", element->name);
    syntax_attributes found = {0};
    status = sort_attributes(r, element, &found);
    if (!status)
        status = check_names(r, &found);
    if (status)
        return status;
    return parent->holds == PROPERTIES ? start_property(r, element, &found)
                                       : start_node(r, element, &found);
}

static sheaf_status check_literal(const reader *r)
{
    return r->text.size <= SHEAF_MAX_RECORD_BYTES
               ? SHEAF_OK
               : sheaf_fail(r->error, SHEAF_LIMIT, "a literal is past the limit of %d MiB",
                            SHEAF_MAX_RECORD_MIB);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    sheaf_excerpt_end(&r->excerpt);
    if (sheaf_excerpt_is_copying(&r->excerpt))
        return check_literal(r);
    const frame *ended = r->top--;
    const char *text = sheaf_buf_text(&r->text);
    if (ended->holds == TEXT_OR_NODE || ended->holds == MARKUP)
        state(r, ended,
              ended->datatype ? sheaf_typed(text, ended->datatype)
                              : sheaf_literal(text, ended->language));
    else if (ended->holds == LIST_OF_NODES)
        extend_list(r, ended, sheaf_iri(RDF "nil"));
    sheaf_arena_rewind(&r->arena, ended->arena_position);
    return rdf_spend(r->reading, 0);
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->top->holds == MARKUP)
        sheaf_excerpt_text(&r->excerpt, text);
    else if (r->top->holds == TEXT_OR_NODE)
        sheaf_buf_add(&r->text, text);
    else if (!is_indentation(r, text))
        return malformed(r, "text stands where only elements may", "");
    return check_literal(r);
}

static void on_aside(void *context, const char *target, const char *text)
{
    sheaf_excerpt_aside(&((reader *)context)->excerpt, target, text);
}

const sheaf_xml_handler sheaf_rdfxml_handler = {
    .start = on_start, .end = on_end, .text = on_text, .aside = on_aside};

void *sheaf_rdfxml_new(const sheaf_reading *reading, sheaf_error *error)
{
    reader *r = sheaf_alloc(sizeof *r);
    r->reading = reading;
    r->error = error;
    r->top = r->frames;
    r->top->base = reading->base;
    return r;
}

void sheaf_rdfxml_free(void *context)
{
    reader *r = context;
    if (!r)
        return;
    sheaf_arena_free(&r->arena);
    sheaf_excerpt_free(&r->excerpt);
    sheaf_buf_free(&r->text);
    sheaf_table_free(&r->ids);
    free(r);
}

static sheaf_status read_document(const sheaf_reading *reading, sheaf_error *error)
{
    void *context = sheaf_rdfxml_new(reading, error);
    sheaf_status status = sheaf_xml_read(reading->input, &sheaf_rdfxml_handler, context, error);
    sheaf_rdfxml_free(context);
    return status;
}

sheaf_status sheaf_read_rdfxml(const sheaf_reading *reading, sheaf_error *error)
{
    return sheaf_rdf_read_within_expansion_limit(read_document, reading, error);
}
