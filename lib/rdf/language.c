#include "rdf/language.h"

#include "rdf/term.h"

/* RFC 5646, 2.1: the older tags that count as well-formed although they do not fit the grammar. */
static const char *const irregular_tags[] = {
    "en-GB-oed", "i-ami", "i-bnn",     "i-default", "i-enochian", "i-hak",
    "i-klingon", "i-lux", "i-mingo",   "i-navajo",  "i-pwn",      "i-tao",
    "i-tay",     "i-tsu", "sgn-BE-FR", "sgn-BE-NL", "sgn-CH-DE"};

enum {
    MOST_EXTENDED_LANGUAGES = 3,
    LONGEST_SUBTAG = 8
};

/*
 * Move `*rest` past "-" and a subtag, if the subtag has `fewest` to `most` characters, all from
 * `set`.
 */
static bool take_subtag(const char **rest, size_t fewest, size_t most, const char *set)
{
    if (**rest != '-')
        return false;
    const char *subtag = *rest + 1;
    size_t size = 0;
    while (sheaf_is_alnum(subtag[size]))
        size++;
    if (size < fewest || size > most || strspn(subtag, set) < size)
        return false;
    *rest = subtag + size;
    return true;
}

static bool take_variant(const char **rest)
{
    return take_subtag(rest, 5, LONGEST_SUBTAG, SHEAF_ALNUM) ||
           (**rest && sheaf_one_of((*rest)[1], SHEAF_DIGITS) &&
            take_subtag(rest, 4, 4, SHEAF_ALNUM));
}

/* Move `*rest` past the subtags of an extension or of private use. False if there are none. */
static bool take_subtags(const char **rest, size_t fewest)
{
    const char *start = *rest;
    while (take_subtag(rest, fewest, LONGEST_SUBTAG, SHEAF_ALNUM))
        continue;
    return *rest != start;
}

/* Move `*rest` past a single character and the subtags that it introduces. */
static bool take_extension_or_private_use(const char **rest)
{
    const char *after = *rest;
    if (!take_subtag(&after, 1, 1, SHEAF_ALNUM) ||
        !take_subtags(&after, sheaf_lower(after[-1]) == 'x' ? 1 : 2))
        return false;
    *rest = after;
    return true;
}

/* Return the length of the longest prefix of `tag`, in whole subtags, that is well-formed. */
static size_t well_formed_size(const char *tag)
{
    size_t language = 0;
    while (sheaf_lower(tag[language]) >= 'a' && sheaf_lower(tag[language]) <= 'z')
        language++;
    const char *rest = tag + language;
    if (language == 1 && sheaf_lower(*tag) == 'x')
        return take_subtags(&rest, 1) ? (size_t)(rest - tag) : 0;
    if (language < 2 || language > LONGEST_SUBTAG || sheaf_is_alnum(*rest))
        return 0;
    if (!*rest)
        return language;
    for (int i = 0; language <= 3 && i < MOST_EXTENDED_LANGUAGES; i++)
        take_subtag(&rest, 3, 3, SHEAF_LETTERS);
    take_subtag(&rest, 4, 4, SHEAF_LETTERS);      /* the script */
    if (!take_subtag(&rest, 2, 2, SHEAF_LETTERS)) /* the region */
        take_subtag(&rest, 3, 3, SHEAF_DIGITS);
    while (take_variant(&rest))
        continue;
    while (take_extension_or_private_use(&rest))
        continue;
    return (size_t)(rest - tag);
}

bool sheaf_language_is_well_formed(const char *tag)
{
    if (*tag && !tag[well_formed_size(tag)])
        return true;
    for (size_t i = 0; i < SHEAF_COUNT(irregular_tags); i++)
        if (sheaf_str_is_nocase(sheaf_str_of(tag), irregular_tags[i]))
            return true;
    return false;
}

const char *sheaf_language_tidy(sheaf_arena *arena, const char *tag)
{
    char *tidy = sheaf_arena_copy(arena, sheaf_str_trim(sheaf_str_of(tag)));
    for (char *c = tidy; (c = strchr(c, '_'));)
        *c = '-';
    return sheaf_language_is_valid(sheaf_str_of(tidy)) ? tidy : NULL;
}

const char *sheaf_language_mend(sheaf_arena *arena, const char *tag)
{
    if (sheaf_language_is_well_formed(tag))
        return tag;
    const char *tidy = sheaf_language_tidy(arena, tag);
    if (!tidy || sheaf_language_is_well_formed(tidy))
        return tidy;
    size_t kept = well_formed_size(tidy);
    return kept ? sheaf_arena_format(arena, "%.*s-x%s", (int)kept, tidy, tidy + kept)
                : sheaf_arena_join(arena, "und-x-", tidy);
}
