#include "base/iri.h"

#include "base/escape.h"
#include "base/utf8.h"

#include <stdlib.h>

size_t sheaf_iri_scheme_size(const char *reference)
{
    size_t size = 0;
    while (sheaf_is_alnum(reference[size]) || sheaf_one_of(reference[size], "+-."))
        size++;
    return sheaf_one_of(reference[0], SHEAF_LETTERS) && reference[size] == ':' ? size + 1 : 0;
}

static sheaf_str take(const char **rest, size_t size)
{
    sheaf_str part = {*rest, size};
    *rest += size;
    return part;
}

sheaf_iri_parts sheaf_iri_split(const char *reference)
{
    const char *rest = reference;
    sheaf_iri_parts parts;
    parts.scheme = take(&rest, sheaf_iri_scheme_size(rest));
    parts.authority = take(&rest, sheaf_after(rest, "//") ? 2 + strcspn(rest + 2, "/?#") : 0);
    parts.path = take(&rest, strcspn(rest, "?#"));
    parts.query = take(&rest, strcspn(rest, "#"));
    parts.fragment = sheaf_str_of(rest);
    return parts;
}

bool sheaf_iri_has_scheme(const char *reference)
{
    return sheaf_iri_scheme_size(reference) > 0;
}

static bool is_forbidden(int32_t code)
{
    switch (code) {
    case '<':
    case '>':
    case '"':
    case '{':
    case '}':
    case '|':
    case '\\':
    case '^':
    case '`':
    case 0xFFFE:
    case 0xFFFF:
        return true;
    default:
        return code <= ' ' || (code >= 0x7F && code < 0xA0);
    }
}

bool sheaf_iri_is_clean(sheaf_str reference)
{
    while (reference.size)
        if (is_forbidden(sheaf_utf8_next(&reference)))
            return false;
    return true;
}

bool sheaf_iri_is_valid(const char *reference)
{
    return sheaf_iri_has_scheme(reference) && sheaf_iri_is_clean(sheaf_str_of(reference));
}

bool sheaf_iri_is_web(const char *reference)
{
    sheaf_iri_parts parts = sheaf_iri_split(reference);
    return parts.authority.size > 2 && (sheaf_str_is_nocase(parts.scheme, "http:") ||
                                        sheaf_str_is_nocase(parts.scheme, "https:"));
}

const char *sheaf_iri_clean(sheaf_arena *arena, sheaf_str reference)
{
    sheaf_str text = sheaf_str_trim(reference);
    if (sheaf_iri_is_clean(text))
        return sheaf_arena_copy(arena, text);
    sheaf_buf out = {0};
    while (text.size) {
        const char *byte = text.at;
        bool forbidden = is_forbidden(sheaf_utf8_next(&text));
        for (; byte < text.at; byte++) {
            if (forbidden)
                sheaf_escape_byte(&out, '%', *byte);
            else
                sheaf_buf_char(&out, *byte);
        }
    }
    return sheaf_arena_take(arena, &out);
}

/* Append `path` with its "." and ".." segments removed (RFC 3986, 5.2.4). */
static void add_without_dots(sheaf_buf *out, sheaf_str path)
{
    if (path.size && path.at[0] == '/') {
        sheaf_buf_char(out, '/');
        path = sheaf_str_from(path, 1);
    }
    size_t root = out->size;
    for (sheaf_str segment; sheaf_str_split(&path, "/", &segment);) {
        if (sheaf_str_is(segment, "..")) {
            size_t size = out->size > root ? out->size - 1 : root;
            while (size > root && out->at[size - 1] != '/')
                size--;
            sheaf_buf_cut(out, size);
        } else if (!sheaf_str_is(segment, ".")) {
            sheaf_buf_add(out, segment);
            sheaf_buf_put(out, path.at ? "/" : "");
        }
    }
}

/* Append `path` merged with the path of `base` (RFC 3986, 5.2.3). */
static void add_merged_path(sheaf_buf *out, const sheaf_iri_parts *base, sheaf_str path)
{
    sheaf_str folder = base->path;
    while (folder.size && folder.at[folder.size - 1] != '/')
        folder.size--;
    sheaf_buf merged = {0};
    if (path.at[0] != '/')
        sheaf_buf_add(&merged, !folder.size && base->authority.size ? sheaf_str_of("/") : folder);
    sheaf_buf_add(&merged, path);
    add_without_dots(out, sheaf_buf_str(&merged));
    sheaf_buf_free(&merged);
}

const char *sheaf_iri_resolve(sheaf_arena *arena, const char *base, sheaf_str reference)
{
    const char *clean = sheaf_iri_clean(arena, reference);
    if (sheaf_iri_has_scheme(clean))
        return clean;
    if (!base)
        return NULL;

    sheaf_iri_parts from = sheaf_iri_split(base);
    sheaf_iri_parts to = sheaf_iri_split(clean);
    sheaf_buf out = {0};
    sheaf_buf_add(&out, from.scheme);
    sheaf_buf_add(&out, to.authority.size ? to.authority : from.authority);
    if (to.authority.size) {
        add_without_dots(&out, to.path);
    } else if (to.path.size) {
        add_merged_path(&out, &from, to.path);
    } else {
        sheaf_buf_add(&out, from.path);
        if (!to.query.size)
            to.query = from.query;
    }
    sheaf_buf_add(&out, to.query);
    sheaf_buf_add(&out, to.fragment);
    return sheaf_arena_take(arena, &out);
}

bool sheaf_iri_is_same_page(const char *a, const char *b)
{
    return sheaf_str_equal((sheaf_str){a, strcspn(a, "#")}, (sheaf_str){b, strcspn(b, "#")});
}

const char *sheaf_iri_without_fragment(sheaf_arena *arena, const char *iri)
{
    return sheaf_arena_copy(arena, (sheaf_str){iri, strcspn(iri, "#")});
}

const char *sheaf_iri_without_credentials(sheaf_arena *arena, const char *iri)
{
    sheaf_iri_parts parts = sheaf_iri_split(iri);
    const char *at = memrchr(parts.authority.at, '@', parts.authority.size);
    return at ? sheaf_arena_format(arena, "%.*s//%s", SHEAF_STR_ARGS(parts.scheme), at + 1)
              : sheaf_arena_text(arena, iri);
}

const char *sheaf_iri_of_path(sheaf_arena *arena, const char *path)
{
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return NULL;
    sheaf_buf iri = {0};
    sheaf_buf_put(&iri, "file://");
    sheaf_escape(&iri, sheaf_str_of(absolute), '%', "/" SHEAF_URL_UNRESERVED);
    free(absolute);
    return sheaf_arena_take(arena, &iri);
}
