/* White space and markup. */
#include "base/utf8.h"
#include "pipeline/derive/values.h"
#include "xml/writer.h"
#include "xml/xslt.h"

#include <stdlib.h>
#include <utf8proc.h>

#define INLINE_TAGS                                                                                \
    "a b i u em strong span font sub sup small big code tt abbr cite q italic bold sc"
#define BLOCK_TAGS                                                                                 \
    "p br div li ul ol hr h1 h2 h3 h4 h5 h6 blockquote pre table tbody thead tr td th dl dt dd img"

/* The size of the tag that the text starts with, or 0. "a <b and c> d" is none, nor is "<1990>". */
static size_t take_tag(const char *text, sheaf_buf *out)
{
    const char *start = text + 1 + (text[1] == '/');
    start += sheaf_after(start, "jats:") ? strlen("jats:") : 0;
    size_t size = strspn(start, SHEAF_ALNUM);
    sheaf_str rest = {start + size, strcspn(start + size, "<>")};
    char name[16] = "";
    if (size >= sizeof name || rest.at[rest.size] != '>')
        return 0;
    sheaf_to_lower(memcpy(name, start, size));
    bool is_bare = strspn(rest.at, " /") == rest.size;
    if (!(is_bare || (sheaf_one_of(*rest.at, SHEAF_SPACES) && sheaf_str_has(rest, "="))) ||
        !sheaf_among(name, INLINE_TAGS " " BLOCK_TAGS))
        return 0;
    sheaf_buf_put(out, sheaf_among(name, BLOCK_TAGS) ? " " : "");
    return (size_t)(rest.at + rest.size + 1 - text);
}

static size_t take_entity(const char *text, sheaf_buf *out)
{
    char name[12] = "";
    size_t size = strspn(text + 1, SHEAF_ALNUM "#");
    if (size >= sizeof name || text[1 + size] != ';')
        return 0;
    memcpy(name, text + 1, size);
    bool is_hexadecimal = sheaf_lower(name[1]) == 'x';
    char *end = name + size;
    long code = *name == '#' ? strtol(name + 1 + is_hexadecimal, &end, is_hexadecimal ? 16 : 10)
                             : sheaf_html4_entity(name);
    if (*end || code > INT32_MAX || !sheaf_xml_allows((int32_t)code))
        return 0;
    sheaf_utf8_put(out, (int32_t)code);
    return size + 2;
}

static void strip_markup(const char *text, sheaf_buf *out)
{
    while (*text) {
        size_t size = *text == '<'   ? take_tag(text, out)
                      : *text == '&' ? take_entity(text, out)
                                     : 0;
        if (!size)
            sheaf_buf_add(out, (sheaf_str){text, size = 1 + strcspn(text + 1, "<&")});
        text += size;
    }
}

static bool is_space(int32_t code)
{
    return code <= ' ' || (code >= 0x80 && utf8proc_category(code) == UTF8PROC_CATEGORY_ZS);
}

const char *sheaf_tidied(sheaf_str text, bool has_markup, sheaf_arena *arena)
{
    sheaf_buf plain = {0};
    sheaf_buf spaced = {0};
    if (has_markup && strlen(text.at) == text.size && strpbrk(text.at, "<&")) {
        strip_markup(text.at, &plain);
        text = sheaf_buf_str(&plain);
    }
    text = sheaf_utf8_trim(text);
    bool is_ascii = true;
    for (bool has_gap = false; text.size;) {
        int32_t code = sheaf_utf8_next(&text);
        if (!is_space(code) && has_gap)
            sheaf_buf_char(&spaced, ' ');
        if (!(has_gap = is_space(code)))
            sheaf_utf8_put(&spaced, code);
        is_ascii &= code < 0x80;
    }
    char *composed =
        is_ascii ? NULL : (char *)utf8proc_NFC((const utf8proc_uint8_t *)sheaf_buf_text(&spaced));
    const char *result = sheaf_arena_text(arena, composed ? composed : sheaf_buf_text(&spaced));
    free(composed);
    sheaf_buf_free(&plain);
    sheaf_buf_free(&spaced);
    return result;
}
