/* Tidying text: removing HTML markup, and normalising white space. */
#include "base/utf8.h"
#include "pipeline/derive/values.h"
#include "xml/html4_entities.h"
#include "xml/writer.h"

#include <stdlib.h>
#include <utf8proc.h>

#define INLINE_TAGS                                                                                \
    "a b i u em strong span font sub sup small big code tt abbr cite q italic bold sc"
#define BLOCK_TAGS                                                                                 \
    "p br div li ul ol hr h1 h2 h3 h4 h5 h6 blockquote pre table tbody thead tr td th dl dt dd img"

#define ORDINALS_AND_MARKS "st nd rd th e er re ème o a ® ™ © ° * †"

enum {
    LONGEST_INLINE = 4096, /* how many bytes to search for an end tag */
    LONGEST_SCRIPT = 200
};

/*
 * Append a subscript or superscript. Digits and signs become Unicode's small forms. Other text is
 * written as "_x" or "^x", except that endings such as "st" stay as they are.
 */
static void put_script(sheaf_str text, bool is_raised, sheaf_buf *out)
{
    static const char plain[] = SHEAF_DIGITS "+-=()";
    static const int32_t raised_digits[] = {0x2070, 0xB9, 0xB2, 0xB3};
    sheaf_buf copy = {0};
    const char *script = sheaf_buf_set(&copy, text);
    if (sheaf_made_of(script, plain)) {
        for (; *script; script++) {
            int32_t index = (int32_t)(strchr(plain, *script) - plain);
            sheaf_utf8_put(out, !is_raised  ? 0x2080 + index
                                : index < 4 ? raised_digits[index]
                                            : 0x2070 + index);
        }
    } else if (!text.size || (is_raised && sheaf_among(script, ORDINALS_AND_MARKS))) {
        sheaf_buf_add(out, text);
    } else {
        sheaf_buf_format(out, sheaf_made_of(script, SHEAF_ALNUM) ? "%c%s" : "%c(%s)",
                         is_raised ? '^' : '_', script);
    }
    sheaf_buf_free(&copy);
}

static void strip_markup(const char *text, sheaf_buf *out);

/* Convert the content of a <sub> or <sup> element. Returns where to go on reading. */
static const char *take_script(const char *start, const char *end, bool is_raised, sheaf_buf *out)
{
    if (end - start > LONGEST_SCRIPT)
        return start;
    sheaf_buf marked = {0};
    sheaf_buf script = {0};
    strip_markup(sheaf_buf_set(&marked, (sheaf_str){start, (size_t)(end - start)}), &script);
    put_script(sheaf_utf8_trim(sheaf_buf_str(&script)), is_raised, out);
    sheaf_buf_free(&marked);
    sheaf_buf_free(&script);
    return end;
}

/*
 * Find the end tag for `name`. Returns NULL if the text has none, as in "The <b> element", which is
 * not markup. In a very long text, returns the place where the search stopped.
 */
static const char *find_end_tag(const char *text, const char *name)
{
    size_t size = strlen(name);
    const char *limit = text + strnlen(text, LONGEST_INLINE);
    for (const char *at = text; (at = memchr(at, '<', (size_t)(limit - at))); at++) {
        const char *start = at + 2 + (at[1] && sheaf_after(at + 2, "jats:") ? strlen("jats:") : 0);
        if (at[1] == '/' && strncasecmp(start, name, size) == 0 && start[size] == '>')
            return at;
    }
    return *limit ? limit : NULL;
}

/*
 * Convert the tag at the start of `text`, and return how many bytes were used. Returns 0 if there
 * is no tag, as in "<b and c>" or "<1990>".
 */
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
    const char *after = rest.at + rest.size + 1;
    if (sheaf_among(name, BLOCK_TAGS)) {
        sheaf_buf_char(out, ' ');
    } else if (text[1] != '/' && after[-2] != '/') {
        const char *end = find_end_tag(after, name);
        if (!end && is_bare)
            return 0;
        if (end && sheaf_among(name, "sub sup"))
            after = take_script(after, end, name[2] == 'p', out);
    }
    return (size_t)(after - text);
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
        /* Some repositories escape their markup twice. */
        if (!strchr(text.at, '<') && strstr(sheaf_buf_text(&plain), "</")) {
            const char *once = sheaf_arena_take(arena, &plain);
            strip_markup(once, &plain);
        }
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
