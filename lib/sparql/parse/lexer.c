#include "sparql/parse/lexer.h"

#include "base/utf8.h"
#include "xml/names.h"

#include <stdlib.h>

typedef struct {
    sheaf_str rest;
    sheaf_buf text;
    const char *fault;
    const char *no_prefix_until;
} scan;

static char peek(const scan *s, size_t offset)
{
    return (char)(offset < s->rest.size ? s->rest.at[offset] : '\0');
}

static void skip(scan *s, size_t size)
{
    s->rest = sheaf_str_from(s->rest, size);
}

static void copy(scan *s, size_t size)
{
    sheaf_buf_add(&s->text, (sheaf_str){s->rest.at, size});
    skip(s, size);
}

static size_t span(const scan *s, size_t from, const char *set)
{
    size_t end = from;
    while (sheaf_one_of(peek(s, end), set))
        end++;
    return end - from;
}

/*
 * Consume one character, which may be a \u or \U escape (SPARQL 1.1, 19.2). Returns -1 at the end
 * of the query, or for a bad escape.
 */
static int32_t take_character(scan *s)
{
    size_t digits = peek(s, 0) != '\\' ? 0 : peek(s, 1) == 'u' ? 4 : peek(s, 1) == 'U' ? 8 : 0;
    if (!digits)
        return s->rest.size ? sheaf_utf8_next(&s->rest) : -1;
    if (span(s, 2, SHEAF_HEX_DIGITS) < digits)
        return -1;
    char hex[9] = {0};
    memcpy(hex, s->rest.at + 2, digits);
    skip(s, 2 + digits);
    long long code = strtoll(hex, NULL, 16);
    return code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? -1 : (int32_t)code;
}

/*
 * Tell whether a name may contain this character: an ASCII letter, one of `also`, or a non-ASCII
 * character that XML allows in names.
 */
static bool fits_name(int32_t code, bool is_first, const char *also)
{
    return code >= 0x80 ? sheaf_xml_name_allows(code, is_first)
                        : code > 0 && (sheaf_one_of((char)code, SHEAF_LETTERS) ||
                                       sheaf_one_of((char)code, also));
}

/*
 * Copy a name. Besides letters, `first` lists the ASCII characters that it may start with, and
 * `later` those that may follow. A name never ends in a dot. If the characters include "%", this is
 * the local part of a prefixed name, which may contain escapes.
 */
static void copy_name(scan *s, const char *first, const char *later)
{
    sheaf_str kept_rest = s->rest;
    size_t kept_size = s->text.size;
    for (const char *also = first;; also = later) {
        bool is_local = sheaf_one_of('%', also);
        bool is_escaped =
            is_local && peek(s, 0) == '\\' && sheaf_one_of(peek(s, 1), "_~.-!$&'()*+,;=/?#@%");
        if (is_local && peek(s, 0) == '%' && span(s, 1, SHEAF_HEX_DIGITS) < 2)
            break;
        skip(s, is_escaped);
        int32_t code = take_character(s);
        if (!is_escaped && !fits_name(code, also != later, also))
            break;
        sheaf_utf8_put(&s->text, code);
        if (code != '.' || is_escaped) {
            kept_rest = s->rest;
            kept_size = s->text.size;
        }
    }
    s->rest = kept_rest;
    sheaf_buf_cut(&s->text, kept_size);
}

/* Scan an IRI. Returns false, and consumes nothing, if the "<" is an operator instead. */
static bool scan_iri(scan *s)
{
    sheaf_str start = s->rest;
    skip(s, 1);
    for (int32_t code; (code = take_character(s)) > ' ';) {
        if (code == '>')
            return true;
        if (code < 0x80 && sheaf_one_of((char)code, "<\"{}|^`\\"))
            break;
        sheaf_utf8_put(&s->text, code);
    }
    s->rest = start;
    sheaf_buf_clear(&s->text);
    return false;
}

static void scan_string(scan *s)
{
    static const char escapes[] = "tbnrf\"'\\";
    const char *triple = peek(s, 0) == '"' ? "\"\"\"" : "'''";
    const char *closing = sheaf_str_starts(s->rest, triple) ? triple : triple + 2;
    size_t quotes = strlen(closing);
    for (skip(s, quotes); !s->fault && !sheaf_str_starts(s->rest, closing);) {
        int32_t code;
        if (!s->rest.size || (quotes == 1 && sheaf_one_of(peek(s, 0), "\r\n"))) {
            s->fault = "this string is never closed";
        } else if (peek(s, 0) == '\\' && sheaf_one_of(peek(s, 1), escapes)) {
            sheaf_buf_char(&s->text, "\t\b\n\r\f\"'\\"[strchr(escapes, peek(s, 1)) - escapes]);
            skip(s, 2);
        } else if ((peek(s, 0) == '\\' && !sheaf_one_of(peek(s, 1), "uU")) ||
                   (code = take_character(s)) < 0) {
            s->fault = "this string has an unknown escape; a backslash is written \\\\";
        } else {
            sheaf_utf8_put(&s->text, code);
        }
    }
    skip(s, s->fault ? 0 : quotes);
}

static size_t exponent_size(const scan *s, size_t at)
{
    size_t sign = sheaf_one_of(peek(s, at + 1), "+-");
    size_t digits = span(s, at + 1 + sign, SHEAF_DIGITS);
    return sheaf_one_of(peek(s, at), "eE") && digits ? 1 + sign + digits : 0;
}

static lexeme_kind scan_number(scan *s)
{
    size_t size = sheaf_one_of(peek(s, 0), "+-");
    size_t whole = span(s, size, SHEAF_DIGITS);
    size += whole;
    size_t fraction = peek(s, size) == '.' ? span(s, size + 1, SHEAF_DIGITS) : 0;
    if (!whole && !fraction)
        return LEXEME_END;
    size += fraction || (peek(s, size) == '.' && exponent_size(s, size + 1)) ? 1 + fraction : 0;
    size_t exponent = exponent_size(s, size);
    copy(s, size + exponent);
    return exponent ? LEXEME_DOUBLE : fraction ? LEXEME_DECIMAL : LEXEME_INTEGER;
}

/*
 * Scan a prefixed name, or return false and consume nothing. A run of name characters without a
 * colon, such as "true-1true-1", may hold many lexemes. `no_prefix_until` makes sure that it is
 * searched for a colon only once, and not again for each lexeme.
 */
static bool scan_prefixed(scan *s)
{
    sheaf_str start = s->rest;
    if (s->no_prefix_until && start.at < s->no_prefix_until)
        return false;
    copy_name(s, "", SHEAF_DIGITS "_-.");
    if (peek(s, 0) == ':') {
        copy(s, 1);
        copy_name(s, SHEAF_DIGITS "_:%", SHEAF_DIGITS "_:%-.");
        return true;
    }
    s->no_prefix_until = s->rest.at;
    s->rest = start;
    sheaf_buf_clear(&s->text);
    return false;
}

static lexeme_kind scan_word(scan *s)
{
    if (scan_prefixed(s))
        return LEXEME_PREFIXED;
    copy_name(s, "", SHEAF_DIGITS "_");
    if (s->text.size)
        return LEXEME_WORD;
    bool is_pair = sheaf_among((const char[]){peek(s, 0), peek(s, 1), '\0'}, "^^ && || != <= >=") &&
                   s->rest.size > 1;
    sheaf_str after = s->rest;
    sheaf_utf8_next(&after);
    copy(s, is_pair ? 2 : s->rest.size - after.size);
    return LEXEME_PUNCTUATION;
}

static lexeme_kind scan_lexeme(scan *s)
{
    char c = peek(s, 0);
    sheaf_str start = s->rest;
    if (c == '<' && scan_iri(s))
        return LEXEME_IRI;
    if (c == '"' || c == '\'') {
        scan_string(s);
        return LEXEME_STRING;
    }
    if (c == '?' || c == '$' || (c == '_' && peek(s, 1) == ':')) {
        skip(s, c == '_' ? 2 : 1);
        copy_name(s, SHEAF_DIGITS "_", c == '_' ? SHEAF_DIGITS "_-." : "_" SHEAF_DIGITS);
        if (s->text.size)
            return c == '_' ? LEXEME_BLANK : LEXEME_VARIABLE;
        s->rest = start;
    }
    if (c == '@' && span(s, 1, SHEAF_LETTERS)) {
        skip(s, 1);
        copy(s, span(s, 0, SHEAF_LETTERS));
        while (peek(s, 0) == '-' && span(s, 1, SHEAF_ALNUM))
            copy(s, 1 + span(s, 1, SHEAF_ALNUM));
        return LEXEME_LANGUAGE;
    }
    lexeme_kind number = scan_number(s);
    return number ? number : scan_word(s);
}

/* Skip spaces and comments, and the no-break spaces of queries copied from web pages. */
static void skip_spaces(scan *s)
{
    for (bool in_comment = false; s->rest.size; skip(s, 1)) {
        in_comment = peek(s, 0) == '#' || (in_comment && !sheaf_one_of(peek(s, 0), "\r\n"));
        if (sheaf_str_starts(s->rest, "\u00A0"))
            skip(s, 1);
        else if (!in_comment && !sheaf_one_of(peek(s, 0), SHEAF_SPACES))
            break;
    }
}

sparql_lexeme sheaf_sparql_next_lexeme(sparql_lexer *lexer, sheaf_arena *arena)
{
    scan s = {.rest = lexer->rest, .no_prefix_until = lexer->no_prefix_until};
    skip_spaces(&s);
    sparql_lexeme lexeme = {.raw = s.rest};
    lexeme.kind = s.rest.size ? scan_lexeme(&s) : LEXEME_END;
    lexeme.raw.size -= s.rest.size;
    if (s.fault) {
        lexeme.kind = LEXEME_FAULT;
        sheaf_buf_set(&s.text, sheaf_str_of(s.fault));
    }
    lexeme.text.size = s.text.size;
    lexeme.text.at = sheaf_arena_take(arena, &s.text);
    *lexer = (sparql_lexer){s.rest, s.no_prefix_until};
    return lexeme;
}
