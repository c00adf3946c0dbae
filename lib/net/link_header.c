#include "net/link_header.h"

#include "base/iri.h"

#define BLANKS " \t"

/* Take a parameter's value, quoted or not, from the front of `*text`. */
static sheaf_str take_value(const char **text)
{
    const char *start = *text + strspn(*text, BLANKS);
    if (*start != '"') {
        *text = start + strcspn(start, ";,");
        return sheaf_str_trim((sheaf_str){start, (size_t)(*text - start)});
    }
    const char *end = ++start;
    while (*end && *end != '"')
        end += 1 + (*end == '\\' && end[1]);
    *text = end + (*end == '"');
    return (sheaf_str){start, (size_t)(end - start)};
}

/* Take a link's parameters from `*text`, and return its relations, or none if it has an anchor. */
static sheaf_str take_parameters(const char **text)
{
    sheaf_str relations = {0};
    bool has_anchor = false;
    while (*(*text += strspn(*text, BLANKS)) == ';') {
        sheaf_str name = {++*text, 0};
        name.size = strcspn(name.at, "=;,");
        *text += name.size;
        name = sheaf_str_trim(name);
        sheaf_str value = {"", 0};
        if (**text == '=') {
            ++*text;
            value = take_value(text);
        }
        if (!relations.at && sheaf_str_is_nocase(name, "rel"))
            relations = value;
        has_anchor |= value.size && sheaf_str_is_nocase(name, "anchor");
    }
    return has_anchor || !relations.at ? (sheaf_str){"", 0} : relations;
}

void sheaf_link_header_read(const char *header, const char *base,
                            void (*take)(void *context, const char *relation, const char *url),
                            void *context)
{
    sheaf_arena arena = {0};
    for (const char *end; (header = strchr(header, '<')) && (end = strchr(header, '>'));) {
        const char *url =
            sheaf_iri_resolve(&arena, base, (sheaf_str){header + 1, (size_t)(end - header - 1)});
        header = end + 1;
        sheaf_str relations = take_parameters(&header);
        for (sheaf_str word; url && sheaf_str_word(&relations, &word);) {
            char *relation = sheaf_arena_copy(&arena, word);
            sheaf_to_lower(relation);
            take(context, relation, url);
        }
    }
    sheaf_arena_free(&arena);
}
