#include "xml/html.h"

#include "base/arena.h"
#include "base/limits.h"
#include "base/utf8.h"

#include <gumbo.h>
#include <stdlib.h>

struct sheaf_html {
    sheaf_input *input;
    sheaf_buf text;
    sheaf_arena tree;
    GumboOutput *output;
    SHEAF_VEC(sheaf_xml_attribute) attributes;
    SHEAF_VEC(sheaf_xml_binding) bindings;
};

/* What a <meta> or an XML declaration names in the first 1024 bytes, or NULL. */
static const char *declared_charset(sheaf_arena *arena, sheaf_str bytes)
{
    const char *head =
        sheaf_arena_copy(arena, (sheaf_str){bytes.at, bytes.size < 1024 ? bytes.size : 1024});
    for (const char *tag = head; (tag = strchr(tag, '<')); tag++) {
        const char *key = strncasecmp(tag, "<meta", 5) == 0 ? "charset="
                          : sheaf_after(tag, "<?xml")       ? "encoding="
                                                            : NULL;
        const char *value = key ? strcasestr(tag, key) : NULL;
        if (value && value < tag + strcspn(tag, ">")) {
            value += strlen(key);
            value += strspn(value, "\"' ");
            return sheaf_arena_copy(arena, (sheaf_str){value, strspn(value, SHEAF_ALNUM "-_")});
        }
    }
    return NULL;
}

static const char *find_charset(sheaf_html *html, const char *text, sheaf_str bytes)
{
    if (sheaf_after(text, SHEAF_UTF8_BOM))
        return "UTF-8";
    if (sheaf_after(text, "\xFF\xFE") || sheaf_after(text, "\xFE\xFF"))
        return "UTF-16";
    const char *charset = html->input->charset;
    if (!charset)
        charset = declared_charset(&html->tree, bytes);
    /* Browsers take Latin-1 to mean its Windows superset. */
    if (charset && *charset)
        return strcasecmp(charset, "iso-8859-1") == 0 ? "windows-1252" : charset;
    return sheaf_utf8_is_valid(bytes) ? "UTF-8" : "windows-1252";
}

static sheaf_status load(sheaf_html *html, sheaf_error *error)
{
    sheaf_buf bytes = {0};
    sheaf_status status = sheaf_input_head(html->input, SHEAF_MAX_RECORD_BYTES + 1, &bytes, error);
    if (!status && bytes.size > SHEAF_MAX_RECORD_BYTES)
        status = sheaf_fail(error, SHEAF_LIMIT, "the page is past the limit of %d MiB",
                            SHEAF_MAX_RECORD_MIB);
    if (!status) {
        const char *charset = find_charset(html, sheaf_buf_text(&bytes), sheaf_buf_str(&bytes));
        status = sheaf_utf8_convert(&html->text, sheaf_buf_str(&bytes), charset, NULL, error);
    }
    sheaf_buf_free(&bytes);
    return sheaf_input_blame(html->input, status, error);
}

/* With the tree in an arena, gumbo's recursive destructor is never needed. */
static void *allocate(void *arena, size_t size)
{
    return sheaf_arena_alloc(arena, size);
}

static void keep(void *arena, void *memory)
{
    (void)arena, (void)memory;
}

static GumboOutput *parse_into(sheaf_arena *tree, sheaf_str text)
{
    GumboOptions options = kGumboDefaultOptions;
    options.allocator = allocate;
    options.deallocator = keep;
    options.userdata = tree;
    options.max_errors = 0;
    return gumbo_parse_with_options(&options, text.at, text.size);
}

/* gumbo keeps its table to itself. In an attribute, it resolves a whole name or nothing. */
bool sheaf_html_entity(const char *name, sheaf_buf *out)
{
    sheaf_arena tree = {0};
    const GumboNode *root =
        parse_into(&tree, sheaf_str_of(sheaf_arena_format(&tree, "<html a='&%s;'>", name)))->root;
    const GumboAttribute *attribute = gumbo_get_attribute(&root->v.element.attributes, "a");
    bool is_entity =
        attribute && !strchr(name, '#') && !(attribute->value[0] == '&' && attribute->value[1]);
    if (is_entity)
        sheaf_buf_put(out, attribute->value);
    sheaf_arena_free(&tree);
    return is_entity;
}

sheaf_status sheaf_html_parse(sheaf_input *input, sheaf_html **html, sheaf_error *error)
{
    sheaf_html *page = sheaf_alloc(sizeof *page);
    page->input = input;
    sheaf_status status = load(page, error);
    if (status) {
        sheaf_html_free(page);
        return status;
    }

    sheaf_str text = sheaf_buf_str(&page->text);
    if (sheaf_after(text.at, SHEAF_UTF8_BOM))
        text = sheaf_str_from(text, strlen(SHEAF_UTF8_BOM));
    page->output = parse_into(&page->tree, text);
    *html = page;
    return SHEAF_OK;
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

static sheaf_xml_element describe(sheaf_html *html, const GumboNode *node)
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

static sheaf_status visit(const walk *w, const GumboNode *node, int depth)
{
    /* A template's content is no part of the document. */
    if (node->type == GUMBO_NODE_COMMENT || node->type == GUMBO_NODE_TEMPLATE)
        return SHEAF_OK;
    if (node->type != GUMBO_NODE_ELEMENT)
        return w->handler->text
                   ? w->handler->text(w->context, sheaf_str_of(node->v.text.text), w->error)
                   : SHEAF_OK;
    w->html->input->line = node->v.element.start_pos.line;
    if (depth > SHEAF_MAX_NESTING)
        return sheaf_fail(w->error, SHEAF_LIMIT, "elements nest deeper than the limit of %d",
                          SHEAF_MAX_NESTING);
    sheaf_xml_element element = describe(w->html, node);
    sheaf_status status = w->handler->start(w->context, &element, w->error);
    const GumboVector *children = &node->v.element.children;
    for (unsigned i = 0; i < children->length && !status; i++)
        status = visit(w, children->data[i], depth + 1);
    return status || !w->handler->end ? status : w->handler->end(w->context, w->error);
}

sheaf_status sheaf_html_walk(sheaf_html *html, const sheaf_xml_handler *handler, void *context,
                             sheaf_error *error)
{
    const GumboDocument *document = &html->output->document->v.document;
    if (handler->doctype && document->has_doctype)
        handler->doctype(context, document->public_identifier);
    sheaf_status status = visit(&(walk){html, handler, context, error}, html->output->root, 1);
    return status == SHEAF_STOP ? SHEAF_OK : sheaf_input_blame(html->input, status, error);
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
