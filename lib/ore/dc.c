#include "ore/dc.h"

#include "base/iri.h"
#include "base/limits.h"
#include "base/utf8.h"
#include "oai/protocol.h"
#include "rdf/reader.h"
#include "rdf/vocab.h"
#include "xml/writer.h"

const char *const sheaf_dc_elements[SHEAF_DC_ELEMENT_COUNT] = {
    "title",  "creator",    "subject", "description", "publisher", "contributor", "date",   "type",
    "format", "identifier", "source",  "language",    "relation",  "coverage",    "rights",
};

/* The DCMI Metadata Terms that refine an element. */
static const struct {
    const char *element, *terms;
} refinements[] = {
    {"title", "alternative"},
    {"description", "abstract tableOfContents"},
    {"date", "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid"},
    {"format", "extent medium"},
    {"identifier", "bibliographicCitation"},
    {"relation", "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy "
                 "isReplacedBy isRequiredBy isVersionOf references replaces requires"},
    {"coverage", "spatial temporal"},
    {"rights", "accessRights license"},
};

static bool is_element(const char *name)
{
    for (size_t i = 0; i < SHEAF_DC_ELEMENT_COUNT; i++)
        if (*name == *sheaf_dc_elements[i] && sheaf_equal(name, sheaf_dc_elements[i]))
            return true;
    return false;
}

static void add_field(sheaf_dc *dc, const char *predicate, sheaf_str value, const char *language)
{
    if (sheaf_str_trim(value).size)
        sheaf_vec_push(&dc->fields, (sheaf_dc_field){predicate, sheaf_arena_copy(&dc->arena, value),
                                                     sheaf_arena_text(&dc->arena, language)});
}

void sheaf_dc_add(sheaf_dc *dc, const char *element, sheaf_str value, const char *language)
{
    add_field(dc, sheaf_arena_join(&dc->arena, DC, element), value, language);
}

const char *sheaf_dc_element(const sheaf_dc_field *field)
{
    const char *name = sheaf_after(field->predicate, DC);
    return name && is_element(name) ? name : NULL;
}

const sheaf_dc_field *sheaf_dc_first(const sheaf_dc *dc, const char *element)
{
    for (size_t i = 0; i < dc->fields.count; i++) {
        const char *name = sheaf_after(dc->fields.at[i].predicate, DC);
        if (name && sheaf_equal(name, element))
            return &dc->fields.at[i];
    }
    return NULL;
}

int sheaf_dc_index(sheaf_str name, bool *is_refinement)
{
    *is_refinement = false;
    for (size_t i = 0; i < SHEAF_COUNT(refinements); i++) {
        if (sheaf_str_among_nocase(name, refinements[i].terms)) {
            name = sheaf_str_of(refinements[i].element);
            *is_refinement = true;
        }
    }
    for (int i = 0; i < SHEAF_DC_ELEMENT_COUNT; i++)
        if (sheaf_str_is_nocase(name, sheaf_dc_elements[i]))
            return i;
    return -1;
}

static const sheaf_dc_field *next_field(const sheaf_dc *dc, const char *element, size_t *at)
{
    while (*at < dc->fields.count) {
        const sheaf_dc_field *field = &dc->fields.at[(*at)++];
        if (sheaf_same(sheaf_after(field->predicate, DC), element) &&
            sheaf_utf8_trim(sheaf_str_of(field->value)).size)
            return field;
    }
    return NULL;
}

static char take_byte(sheaf_str *text)
{
    char c = *text->at;
    *text = sheaf_str_from(*text, sheaf_str_starts(*text, "\r\n") ? 2 : 1);
    return (char)(c == '\r' ? '\n' : c);
}

static bool values_match(const char *one, const char *other)
{
    sheaf_str a = sheaf_utf8_trim(sheaf_str_of(one));
    sheaf_str b = sheaf_utf8_trim(sheaf_str_of(other));
    while (a.size && b.size)
        if (take_byte(&a) != take_byte(&b))
            return false;
    return a.size == b.size;
}

bool sheaf_dc_agree(const sheaf_dc *a, const sheaf_dc *b, bool in_languages_too)
{
    for (size_t i = 0; i < SHEAF_DC_ELEMENT_COUNT; i++) {
        for (size_t in_a = 0, in_b = 0;;) {
            const sheaf_dc_field *x = next_field(a, sheaf_dc_elements[i], &in_a);
            const sheaf_dc_field *y = next_field(b, sheaf_dc_elements[i], &in_b);
            if (!x && !y)
                break;
            if (!x || !y || !values_match(x->value, y->value) ||
                (in_languages_too && !sheaf_same(x->language, y->language)))
                return false;
        }
    }
    return true;
}

typedef struct {
    sheaf_dc *dc;
    sheaf_reading reading;
    const char *predicate; /* the predicate of the open field, or NULL */
    int depth, field_depth;
    bool may_be_wrapper;
    sheaf_buf text;
    const char *languages[SHEAF_MAX_NESTING + 1];
} reader;

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    sheaf_arena *arena = &r->dc->arena;
    const char *language = sheaf_xml_get(element, SHEAF_NS_XML, "lang");
    r->depth++;
    r->languages[r->depth] = language ? sheaf_reading_language(&r->reading, arena, language)
                                      : r->languages[r->depth - 1];
    if (r->depth == 1 || (r->predicate && !r->may_be_wrapper))
        return SHEAF_OK;

    /* Real records put the 15 names in wrong namespaces, and add elements of their own. */
    bool is_dc = is_element(element->name) && !sheaf_equal(element->ns, DCTERMS);
    const char *ns =
        is_dc || !sheaf_iri_is_valid(element->ns) || sheaf_among(element->ns, ORE " " IANA " " RDF)
            ? DC
            : element->ns;
    r->predicate = sheaf_arena_join(arena, ns, element->name);
    r->may_be_wrapper = !is_dc;
    r->field_depth = r->depth;
    sheaf_buf_clear(&r->text);
    return SHEAF_OK;
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->predicate && r->depth == r->field_depth) {
        add_field(r->dc, r->predicate, sheaf_buf_str(&r->text), r->languages[r->depth]);
        r->predicate = NULL;
    }
    r->depth--;
    return SHEAF_OK;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    (void)error;
    reader *r = context;
    if (r->predicate)
        sheaf_buf_add(&r->text, text);
    if (sheaf_str_trim(text).size)
        r->may_be_wrapper = false;
    return SHEAF_OK;
}

sheaf_status sheaf_dc_read(sheaf_dc *dc, sheaf_str xml, sheaf_xml_parser_cache *parser_cache,
                           sheaf_error *error)
{
    static const sheaf_xml_handler handler = {.start = on_start, .end = on_end, .text = on_text};
    sheaf_input input = {.name = "an oai_dc record", .bytes = xml};
    reader r = {.dc = dc, .reading.input = &input};
    sheaf_status status = parser_cache
                              ? sheaf_xml_read_again(parser_cache, &input, &handler, &r, error)
                              : sheaf_xml_read(&input, &handler, &r, error);
    sheaf_buf_free(&r.text);
    return status;
}

void sheaf_dc_write(const sheaf_dc *dc, sheaf_buf *out)
{
    sheaf_xml_writer xml = {.out = out};
    sheaf_xml_open(&xml, "oai_dc:dc");
    sheaf_xml_bind(&xml, "oai_dc", SHEAF_NS_OAI_DC);
    sheaf_xml_bind(&xml, "dc", DC);
    sheaf_xml_bind(&xml, "xsi", SHEAF_NS_XSI);
    sheaf_xml_set(&xml, "xsi:schemaLocation", SHEAF_NS_OAI_DC " " SHEAF_NS_OAI "oai_dc.xsd");
    for (size_t i = 0; i < dc->fields.count; i++) {
        const sheaf_dc_field *field = &dc->fields.at[i];
        const char *element = sheaf_dc_element(field);
        if (!element)
            continue;
        sheaf_xml_open_in(&xml, "dc", element);
        if (field->language && sheaf_language_is_valid(sheaf_str_of(field->language)))
            sheaf_xml_set(&xml, "xml:lang", field->language);
        sheaf_xml_text(&xml, field->value);
        sheaf_xml_close(&xml);
    }
    sheaf_xml_close(&xml);
    sheaf_xml_finish(&xml);
}

const char *sheaf_dc_reduce(const char *predicate)
{
    const char *name = sheaf_after(predicate, DC);
    if (!name)
        name = sheaf_after(predicate, DCTERMS);
    if (!name || is_element(name))
        return name;
    for (size_t i = 0; i < SHEAF_COUNT(refinements); i++)
        if (sheaf_among(name, refinements[i].terms))
            return refinements[i].element;
    return NULL;
}

/* Real records also have names such as dc:Title and dc:date.issued. */
void sheaf_dc_simplify(sheaf_dc *dc)
{
    for (size_t i = 0; i < dc->fields.count; i++) {
        sheaf_dc_field *field = &dc->fields.at[i];
        const char *name = sheaf_after(field->predicate, DC);
        if (name && is_element(name))
            continue;
        if (!name)
            name = sheaf_after(field->predicate, DCTERMS);
        int index = name ? sheaf_dc_index((sheaf_str){name, strcspn(name, ".")}, &(bool){0}) : -1;
        if (index >= 0)
            field->predicate = sheaf_arena_join(&dc->arena, DC, sheaf_dc_elements[index]);
    }
}

void sheaf_dc_from_graph(sheaf_dc *dc, sheaf_graph *graph, sheaf_node subject)
{
    const sheaf_node label_predicates[] = {sheaf_graph_iri(graph, FOAF "name"),
                                           sheaf_graph_iri(graph, RDFS "label"),
                                           sheaf_graph_iri(graph, RDF "value")};
    sheaf_table seen = {0};
    SHEAF_VEC(sheaf_node) names = {0};
    sheaf_vec_zeroed(&names, sheaf_graph_node_limit(graph));
    for (size_t i = sheaf_graph_size(graph); i--;) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        for (size_t k = 0; k < SHEAF_COUNT(label_predicates); k++)
            if (triple.predicate == label_predicates[k])
                names.at[triple.subject] = triple.object;
    }
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        const char *element =
            triple.subject == subject
                ? sheaf_dc_reduce(sheaf_graph_term(graph, triple.predicate).text.at)
                : NULL;
        if (!element)
            continue;
        sheaf_term value = sheaf_graph_term(graph, names.at[triple.object] ? names.at[triple.object]
                                                                           : triple.object);
        /* A map may give the same value in both dc: and dcterms:, so skip duplicates. */
        bool is_new;
        sheaf_table_add(
            &seen,
            sheaf_str_of(sheaf_arena_format(&dc->arena, "%s@%s %s", element,
                                            value.language ? value.language : "", value.text.at)),
            &is_new);
        if (is_new && value.kind != SHEAF_BLANK)
            sheaf_dc_add(dc, element, value.text, value.language);
    }
    sheaf_vec_free(&names);
    sheaf_table_free(&seen);
}

void sheaf_dc_state(const sheaf_dc *dc, sheaf_term subject, bool link_licences,
                    sheaf_statement_sink sink)
{
    for (size_t i = 0; i < dc->fields.count; i++) {
        const sheaf_dc_field *field = &dc->fields.at[i];
        if (link_licences && sheaf_equal(field->predicate, DC "rights") &&
            sheaf_iri_is_web(field->value) && sheaf_iri_is_valid(field->value))
            sheaf_emit(sink, subject, DCTERMS "license", sheaf_iri(field->value));
        else
            sheaf_emit(sink, subject, field->predicate,
                       sheaf_literal(field->value, field->language));
    }
}

void sheaf_dc_clear(sheaf_dc *dc)
{
    sheaf_arena_clear(&dc->arena);
    dc->fields.count = 0;
}

void sheaf_dc_free(sheaf_dc *dc)
{
    sheaf_arena_free(&dc->arena);
    sheaf_vec_free(&dc->fields);
}
