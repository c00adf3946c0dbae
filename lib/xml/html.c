#include "xml/html.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "xml/html_encoding.h"
#include "xml/html_mend.h"
#include "xml/html_tags.h"
#include "xml/html_tree.h"

#include <stdlib.h>

struct sheaf_html {
    sheaf_input *input;
    sheaf_buf text;
    sheaf_arena tree;
    GumboOutput *output;
    SHEAF_VEC(sheaf_xml_attribute) attributes;
    SHEAF_VEC(sheaf_xml_binding) bindings;
};

/* Check for a control character or noncharacter. A browser keeps these, but gumbo replaces them. */
static bool is_replaced(int32_t code)
{
    if (code < ' ')
        return code && !sheaf_one_of((char)code, SHEAF_SPACES);
    return (code >= 0x7F && code < 0xA0) || (code >= 0xFDD0 && code <= 0xFDEF) ||
           (code & 0xFFFE) == 0xFFFE;
}

static void warn_of_replaced(const sheaf_html *html, const sheaf_reporter *reporter)
{
    sheaf_str text = sheaf_buf_str(&html->text);
    for (sheaf_str rest = text; (rest = sheaf_utf8_skip_ascii(rest)).size;) {
        int32_t code = sheaf_utf8_next(&rest);
        if (is_replaced(code)) {
            sheaf_warn(
                reporter, "%s:%ld: U+%04X and its like, which HTML forbids, are read as U+FFFD",
                html->input->name, sheaf_html_line(text, text.size - rest.size), (unsigned)code);
            return;
        }
    }
}

static sheaf_status load(sheaf_html *html, const sheaf_reporter *reporter, sheaf_error *error)
{
    sheaf_buf bytes = {0};
    sheaf_status status = sheaf_input_head(html->input, SHEAF_MAX_RECORD_BYTES + 1, &bytes, error);
    if (!status && bytes.size > SHEAF_MAX_RECORD_BYTES)
        status = sheaf_fail(error, SHEAF_LIMIT, "the page is past the limit of %d MiB",
                            SHEAF_MAX_RECORD_MIB);
    if (!status)
        status =
            sheaf_html_decode(html->input, sheaf_buf_str(&bytes), reporter, &html->text, error);
    if (!status)
        warn_of_replaced(html, reporter);
    sheaf_buf_free(&bytes);
    return status;
}

sheaf_status sheaf_html_parse(sheaf_input *input, bool mends, const sheaf_reporter *reporter,
                              sheaf_html **html, sheaf_error *error)
{
    sheaf_html *page = sheaf_alloc(sizeof *page);
    page->input = input;
    sheaf_status status = load(page, reporter, error);
    if (!status && mends)
        sheaf_html_mend(&page->text);
    if (!status)
        status = sheaf_html_build(&page->tree, sheaf_buf_str(&page->text), &page->output,
                                  &input->line, error);
    if (status)
        sheaf_html_free(page);
    else
        *html = page;
    return sheaf_input_locate_error(input, status, error);
}

/*
 * gumbo does not export its table of entities, so parse a tiny page. The reference goes in an
 * attribute, where only a whole name is resolved.
 */
bool sheaf_html_entity(const char *name, sheaf_buf *out)
{
    sheaf_arena arena = {0};
    sheaf_error error = {0};
    sheaf_str page = sheaf_str_of(sheaf_arena_format(&arena, "<html a='&%s;'>", name));
    GumboOutput *tree;
    const GumboAttribute *attribute = NULL;
    if (!sheaf_html_build(&arena, page, &tree, &(long){0}, &error))
        attribute = gumbo_get_attribute(&tree->root->v.element.attributes, "a");
    bool is_entity =
        attribute && !strchr(name, '#') && !(attribute->value[0] == '&' && attribute->value[1]);
    if (is_entity)
        sheaf_buf_put(out, attribute->value);
    sheaf_error_clear(&error);
    sheaf_arena_free(&arena);
    return is_entity;
}

static const char *element_name(sheaf_html *html, const GumboElement *element)
{
    if (element->tag != GUMBO_TAG_UNKNOWN || element->original_tag.length < 2)
        return gumbo_normalized_tagname(element->tag);
    GumboStringPiece tag = element->original_tag;
    gumbo_tag_from_original_text(&tag);
    char *name = sheaf_arena_copy(&html->tree, (sheaf_str){tag.data, tag.length});
    sheaf_to_lower(name);
    return name;
}

static void add_attribute(sheaf_html *html, const GumboAttribute *attribute)
{
    const char *bound = sheaf_after(attribute->name, "xmlns:");
    if (bound)
        sheaf_vec_push(&html->bindings, (sheaf_xml_binding){bound, attribute->value});
    else if (sheaf_equal(attribute->name, "xml:lang"))
        sheaf_vec_push(&html->attributes,
                       (sheaf_xml_attribute){"xml", SHEAF_NS_XML, "lang", attribute->value});
    else if (!sheaf_equal(attribute->name, "xmlns"))
        sheaf_vec_push(&html->attributes,
                       (sheaf_xml_attribute){"", "", attribute->name, attribute->value});
}

static sheaf_xml_element to_xml_element(sheaf_html *html, const GumboNode *node)
{
    const GumboElement *element = &node->v.element;
    html->attributes.count = html->bindings.count = 0;
    if (node == html->output->root)
        sheaf_vec_push(&html->bindings, (sheaf_xml_binding){"", SHEAF_NS_XHTML});
    for (unsigned i = 0; i < element->attributes.length; i++)
        add_attribute(html, element->attributes.data[i]);
    return (sheaf_xml_element){"",
                               SHEAF_NS_XHTML,
                               element_name(html, element),
                               html->attributes.at,
                               html->attributes.count,
                               html->bindings.at,
                               html->bindings.count};
}

typedef struct {
    sheaf_html *html;
    const sheaf_xml_handler *handler;
    void *context;
    sheaf_error *error;
} walk;

static sheaf_status visit(const walk *w, const GumboNode *node, int depth);

static sheaf_status visit_children(const walk *w, const GumboNode *node, int depth)
{
    sheaf_status status = SHEAF_OK;
    const GumboVector *children = &node->v.element.children;
    for (unsigned i = 0; i < children->length && !status; i++)
        status = visit(w, children->data[i], depth + 1);
    return status;
}

static bool is_fence(const GumboElement *element)
{
    return element->attributes.length == 1 &&
           gumbo_get_attribute(&element->attributes, SHEAF_HTML_FENCE_ATTRIBUTE);
}

static bool is_text(const GumboNode *node)
{
    return node->type == GUMBO_NODE_TEXT || node->type == GUMBO_NODE_CDATA ||
           node->type == GUMBO_NODE_WHITESPACE;
}

static sheaf_status visit(const walk *w, const GumboNode *node, int depth)
{
    if (is_text(node) && w->handler->text)
        return w->handler->text(w->context, sheaf_str_of(node->v.text.text), w->error);
    /* Comments, templates and the processing instructions of gumbo 0.14 are not content. */
    if (node->type != GUMBO_NODE_ELEMENT)
        return SHEAF_OK;
    w->html->input->line = node->v.element.start_pos.line;
    if (depth > SHEAF_MAX_NESTING)
        return sheaf_xml_too_deep(w->error);
    if (depth > 1 && is_fence(&node->v.element))
        return visit_children(w, node, depth);
    sheaf_xml_element element = to_xml_element(w->html, node);
    sheaf_status status = w->handler->start(w->context, &element, w->error);
    if (!status)
        status = visit_children(w, node, depth);
    return status || !w->handler->end ? status : w->handler->end(w->context, w->error);
}

sheaf_status sheaf_html_walk(sheaf_html *html, const sheaf_xml_handler *handler, void *context,
                             sheaf_error *error)
{
    const GumboDocument *document = &html->output->document->v.document;
    if (handler->doctype && document->has_doctype)
        handler->doctype(context, document->public_identifier);
    sheaf_status status = visit(&(walk){html, handler, context, error}, html->output->root, 1);
    return status == SHEAF_ENOUGH ? SHEAF_OK : sheaf_input_locate_error(html->input, status, error);
}

void sheaf_html_free(sheaf_html *html)
{
    if (!html)
        return;
    sheaf_buf_free(&html->text);
    sheaf_arena_free(&html->tree);
    sheaf_vec_free(&html->attributes);
    sheaf_vec_free(&html->bindings);
    free(html);
}
