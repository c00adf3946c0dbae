#include "xml/tags.h"

#include "base/limits.h"
#include "base/memory.h"

bool sheaf_starts_name(char c)
{
    return (unsigned char)c >= 0x80 || sheaf_one_of(c, SHEAF_LETTERS "_");
}

/*
 * Return the length of the comment, CDATA section or processing instruction at `at`, or 0 if there
 * is none or it is never closed.
 */
static size_t aside_size(sheaf_tag_scanner *scanner, size_t at)
{
    static const char *const delimiters[][2] = {
        {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
    sheaf_str rest = sheaf_str_from(scanner->text, at);
    for (size_t i = 0; i < SHEAF_COUNT(delimiters); i++) {
        size_t *unclosed = &scanner->unclosed_from[i];
        if (!sheaf_str_starts(rest, delimiters[i][0]) || (*unclosed && at + 1 >= *unclosed))
            continue;
        size_t end = sheaf_str_find(rest, delimiters[i][1]);
        if (end < rest.size)
            return end + strlen(delimiters[i][1]);
        *unclosed = at + 1;
    }
    return 0;
}

/*
 * Read the tag at `start`. No tag may contain "<", even in a value, so the search for the end of an
 * unclosed tag stops at the next "<".
 */
static sheaf_tag tag_at(sheaf_str text, size_t start)
{
    bool is_end = start + 1 < text.size && text.at[start + 1] == '/';
    size_t at = start + 1 + is_end;
    if (at >= text.size || !sheaf_starts_name(text.at[at]))
        return (sheaf_tag){0};
    sheaf_tag tag = {.start = start, .name.at = text.at + at, .local.at = text.at + at};
    for (; at < text.size && !sheaf_one_of(text.at[at], SHEAF_SPACES "/><"); at++)
        if (text.at[at] == ':')
            tag.local.at = text.at + at + 1;
    tag.name.size = (size_t)(text.at + at - tag.name.at);
    tag.local.size = (size_t)(text.at + at - tag.local.at);
    for (char quote = 0; at < text.size && text.at[at] != '<'; at++) {
        char c = text.at[at];
        if (!quote && c == '>') {
            tag.kind = is_end                   ? SHEAF_TAG_END
                       : text.at[at - 1] == '/' ? SHEAF_TAG_EMPTY
                                                : SHEAF_TAG_START;
            tag.end = at + 1;
            break;
        }
        if (quote ? c == quote : c == '"' || c == '\'')
            quote = (char)(quote ? '\0' : c);
    }
    return tag;
}

static sheaf_tag find_tag(sheaf_tag_scanner *scanner, size_t from)
{
    sheaf_str text = scanner->text;
    while ((from += sheaf_str_find(sheaf_str_from(text, from), "<")) < text.size) {
        sheaf_tag tag = tag_at(text, from);
        if (tag.kind)
            return tag;
        size_t aside = scanner->sees_into_asides ? 0 : aside_size(scanner, from);
        from += aside ? aside : 1;
    }
    return (sheaf_tag){.start = text.size, .end = text.size};
}

sheaf_tag sheaf_tag_next(sheaf_tag_scanner *scanner, size_t from)
{
    sheaf_tag tag = find_tag(scanner, from);
    scanner->passed += tag.end - from;
    return tag;
}

size_t sheaf_tag_match(sheaf_tag_scanner *scanner, sheaf_tag start)
{
    sheaf_str open[SHEAF_MAX_NESTING];
    size_t depth = 0;
    for (sheaf_tag tag = start; tag.kind; tag = sheaf_tag_next(scanner, tag.end)) {
        if (tag.kind == SHEAF_TAG_START && depth == SHEAF_COUNT(open))
            return 0;
        if (tag.kind == SHEAF_TAG_START)
            open[depth++] = tag.name;
        else if (tag.kind == SHEAF_TAG_END && (!depth || !sheaf_str_equal(open[--depth], tag.name)))
            return 0;
        if (!depth)
            return tag.end;
    }
    return 0;
}

sheaf_str sheaf_tag_attributes(sheaf_str text, sheaf_tag tag)
{
    const char *start = tag.name.at + tag.name.size;
    return tag.kind ? (sheaf_str){start, (size_t)(text.at + tag.end - start)} : (sheaf_str){0};
}

bool sheaf_tag_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value)
{
    const char *equals = rest->size ? memchr(rest->at, '=', rest->size) : NULL;
    if (!equals)
        return false;
    size_t before = (size_t)(equals - rest->at);
    sheaf_str quoted = sheaf_str_trim(sheaf_str_from(*rest, before + 1));
    const char *end = quoted.size ? memchr(quoted.at + 1, *quoted.at, quoted.size - 1) : NULL;
    if (!end)
        return false;
    *name = sheaf_str_trim((sheaf_str){rest->at, before});
    *value = (sheaf_str){quoted.at + 1, (size_t)(end - quoted.at - 1)};
    *rest = sheaf_str_from(quoted, value->size + 2);
    return true;
}

bool sheaf_tag_binds(sheaf_str text, sheaf_tag tag, sheaf_str name, sheaf_str *ns)
{
    const char *colon = name.size ? memchr(name.at, ':', name.size) : NULL;
    sheaf_str prefix = {name.at, colon ? (size_t)(colon - name.at) : 0};
    sheaf_str rest = sheaf_tag_attributes(text, tag);
    for (sheaf_str key, value; sheaf_tag_next_attribute(&rest, &key, &value);) {
        if (colon ? sheaf_str_starts(key, "xmlns:") &&
                        sheaf_str_equal(sheaf_str_from(key, strlen("xmlns:")), prefix)
                  : sheaf_str_is(key, "xmlns")) {
            *ns = value;
            return true;
        }
    }
    return false;
}
