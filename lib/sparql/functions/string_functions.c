/* The functions on strings, and the hash functions (SPARQL 1.1, 17.4.3 and 17.4.6). */
#include "base/escape.h"
#include "base/utf8.h"
#include "sparql/functions/functions.h"

#include <math.h>
#include <md5.h>
#include <sha1.h>
#include <sha2.h>
#include <strings.h>
#include <utf8proc.h>

enum {
    STARTS,
    ENDS,
    CONTAINS,
    BEFORE,
    AFTER
};

static sparql_value part_of(const sparql_call *call, sheaf_str part)
{
    return sheaf_sparql_value_of_text((sheaf_str){sheaf_arena_copy(call->arena, part), part.size},
                                      call->at->term.language);
}

static sparql_value length_of(const sparql_call *call)
{
    int64_t length = 0;
    for (sheaf_str rest = call->at->term.text; rest.size; length++)
        sheaf_utf8_next(&rest);
    return value_is_text(call->at)
               ? sheaf_sparql_value_of_number(sheaf_xsd_number_of_integer(length), call->arena)
               : NO_VALUE;
}

static sparql_value substring(const sparql_call *call)
{
    if (!value_is_text(call->at) || call->at[1].kind != VALUE_NUMBER ||
        call->at[call->count - 1].kind != VALUE_NUMBER)
        return NO_VALUE;
    double first = sheaf_xsd_number_round(call->at[1].number, 0).real;
    double end =
        call->count > 2 ? first + sheaf_xsd_number_round(call->at[2].number, 0).real : INFINITY;
    sheaf_str rest = call->at->term.text;
    int64_t position = 1;
    for (; rest.size && !((double)position >= first); position++)
        sheaf_utf8_next(&rest);
    sheaf_str part = rest;
    for (; rest.size && (double)position < end; position++)
        sheaf_utf8_next(&rest);
    return part_of(call, (sheaf_str){part.at, part.size - rest.size});
}

static sparql_value change_case(const sparql_call *call)
{
    if (!value_is_text(call->at))
        return NO_VALUE;
    sheaf_buf text = {0};
    for (sheaf_str rest = call->at->term.text; rest.size;) {
        int32_t code = sheaf_utf8_next(&rest);
        if (call->variant && code == 0xDF)
            sheaf_buf_put(&text, "SS");
        else
            sheaf_utf8_put(&text, call->variant ? utf8proc_toupper(code) : utf8proc_tolower(code));
    }
    return sheaf_sparql_take_text(call, &text, call->at->term.language);
}

static bool have_one_language(const sparql_value *a, const sparql_value *b)
{
    return a->kind == b->kind &&
           (a->kind == VALUE_STRING || strcasecmp(a->term.language, b->term.language) == 0);
}

static sparql_value find(const sparql_call *call)
{
    if (!value_is_text(call->at) ||
        (call->at[1].kind != VALUE_STRING && !have_one_language(&call->at[0], &call->at[1])))
        return NO_VALUE;
    sheaf_str text = call->at[0].term.text;
    sheaf_str sought = call->at[1].term.text;
    if (call->variant <= ENDS)
        return sheaf_sparql_value_of_truth(
            sought.size <= text.size &&
            memcmp(text.at + (call->variant == ENDS ? text.size - sought.size : 0), sought.at,
                   sought.size) == 0);
    const char *found = memmem(text.at, text.size, sought.at, sought.size);
    if (call->variant == CONTAINS)
        return sheaf_sparql_value_of_truth(found != NULL);
    if (!found)
        return sheaf_sparql_value_of_text(sheaf_str_of(""), NULL);
    size_t before = (size_t)(found - text.at);
    return part_of(call, call->variant == BEFORE ? (sheaf_str){text.at, before}
                                                 : sheaf_str_from(text, before + sought.size));
}

static sparql_value encode(const sparql_call *call)
{
    if (!value_is_text(call->at))
        return NO_VALUE;
    sheaf_buf text = {0};
    sheaf_escape(&text, call->at->term.text, '%', SHEAF_URL_UNRESERVED);
    return sheaf_sparql_take_text(call, &text, NULL);
}

static sparql_value concatenate(const sparql_call *call)
{
    size_t size = 0;
    bool keeps_language = call->count > 0;
    for (int i = 0; i < call->count; i++) {
        if (!value_is_text(&call->at[i]))
            return NO_VALUE;
        size += call->at[i].term.text.size;
        keeps_language &= have_one_language(call->at, &call->at[i]);
    }
    if (!sheaf_sparql_session_affords(call->session, 2 * size))
        return NO_VALUE;
    sheaf_buf text = {0};
    for (int i = 0; i < call->count; i++)
        sheaf_buf_add(&text, call->at[i].term.text);
    return sheaf_sparql_take_text(call, &text, keeps_language ? call->at->term.language : NULL);
}

/* Evaluate LANGMATCHES by basic filtering (RFC 4647, 3.3.1). */
static sparql_value matches_language(const sparql_call *call)
{
    if (call->at[0].kind != VALUE_STRING || call->at[1].kind != VALUE_STRING)
        return NO_VALUE;
    sheaf_str tag = call->at[0].term.text;
    sheaf_str range = call->at[1].term.text;
    if (sheaf_str_is(range, "*"))
        return sheaf_sparql_value_of_truth(tag.size > 0);
    return sheaf_sparql_value_of_truth(range.size <= tag.size &&
                                       strncasecmp(tag.at, range.at, range.size) == 0 &&
                                       (range.size == tag.size || tag.at[range.size] == '-'));
}

static sparql_value hash(const sparql_call *call)
{
    static char *(*const digests[])(const uint8_t *, size_t, char *) = {
        MD5Data, SHA1Data, SHA256Data, SHA384Data, SHA512Data};
    if (call->at->kind != VALUE_STRING)
        return NO_VALUE;
    sheaf_str text = call->at->term.text;
    char *hex = sheaf_arena_alloc(call->arena, SHA512_DIGEST_STRING_LENGTH);
    return sheaf_sparql_value_of_text(
        sheaf_str_of(digests[call->variant]((const uint8_t *)text.at, text.size, hex)), NULL);
}

const sparql_function sheaf_sparql_string_functions[] = {
    {"STRLEN", 1, 1, length_of, 0},
    {"SUBSTR", 2, 3, substring, 0},
    {"LCASE", 1, 1, change_case, false},
    {"UCASE", 1, 1, change_case, true},
    {"STRSTARTS", 2, 2, find, STARTS},
    {"STRENDS", 2, 2, find, ENDS},
    {"CONTAINS", 2, 2, find, CONTAINS},
    {"STRBEFORE", 2, 2, find, BEFORE},
    {"STRAFTER", 2, 2, find, AFTER},
    {"ENCODE_FOR_URI", 1, 1, encode, 0},
    {"CONCAT", 0, INT_MAX, concatenate, 0},
    {"LANGMATCHES", 2, 2, matches_language, 0},
    {"MD5", 1, 1, hash, 0},
    {"SHA1", 1, 1, hash, 1},
    {"SHA256", 1, 1, hash, 2},
    {"SHA384", 1, 1, hash, 3},
    {"SHA512", 1, 1, hash, 4},
    {0},
};
