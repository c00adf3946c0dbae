/*
 * Checking a record against oai_dc.xsd. Every oai_dc record is checked as it is stored, so this
 * scans the tags directly, which is much faster than parsing.
 */
#include "oai/protocol.h"
#include "ore/dc.h"
#include "rdf/vocab.h"
#include "xml/tags.h"

typedef struct {
    sheaf_tag_scanner scanner;
    sheaf_tag root;
    sheaf_str dc_prefix; /* a prefix that the root binds to Dublin Core, with its ":", once known */
    sheaf_arena *arena;
} checker;

static sheaf_str namespace_of(const checker *c, sheaf_tag tag, sheaf_str name)
{
    sheaf_str ns = {0};
    if (!sheaf_tag_binds(c->scanner.text, tag, name, &ns))
        sheaf_tag_binds(c->scanner.text, c->root, name, &ns);
    return ns;
}

static const char *attribute_fault(const checker *c, sheaf_tag tag)
{
    sheaf_str rest = sheaf_tag_attributes(c->scanner.text, tag);
    for (sheaf_str name, value; sheaf_tag_next_attribute(&rest, &name, &value);) {
        if (sheaf_str_is(name, "xmlns") || sheaf_str_starts(name, "xmlns:"))
            continue;
        if (sheaf_str_is(name, "xml:lang") && tag.start != c->root.start) {
            if (!sheaf_language_is_valid(sheaf_str_trim(value)))
                return sheaf_arena_format(c->arena, "\"%.*s\" is no language tag",
                                          SHEAF_STR_ARGS(value));
        } else if (!sheaf_str_is(sheaf_str_from(name, sheaf_str_find(name, ":")),
                                 ":schemaLocation") ||
                   !sheaf_str_is(namespace_of(c, tag, name), SHEAF_NS_XSI)) {
            return sheaf_arena_format(c->arena, "<%.*s> may not have the attribute %.*s",
                                      SHEAF_STR_ARGS(tag.name), SHEAF_STR_ARGS(name));
        }
    }
    return NULL;
}

static bool is_dc_element(checker *c, sheaf_tag tag, bool has_attributes)
{
    sheaf_str prefix = {tag.name.at, tag.name.size - tag.local.size};
    if (has_attributes || !prefix.size || !sheaf_str_equal(prefix, c->dc_prefix)) {
        if (!sheaf_str_is(namespace_of(c, tag, tag.name), DC))
            return false;
        c->dc_prefix = has_attributes ? c->dc_prefix : prefix;
    }
    for (size_t i = 0; i < SHEAF_DC_ELEMENT_COUNT; i++)
        if (*tag.local.at == *sheaf_dc_elements[i] && sheaf_str_is(tag.local, sheaf_dc_elements[i]))
            return true;
    return false;
}

/* Check whether the text between two tags is more than white space, comments and instructions. */
static bool has_text(sheaf_str between)
{
    for (;;) {
        between = sheaf_str_trim(between);
        if (!between.size)
            return false;
        const char *closing = sheaf_str_starts(between, "<!--")    ? "-->"
                              : sheaf_str_starts(between, "<?")    ? "?>"
                              : sheaf_str_starts(between, "&#13;") ? ";"
                                                                   : NULL;
        size_t end = closing ? sheaf_str_find(between, closing) + strlen(closing) : SIZE_MAX;
        if (end > between.size)
            return true;
        between = sheaf_str_from(between, end);
    }
}

const char *sheaf_dc_fault(sheaf_str xml, sheaf_arena *arena)
{
    checker c = {.scanner.text = xml, .arena = arena};
    sheaf_tag tag = c.root = sheaf_tag_next(&c.scanner, 0);
    if (!sheaf_str_is(tag.local, "dc") ||
        !sheaf_str_is(namespace_of(&c, tag, tag.name), SHEAF_NS_OAI_DC))
        return sheaf_arena_format(arena, "its root <%.*s> is not the one of oai_dc",
                                  SHEAF_STR_ARGS(tag.name));
    const char *fault = attribute_fault(&c, tag);
    while (!fault && c.root.kind == SHEAF_TAG_START) {
        size_t from = tag.end;
        tag = sheaf_tag_next(&c.scanner, from);
        if (has_text((sheaf_str){xml.at + from, tag.start - from}))
            return "it has text outside its elements";
        if (tag.kind == SHEAF_TAG_END || tag.kind == SHEAF_TAG_NONE)
            break;
        bool has_attributes = tag.end - tag.start > tag.name.size + strlen("</>");
        if (!is_dc_element(&c, tag, has_attributes))
            return sheaf_arena_format(arena, "<%.*s> is none of Dublin Core's 15 elements",
                                      SHEAF_STR_ARGS(tag.name));
        fault = has_attributes ? attribute_fault(&c, tag) : NULL;
        sheaf_str name = tag.name;
        if (tag.kind == SHEAF_TAG_START &&
            (tag = sheaf_tag_next(&c.scanner, tag.end)).kind != SHEAF_TAG_END)
            return sheaf_arena_format(arena, "<%.*s> holds an element", SHEAF_STR_ARGS(name));
    }
    return fault;
}
