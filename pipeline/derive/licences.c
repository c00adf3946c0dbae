/* Finding the IRI of a licence or rights statement from the many ways of naming it. */
#include "pipeline/derive/values.h"

#define CC "https://creativecommons.org/"

static const char *const statements[][2] = {
    {"InC", "in copyright"},
    {"InC-OW-EU", "in copyright eu orphan work"},
    {"InC-EDU", "in copyright educational use permitted"},
    {"InC-NC", "in copyright non commercial use permitted"},
    {"InC-RUU", "in copyright rights holder s unlocatable or unidentifiable"},
    {"NoC-CR", "no copyright contractual restrictions"},
    {"NoC-NC", "no copyright non commercial use only"},
    {"NoC-OKLR", "no copyright other known legal restrictions"},
    {"NoC-US", "no copyright united states"},
    {"CNE", "copyright not evaluated"},
    {"UND", "copyright undetermined"},
    {"NKC", "no known copyright"},
};

static const char *statement_iri(size_t index, sheaf_arena *arena)
{
    return sheaf_arena_format(arena, "http://rightsstatements.org/vocab/%s/1.0/",
                              statements[index][0]);
}

static const char *cc_iri(const char *terms, const char *version, const char *port,
                          sheaf_arena *arena)
{
    if (sheaf_among(terms, "zero mark"))
        return sheaf_arena_format(arena, CC "publicdomain/%s/1.0/", terms);
    if (!sheaf_among(terms, "by by-sa by-nd by-nc by-nc-sa by-nc-nd") ||
        !sheaf_among(version, "1.0 2.0 2.1 2.5 3.0 4.0"))
        return NULL;
    return sheaf_arena_format(arena, CC "licenses/%s/%s/%s%s", terms, version, port,
                              *port ? "/" : "");
}

/* Return the canonical IRI for a licence's URL, or NULL. `address` starts at the host name. */
static const char *iri_from_url(sheaf_str address, sheaf_arena *arena)
{
    const char *parts[5] = {"", "", "", "", ""};
    address.size = (size_t)sheaf_min((int64_t)address.size, (int64_t)strcspn(address.at, "?#"));
    sheaf_str part;
    for (size_t i = 0; i < SHEAF_COUNT(parts) && sheaf_str_split(&address, "/", &part); i++)
        parts[i] = sheaf_arena_copy(arena, part);
    if (sheaf_among(parts[1], "licenses publicdomain"))
        return cc_iri(
            parts[2], parts[3],
            strlen(parts[4]) == 2 || sheaf_among(parts[4], "igo scotland") ? parts[4] : "", arena);
    for (size_t i = 0; sheaf_among(parts[1], "vocab page") && i < SHEAF_COUNT(statements); i++)
        if (sheaf_str_is_nocase(sheaf_str_of(parts[2]), statements[i][0]))
            return statement_iri(i, arena);
    return NULL;
}

/* Reduce lower-case text to its words and numbers, separated by single spaces. */
static const char *plain_words(const char *lower, sheaf_arena *arena)
{
    sheaf_buf words = {0};
    for (bool has_gap = false; *lower; lower++) {
        bool is_kept = sheaf_is_alnum(*lower) || (*lower & 0x80) ||
                       (*lower == '.' && sheaf_one_of(lower[1], SHEAF_DIGITS));
        sheaf_buf_put(&words, is_kept && has_gap && words.size ? " " : "");
        if (is_kept)
            sheaf_buf_char(&words, *lower);
        has_gap = !is_kept;
    }
    return sheaf_arena_take(arena, &words);
}

/*
 * Return the IRI of the Creative Commons licence that `words` name. Returns NULL if a word is
 * unknown, since it might change the meaning, or if the version is missing, since several would
 * fit.
 */
static const char *iri_from_name(const char *words, sheaf_arena *arena)
{
    static const char *const meanings[] = {
        "attribution by",
        "nc noncommercial commercial",
        "nd noderivatives noderivs derivatives derivative derivs",
        "sa sharealike alike",
        "cc0 zero",
        "mark",
        "cc commons",
        "igo",
        "us states"};
    enum {
        BY = 1,
        NC = 2,
        ND = 4,
        SA = 8,
        ZERO = 16,
        MARK = 32,
        NAMED = 64,
        IGO = 128,
        US = 256
    };
    static const char fillers[] =
        "this work is licensed under a the creative non no share works license licence international unported generic universal public domain dedication united v";
    unsigned said = 0;
    const char *version = "";
    sheaf_str rest = sheaf_str_of(words);
    for (sheaf_str next; sheaf_str_word(&rest, &next);) {
        const char *word = sheaf_arena_copy(arena, next);
        unsigned meaning = 0;
        for (size_t i = 0; i < SHEAF_COUNT(meanings); i++)
            meaning |= (unsigned)sheaf_among(word, meanings[i]) << i;
        if (sheaf_made_of(word, SHEAF_DIGITS ".") && (!*version || sheaf_equal(version, word)))
            version = word;
        else if (!meaning && !sheaf_among(word, fillers))
            return NULL;
        said |= meaning;
    }
    if (said & (ZERO | MARK))
        return said & BY || ((said & MARK) && !strstr(words, "public domain"))
                   ? NULL
                   : cc_iri(said & ZERO ? "zero" : "mark", "", "", arena);
    return cc_iri(sheaf_arena_format(arena, "%s%s%s%s", said & BY ? "by" : "",
                                     said & NC ? "-nc" : "", said & ND ? "-nd" : "",
                                     said & SA ? "-sa" : ""),
                  version,
                  said & IGO  ? "igo"
                  : said & US ? "us"
                              : "",
                  arena);
}

const char *sheaf_licence_of(const char *text, bool *is_all, sheaf_arena *arena)
{
    char *lower = sheaf_arena_copy(arena, sheaf_str_trim(sheaf_str_of(text)));
    sheaf_to_lower(lower);
    const char *host = strstr(lower, "creativecommons.org/");
    host = host ? host : strstr(lower, "rightsstatements.org/");
    *is_all = !host || !strpbrk(lower, SHEAF_SPACES);
    if (host) {
        sheaf_str address = {host, strcspn(host, SHEAF_SPACES "\"'<>(),;")};
        address.size -= host[address.size - 1] == '.';
        return iri_from_url(address, arena);
    }
    const char *words = plain_words(lower, arena);
    for (size_t i = 0; i < SHEAF_COUNT(statements); i++)
        if (sheaf_equal(words, statements[i][1]))
            return statement_iri(i, arena);
    return iri_from_name(words, arena);
}
