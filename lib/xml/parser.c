#include "xml/parser.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "xml/blocks.h"
#include "xml/writer.h"

#include <libxml/SAX2.h>
#include <libxml/entities.h>
#include <libxml/parser.h>
#include <limits.h>

/*
 * Entities and default attributes may expand to EXPANSION_BASE bytes, plus EXPANSION_FACTOR times
 * the bytes read.
 */
enum {
    EXPANSION_BASE = 1 << 20,
    EXPANSION_FACTOR = 10
};

/* libxml2 searches a tag's attributes, and the namespaces in scope, linearly. */
enum {
    MAX_ATTRIBUTES = 10000
};

#if LIBXML_VERSION >= 21200
typedef const xmlError libxml_error;
#else
typedef xmlError libxml_error;
#endif

/* Progress in counting the attributes of a start tag that libxml2 has not yet read to its end. */
typedef struct {
    size_t bytes, attributes;
    xmlChar quote;
} pending_tag;

typedef struct {
    sheaf_input *input;
    const sheaf_xml_handler *handler;
    void *context;
    sheaf_error *error;
    sheaf_status status;
    xmlParserCtxtPtr libxml;
    xmlDocPtr entities;
    size_t expanded;
    size_t last_event_offset;
    pending_tag pending;
    int depth;
    uint16_t namespaces[SHEAF_MAX_NESTING + 1]; /* how many are in scope at each depth */
    bool has_root, ending;
    bool has_xhtml_dtd;
    sheaf_xml_entities *xhtml_entities; /* may be NULL */
    sheaf_arena values;
    SHEAF_VEC(sheaf_xml_attribute) attributes;
    SHEAF_VEC(sheaf_xml_binding) bindings;
} parser;

static const char *text_of(const xmlChar *text)
{
    return text ? (const char *)text : "";
}

/* Record the position of an event. Returns false if parsing has already failed or been stopped. */
static bool begin_event(parser *p)
{
    if (p->status)
        return false;
    p->input->line = xmlSAX2GetLineNumber(p->libxml);
    p->last_event_offset = p->input->offset;
    return true;
}

static void check_attributes(parser *p, size_t count)
{
    if (!p->status && count > MAX_ATTRIBUTES)
        p->status = sheaf_fail(p->error, SHEAF_LIMIT,
                               "an element has more attributes or namespaces than the limit of %d",
                               MAX_ATTRIBUTES);
}

/* Step into an element that declares `bindings` namespaces. */
static void descend(parser *p, size_t bindings)
{
    if (p->depth == SHEAF_MAX_NESTING) {
        p->status = sheaf_xml_too_deep(p->error);
        return;
    }
    size_t in_scope = p->namespaces[p->depth] + bindings;
    check_attributes(p, in_scope);
    p->namespaces[++p->depth] = (uint16_t)in_scope;
}

/*
 * Check whether libxml2 is in the middle of a start tag. From 2.14 on its state is private, but it
 * buffers all unfinished markup from the "<".
 */
static bool awaits_start_tag(const xmlParserCtxt *libxml)
{
#if LIBXML_VERSION >= 21400
    const xmlParserInput *held = libxml->input;
    return held && held->end - held->cur >= 2 && held->cur[0] == '<' &&
           !sheaf_one_of((char)held->cur[1], "!?/");
#else
    return libxml->instate == XML_PARSER_START_TAG;
#endif
}

/* Stop libxml2 from parsing the rest of the current chunk. */
static void stop(xmlParserCtxtPtr libxml)
{
#if LIBXML_VERSION < 21300
    /* Inside an entity, a different parser context is running. */
    if (libxml->depth)
        return;
#endif
    xmlStopParser(libxml);
}

/* Refuse a tag that spans chunks and has too many attributes, before libxml2 spends time on it. */
static void check_pending_tag(parser *p)
{
    if (p->status || !awaits_start_tag(p->libxml))
        return;
    const xmlParserInput *held = p->libxml->input;
    pending_tag *tag = &p->pending;
    for (; tag->bytes < (size_t)(held->end - held->cur); tag->bytes++) {
        xmlChar c = held->cur[tag->bytes];
        if (tag->quote ? c == tag->quote : c == '"' || c == '\'')
            tag->quote = tag->quote ? 0 : c;
        tag->attributes += c == '=' && !tag->quote;
    }
    p->input->line = held->line;
    check_attributes(p, tag->attributes);
}

static bool may_expand(parser *p, size_t bytes, const char *what)
{
    p->expanded += bytes;
    if (!p->status && p->expanded > EXPANSION_BASE + EXPANSION_FACTOR * p->input->offset)
        p->status = sheaf_fail(p->error, SHEAF_LIMIT,
                               "%s expand past the limit of %d times the document's size", what,
                               EXPANSION_FACTOR);
    return !p->status;
}

static void take_bindings(parser *p, int count, const xmlChar **bindings)
{
    p->bindings.count = 0;
    for (const xmlChar **b = bindings; count-- && !p->status; b += 2) {
        sheaf_xml_binding binding = {text_of(b[0]), text_of(b[1])};
        size_t size = strlen(binding.ns);
        if (size > SHEAF_MAX_NAMESPACE_BYTES)
            p->status = sheaf_fail(p->error, SHEAF_LIMIT,
                                   "the name of a namespace is past the limit of %d bytes",
                                   SHEAF_MAX_NAMESPACE_BYTES);
        /* libxml2 does not say which bindings are DTD defaults, so all count as expansion. */
        may_expand(p, size + strlen(binding.prefix), "namespaces");
        sheaf_vec_push(&p->bindings, binding);
    }
}

/*
 * Copy the attributes, for which libxml2 gives five pointers each: name, prefix, namespace, and the
 * start and end of the value. Defaults from the DTD come last, even without XML_PARSE_DTDATTR.
 */
static void take_attributes(parser *p, int count, int defaults, const xmlChar **attributes)
{
    p->attributes.count = 0;
    sheaf_arena_clear(&p->values);
    for (const xmlChar **a = attributes; count-- && !p->status; a += 5) {
        sheaf_str value = {(const char *)a[3], (size_t)(a[4] - a[3])};
        sheaf_xml_attribute attribute = {text_of(a[1]), text_of(a[2]), text_of(a[0]),
                                         sheaf_arena_copy(&p->values, value)};
        if (count < defaults)
            may_expand(p, strlen(attribute.prefix) + strlen(attribute.name) + value.size,
                       "default attributes");
        sheaf_vec_push(&p->attributes, attribute);
    }
}

static void on_start(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *ns,
                     int binding_count, const xmlChar **bindings, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    parser *p = user;
    p->pending = (pending_tag){0};
    if (begin_event(p))
        check_attributes(p, (size_t)attribute_count + (size_t)binding_count);
    if (!p->status)
        descend(p, (size_t)binding_count);
    take_bindings(p, binding_count, bindings);
    take_attributes(p, attribute_count, defaulted_count, attributes);
    if (!p->status) {
        p->has_root = true;
        sheaf_xml_element element = {text_of(prefix),  text_of(ns),         text_of(name),
                                     p->attributes.at, p->attributes.count, p->bindings.at,
                                     p->bindings.count};
        p->status = p->handler->start(p->context, &element, p->error);
    }
    if (p->status)
        stop(p->libxml);
}

static void on_end(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *ns)
{
    (void)name, (void)prefix, (void)ns;
    parser *p = user;
    p->depth--;
    if (begin_event(p) && p->handler->end)
        p->status = p->handler->end(p->context, p->error);
}

static void on_text(void *user, const xmlChar *text, int size)
{
    parser *p = user;
    if (begin_event(p) && p->handler->text)
        p->status =
            p->handler->text(p->context, (sheaf_str){text_of(text), (size_t)size}, p->error);
}

/* libxml2 normalises line ends (XML 1.0, 2.11) everywhere except in CDATA in push mode. */
static void on_cdata(void *user, const xmlChar *text, int size)
{
    int start = 0;
    for (int i = 0; i < size; i++) {
        if (text[i] != '\r')
            continue;
        on_text(user, text + start, i - start);
        start = i + 1;
        /* The block lies in the parser's buffer, where at least one more byte follows it. */
        if (text[i + 1] != '\n')
            on_text(user, (const xmlChar *)"\n", 1);
    }
    on_text(user, text + start, size - start);
}

static void on_instruction(void *user, const xmlChar *target, const xmlChar *text)
{
    parser *p = user;
    if (begin_event(p) && p->handler->aside)
        p->handler->aside(p->context, (const char *)target, text_of(text));
}

static void on_comment(void *user, const xmlChar *text)
{
    on_instruction(user, NULL, text);
}

static void on_doctype(void *user, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name, (void)system_id;
    parser *p = user;
    p->has_xhtml_dtd = sheaf_after(text_of(public_id), "-//W3C//DTD XHTML") != NULL;
    if (begin_event(p) && p->handler->doctype)
        p->handler->doctype(p->context, text_of(public_id));
}

/* Keep only entities whose text is in the document, so that no external entity can be loaded. */
static void on_entity_declared(void *user, const xmlChar *name, int type, const xmlChar *public_id,
                               const xmlChar *system_id, xmlChar *content)
{
    (void)public_id, (void)system_id;
    parser *p = user;
    if (type != XML_INTERNAL_GENERAL_ENTITY || xmlGetPredefinedEntity(name))
        return;
    /* check_pending_tag() never sees the tags inside an entity, so count their attributes here. */
    size_t attributes = 0;
    for (const char *c = strchr(text_of(content), '<'); c && *c; c++)
        attributes += *c == '=';
    check_attributes(p, attributes);
    if (!p->entities) {
        p->entities = xmlNewDoc(NULL);
        if (!p->entities || !xmlCreateIntSubset(p->entities, name, NULL, NULL))
            sheaf_out_of_memory();
    }
    if (!xmlGetDocEntity(p->entities, name))
        xmlAddDocEntity(p->entities, name, type, NULL, NULL, content);
}

static void declare_from_xhtml(parser *p, const xmlChar *name)
{
    sheaf_buf meaning = {0};
    sheaf_buf references = {0};
    if (p->xhtml_entities && p->xhtml_entities(text_of(name), &meaning)) {
        sheaf_xml_put_references(&references, sheaf_buf_str(&meaning));
        on_entity_declared(p, name, XML_INTERNAL_GENERAL_ENTITY, NULL, NULL,
                           (xmlChar *)references.at);
    }
    sheaf_buf_free(&meaning);
    sheaf_buf_free(&references);
}

static xmlEntityPtr on_entity_used(void *user, const xmlChar *name)
{
    parser *p = user;
    if (!p->status && p->has_xhtml_dtd && !xmlGetDocEntity(p->entities, name))
        declare_from_xhtml(p, name);
    xmlEntityPtr entity = p->status ? NULL : xmlGetDocEntity(p->entities, name);
    return entity && may_expand(p, (size_t)entity->length + 1, "entities") ? entity : NULL;
}

static void on_error(void *user, libxml_error *problem)
{
    parser *p = user;
    /* libxml2 reports a namespace name that is not a URI as an error, but it is well-formed. */
    if (p->status || problem->level < XML_ERR_ERROR || problem->code == XML_WAR_NS_URI)
        return;
    if (problem->line)
        p->input->line = problem->line;
    const char *message = problem->message ? problem->message : "unknown error";
    p->input->is_cut_short = p->ending && (p->depth || !p->has_root);
    if (!p->input->offset)
        message = "the document is empty";
    else if (p->input->is_cut_short)
        message = "the document is cut short";
    else if (problem->code == XML_ERR_DOCUMENT_EMPTY)
        message = "it does not start with a tag";
    p->status = sheaf_fail(p->error, SHEAF_BAD_INPUT, "not well-formed XML: %.*s",
                           (int)strcspn(message, "\n"), message);
}

static void feed(parser *p)
{
    char chunk[1 << 16];
    while (!p->status && !p->ending) {
        size_t size = sizeof chunk;
        p->status = sheaf_input_read(p->input, chunk, &size, p->error);
        if (p->status)
            return;
        /* A byte order mark overrides the declared encoding, which libxml2 would prefer. */
        if (p->input->offset == size && sheaf_str_starts((sheaf_str){chunk, size}, SHEAF_UTF8_BOM))
            p->libxml->options |= XML_PARSE_IGNORE_ENC;
        p->ending = size == 0;
        xmlParseChunk(p->libxml, chunk, (int)size, p->ending);
        check_pending_tag(p);
        if (!p->status && p->input->offset - p->last_event_offset > SHEAF_MAX_RECORD_BYTES)
            p->status =
                sheaf_fail(p->error, SHEAF_LIMIT, "a tag or comment is past the limit of %d MiB",
                           SHEAF_MAX_RECORD_MIB);
    }
    if (!p->status && (!p->libxml->wellFormed || p->depth))
        p->status = sheaf_fail(p->error, SHEAF_BAD_INPUT, "not well-formed XML");
}

void sheaf_xml_init(void)
{
    sheaf_xml_blocks_install();
    xmlInitParser();
}

static xmlParserCtxtPtr new_libxml(parser *p)
{
    xmlSAXHandler sax = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_cdata,
        .comment = on_comment,
        .processingInstruction = on_instruction,
        .internalSubset = on_doctype,
        .entityDecl = on_entity_declared,
        .getEntity = on_entity_used,
        .serror = on_error,
    };
    xmlParserCtxtPtr libxml = xmlCreatePushParserCtxt(&sax, p, NULL, 0, NULL);
    if (!libxml)
        sheaf_out_of_memory();
    /* XML_PARSE_HUGE lifts libxml2's limits, which are lower than those that this file enforces. */
    xmlCtxtUseOptions(libxml, XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE);
#if LIBXML_VERSION >= 21200
    /* From 2.12 on, XML_PARSE_HUGE does not lift the limit on entity expansion. */
    xmlCtxtSetMaxAmplification(libxml, UINT_MAX);
#endif
    return libxml;
}

/* Parse the input, and free the parser's state except `p->libxml`, which the caller owns. */
static sheaf_status run(parser *p)
{
    /*
     * Encoding errors bypass the SAX handler and would be printed, so catch them here. The old
     * error function is restored afterwards, since a handler may start a nested parse.
     */
    xmlStructuredErrorFunc outer_function = xmlStructuredError;
    void *outer_context = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(p, on_error);
    sheaf_input_rewind(p->input);
    feed(p);
    xmlSetStructuredErrorFunc(outer_context, outer_function);

    xmlFreeDoc(p->libxml->myDoc);
    p->libxml->myDoc = NULL;
    xmlFreeDoc(p->entities);
    sheaf_arena_free(&p->values);
    sheaf_vec_free(&p->attributes);
    sheaf_vec_free(&p->bindings);
    return p->status == SHEAF_ENOUGH ? SHEAF_OK
                                     : sheaf_input_locate_error(p->input, p->status, p->error);
}

sheaf_status sheaf_xml_read(sheaf_input *input, const sheaf_xml_handler *handler, void *context,
                            sheaf_error *error)
{
    return sheaf_xml_read_page(input, NULL, handler, context, error);
}

sheaf_status sheaf_xml_read_page(sheaf_input *input, sheaf_xml_entities *entities,
                                 const sheaf_xml_handler *handler, void *context,
                                 sheaf_error *error)
{
    parser p = {.input = input,
                .handler = handler,
                .context = context,
                .error = error,
                .xhtml_entities = entities};
    p.libxml = new_libxml(&p);
    sheaf_status status = run(&p);
    xmlFreeParserCtxt(p.libxml);
    return status;
}

sheaf_status sheaf_xml_read_again(sheaf_xml_parser_cache *parser_cache, sheaf_input *input,
                                  const sheaf_xml_handler *handler, void *context,
                                  sheaf_error *error)
{
    parser p = {.input = input, .handler = handler, .context = context, .error = error};
    p.libxml = parser_cache->libxml ? parser_cache->libxml : new_libxml(&p);
    if (parser_cache->libxml && xmlCtxtResetPush(p.libxml, NULL, 0, NULL, NULL))
        sheaf_out_of_memory();
    p.libxml->userData = &p;
    parser_cache->libxml = p.libxml;
    sheaf_status status = run(&p);
    p.libxml->userData = NULL;
    if (p.status)
        sheaf_xml_parser_cache_free(parser_cache);
    return status;
}

void sheaf_xml_parser_cache_free(sheaf_xml_parser_cache *parser_cache)
{
    xmlFreeParserCtxt(parser_cache->libxml);
    parser_cache->libxml = NULL;
}

typedef struct {
    sheaf_arena *arena;
    const char *ns, *name;
} root_search;

static sheaf_status note_root(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    (void)error;
    root_search *root = context;
    root->ns = sheaf_arena_text(root->arena, element->ns);
    root->name = sheaf_arena_text(root->arena, element->name);
    return SHEAF_ENOUGH;
}

bool sheaf_xml_root(sheaf_input *input, sheaf_arena *arena, const char **ns, const char **name)
{
    root_search root = {arena, "", ""};
    sheaf_error error = {0};
    sheaf_status status =
        sheaf_xml_read(input, &(sheaf_xml_handler){.start = note_root}, &root, &error);
    sheaf_error_clear(&error);
    sheaf_input_rewind(input);
    *ns = root.ns;
    *name = root.name;
    return !status;
}
