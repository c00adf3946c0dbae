#include "xml/excerpt.h"

#include "xml/names.h"

#include <stdlib.h>
#include <strings.h>

bool sheaf_excerpt_is_copying(const sheaf_excerpt *excerpt)
{
    return excerpt->writer.out != NULL;
}

size_t sheaf_excerpt_depth(const sheaf_excerpt *excerpt)
{
    return excerpt->writer.out ? excerpt->levels.count - excerpt->first_level : 0;
}

void sheaf_excerpt_copy(sheaf_excerpt *excerpt, sheaf_buf *out, sheaf_xml_style style)
{
    excerpt->writer.out = out;
    excerpt->writer.style = style;
    excerpt->first_level = excerpt->levels.count;
}

static void bind(sheaf_excerpt *excerpt, const char *prefix, const char *ns)
{
    sheaf_xml_binding copy = {sheaf_name_stack_push(&excerpt->prefixes, sheaf_str_of(prefix)),
                              sheaf_arena_text(&excerpt->names, ns)};
    sheaf_vec_push(&excerpt->bindings_in_scope, (struct sheaf_excerpt_binding){copy, false});
}

void sheaf_excerpt_offer(sheaf_excerpt *excerpt, sheaf_xml_binding binding)
{
    sheaf_str prefix = sheaf_str_of(binding.prefix);
    if (!sheaf_name_stack_find(&excerpt->prefixes, prefix, NULL) && sheaf_xml_is_ncname(prefix) &&
        strncasecmp(prefix.at, "xml", 3) != 0)
        bind(excerpt, binding.prefix, binding.ns);
}

/* Record that the copy uses a prefix, so that it is declared if it was bound outside the copy. */
static void use_prefix(sheaf_excerpt *excerpt, sheaf_str prefix)
{
    size_t outside = excerpt->levels.at[excerpt->first_level].bindings;
    size_t at;
    if (!sheaf_name_stack_find(&excerpt->prefixes, prefix, &at) || at >= outside ||
        excerpt->bindings_in_scope.at[at].inherited)
        return;
    excerpt->bindings_in_scope.at[at].inherited = true;
    sheaf_vec_push(&excerpt->inherited, at);
}

static void use_all_prefixes(sheaf_excerpt *excerpt)
{
    if (excerpt->bindings_in_scope.count > SHEAF_EXCERPT_MAX_UNUSED)
        return;
    for (size_t i = 0; i < excerpt->bindings_in_scope.count; i++)
        use_prefix(excerpt, sheaf_str_of(excerpt->bindings_in_scope.at[i].binding.prefix));
}

static void use_in_attribute(sheaf_excerpt *excerpt, const sheaf_xml_attribute *attribute)
{
    if (*attribute->prefix)
        use_prefix(excerpt, sheaf_str_of(attribute->prefix));
    /* A value may be a qualified name, as that of xsi:type is. */
    sheaf_str value = sheaf_str_trim(sheaf_str_of(attribute->value));
    size_t colon = sheaf_str_find(value, ":");
    if (colon && colon < value.size)
        use_prefix(excerpt, (sheaf_str){value.at, colon});
    else if (sheaf_equal(attribute->ns, SHEAF_NS_XSI) && sheaf_equal(attribute->name, "type"))
        use_prefix(excerpt, sheaf_str_of(""));
}

void sheaf_excerpt_start(sheaf_excerpt *excerpt, const sheaf_xml_element *element)
{
    /*
     * Declare "no namespace" too, or the copy would inherit the default namespace of wherever it is
     * embedded.
     */
    if (!excerpt->bindings_in_scope.count)
        bind(excerpt, "", "");
    sheaf_vec_push(&excerpt->levels,
                   (struct sheaf_excerpt_level){excerpt->bindings_in_scope.count,
                                                sheaf_arena_here(&excerpt->names)});
    for (size_t i = 0; i < element->binding_count; i++)
        bind(excerpt, element->bindings[i].prefix, element->bindings[i].ns);

    sheaf_xml_writer *writer = &excerpt->writer;
    if (!writer->out)
        return;
    sheaf_xml_open_in(writer, element->prefix, element->name);
    use_prefix(excerpt, sheaf_str_of(element->prefix));
    if (sheaf_excerpt_depth(excerpt) == 1)
        excerpt->declare_at = writer->out->size;
    for (size_t i = 0; i < element->binding_count; i++)
        sheaf_xml_bind(writer, element->bindings[i].prefix, element->bindings[i].ns);
    for (size_t i = 0; i < element->attribute_count; i++) {
        const sheaf_xml_attribute *attribute = &element->attributes[i];
        sheaf_xml_set_in(writer, attribute->prefix, attribute->name, attribute->value);
        use_in_attribute(excerpt, attribute);
    }
    if (excerpt->keeps_unused && sheaf_excerpt_depth(excerpt) == 1) {
        excerpt->declare_at = writer->out->size;
        use_all_prefixes(excerpt);
    }
}

static int by_position(const void *a, const void *b)
{
    size_t first = *(const size_t *)a;
    size_t second = *(const size_t *)b;
    return (first > second) - (first < second);
}

static void declare_inherited(sheaf_excerpt *excerpt)
{
    if (!excerpt->inherited.count)
        return;
    qsort(excerpt->inherited.at, excerpt->inherited.count, sizeof(size_t), by_position);
    sheaf_buf declarations = {0};
    sheaf_xml_writer writer = {.out = &declarations};
    for (size_t i = 0; i < excerpt->inherited.count; i++) {
        struct sheaf_excerpt_binding *entry =
            &excerpt->bindings_in_scope.at[excerpt->inherited.at[i]];
        /* An XML literal is never embedded, and canonical XML has no needless xmlns="". */
        if (*entry->binding.ns || excerpt->writer.style == SHEAF_XML_PLAIN)
            sheaf_xml_bind(&writer, entry->binding.prefix, entry->binding.ns);
        entry->inherited = false;
    }
    excerpt->inherited.count = 0;
    sheaf_buf_insert(excerpt->writer.out, excerpt->declare_at, sheaf_buf_str(&declarations));
    sheaf_buf_free(&declarations);
}

void sheaf_excerpt_end(sheaf_excerpt *excerpt)
{
    size_t depth = sheaf_excerpt_depth(excerpt);
    if (depth)
        sheaf_xml_close(&excerpt->writer);
    else
        excerpt->writer.out = NULL;
    if (depth == 1)
        declare_inherited(excerpt);
    struct sheaf_excerpt_level level = excerpt->levels.at[--excerpt->levels.count];
    excerpt->bindings_in_scope.count = level.bindings;
    sheaf_name_stack_cut(&excerpt->prefixes, level.bindings);
    sheaf_arena_rewind(&excerpt->names, level.names);
}

void sheaf_excerpt_text(sheaf_excerpt *excerpt, sheaf_str text)
{
    if (excerpt->writer.out)
        sheaf_xml_str(&excerpt->writer, text);
}

void sheaf_excerpt_aside(sheaf_excerpt *excerpt, const char *target, const char *text)
{
    sheaf_xml_writer *writer = &excerpt->writer;
    if (!writer->out)
        return;
    const char *const comment[] = {"<!--", "", "", text, "-->"};
    const char *const instruction[] = {"<?", target, *text ? " " : "", text, "?>"};
    for (size_t i = 0; i < SHEAF_COUNT(comment); i++)
        sheaf_xml_verbatim(writer, sheaf_str_of(target ? instruction[i] : comment[i]));
}

void sheaf_excerpt_free(sheaf_excerpt *excerpt)
{
    sheaf_arena_free(&excerpt->names);
    sheaf_name_stack_free(&excerpt->prefixes);
    sheaf_vec_free(&excerpt->bindings_in_scope);
    sheaf_vec_free(&excerpt->inherited);
    sheaf_vec_free(&excerpt->levels);
    sheaf_buf_free(&excerpt->writer.open);
}
