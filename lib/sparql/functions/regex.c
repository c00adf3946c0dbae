/*
 * REGEX and REPLACE. They take XPath's regular expressions (Functions and Operators 3.1, 5.6),
 * which are translated for PCRE2.
 */
#include "sparql/functions/functions.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    MOST_HEAP_KIB = 32 << 10
};

/* The pattern that one REGEX or REPLACE in the query compiled last, cached for the next row. */
struct sparql_regex {
    sheaf_buf source; /* the flags, a NUL and the pattern */
    pcre2_code *code; /* NULL if the flags or the pattern are invalid */
    pcre2_match_data *match;
    pcre2_match_context *limits;
};

static bool read_flags(const char *flags, uint32_t *options)
{
    *options = PCRE2_UTF | (strchr(flags, 'i') ? PCRE2_CASELESS : 0);
    if (strchr(flags, 'q'))
        *options |= PCRE2_LITERAL;
    else
        *options |= PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | (strchr(flags, 's') ? PCRE2_DOTALL : 0) |
                    (strchr(flags, 'm') ? PCRE2_MULTILINE : PCRE2_DOLLAR_ENDONLY);
    return !flags[strspn(flags, "smixq")];
}

/*
 * Rewrite an XPath pattern for PCRE2. In XPath, the flag "x" allows no comments, "." does not match
 * a carriage return, and "[a-z-[aeiou]]" subtracts one character class from another.
 */
static void translate(sheaf_str pattern, const char *flags, sheaf_buf *out)
{
    int depth = 0; /* the nesting of character classes */
    size_t class_start = 0;
    bool dots_pass_all = strchr(flags, 's');
    bool drops_spaces = strchr(flags, 'x');
    /*
     * PCRE2 restarts its step count at every starting position in the text. This callout checks the
     * query's time limit at each of them.
     */
    sheaf_buf_put(out, "(?C)");
    for (size_t i = 0; i < pattern.size; i++) {
        char c = pattern.at[i];
        if (c == '\\') {
            sheaf_buf_add(out, (sheaf_str){pattern.at + i, i + 1 < pattern.size ? 2 : 1});
            i++;
        } else if (depth == 1 && c == '-' && pattern.at[i + 1] == '[') {
            sheaf_buf_insert(out, class_start, sheaf_str_of("(?:"));
            sheaf_buf_put(out, "](?<![");
            depth = 2;
            i++;
        } else if (depth == 2 && c == ']' && pattern.at[i + 1] == ']') {
            sheaf_buf_put(out, "]))");
            depth = 0;
            i++;
        } else if (!depth && c == '.' && !dots_pass_all) {
            sheaf_buf_put(out, "[^\\n\\r]");
        } else if (depth || !drops_spaces || !sheaf_one_of(c, " \t\r\n")) {
            class_start = depth ? class_start : out->size;
            depth = c == '[' && !depth ? 1 : c == ']' && depth == 1 ? 0 : depth;
            sheaf_buf_char(out, c);
        }
    }
}

static void compile(struct sparql_regex *regex, sheaf_str pattern, const char *flags)
{
    pcre2_match_data_free(regex->match);
    pcre2_code_free(regex->code);
    sheaf_buf text = {0};
    uint32_t options;
    if (strchr(flags, 'q'))
        sheaf_buf_add(&text, pattern);
    else
        translate(pattern, flags, &text);
    regex->code = read_flags(flags, &options)
                      ? pcre2_compile((PCRE2_SPTR)sheaf_buf_text(&text), text.size, options,
                                      &(int){0}, &(PCRE2_SIZE){0}, NULL)
                      : NULL;
    regex->match = regex->code ? pcre2_match_data_create_from_pattern(regex->code, NULL) : NULL;
    if (regex->code && !regex->match)
        sheaf_out_of_memory();
    sheaf_buf_free(&text);
}

static int on_callout(pcre2_callout_block *block, void *session)
{
    (void)block;
    return sheaf_sparql_session_tick(session) ? 0 : PCRE2_ERROR_CALLOUT;
}

/*
 * Return the call's compiled pattern, which the session owns, or NULL if an argument is invalid.
 * `flags_at` is the index of the optional argument that holds the flags.
 */
static struct sparql_regex *regex_for(const sparql_call *call, int flags_at)
{
    for (int i = 0; i < call->count; i++)
        if (i ? call->at[i].kind != VALUE_STRING : !value_is_text(call->at))
            return NULL;
    struct sparql_regex *regex = call->expression->memo;
    if (!regex) {
        regex = call->expression->memo = sheaf_arena_alloc(&call->session->arena, sizeof *regex);
        if (!(regex->limits = pcre2_match_context_create(NULL)))
            sheaf_out_of_memory();
        pcre2_set_heap_limit(regex->limits, MOST_HEAP_KIB);
        pcre2_set_callout(regex->limits, on_callout, call->session);
        sheaf_vec_push(&call->session->regexes, regex);
    }
    const char *flags = call->count > flags_at ? call->at[flags_at].term.text.at : "";
    sheaf_str pattern = call->at[1].term.text;
    sheaf_str source = sheaf_buf_str(&regex->source);
    if (!source.size || !sheaf_equal(source.at, flags) ||
        !sheaf_str_equal(sheaf_str_from(source, strlen(flags) + 1), pattern)) {
        sheaf_buf_set(&regex->source, (sheaf_str){flags, strlen(flags) + 1});
        sheaf_buf_add(&regex->source, pattern);
        compile(regex, pattern, flags);
    }
    return regex->code ? regex : NULL;
}

/*
 * Search the text from the offset `from`. If PCRE2 gives up, fail the whole query, so that this is
 * not mistaken for "no match".
 */
static bool search(const sparql_call *call, struct sparql_regex *regex, sheaf_str text, size_t from)
{
    int result = pcre2_match(regex->code, (PCRE2_SPTR)text.at, text.size, from,
                             from ? PCRE2_NO_UTF_CHECK : 0, regex->match, regex->limits);
    if (result < PCRE2_ERROR_NOMATCH)
        sheaf_sparql_session_fail(
            call->session, SHEAF_LIMIT,
            "the query was stopped, since the regular expression \"%.60s\" takes too many steps",
            call->at[1].term.text.at);
    return result >= 0;
}

static sparql_value matches(const sparql_call *call)
{
    struct sparql_regex *regex = regex_for(call, 2);
    return regex ? sheaf_sparql_value_of_truth(search(call, regex, call->at->term.text, 0))
                 : NO_VALUE;
}

/*
 * Append the replacement for the latest match, expanding $N. Returns false if the replacement is
 * malformed, or the query has failed.
 */
static bool substitute(const sparql_call *call, const struct sparql_regex *regex, sheaf_buf *out)
{
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(regex->match);
    size_t groups = pcre2_get_ovector_count(regex->match);
    bool is_literal = strchr(regex->source.at, 'q') != NULL;
    sheaf_str with = call->at[2].term.text;
    for (const char *at = with.at;
         at < with.at + with.size && sheaf_sparql_session_affords(call->session, 2 * out->size);
         at++) {
        if (is_literal || !sheaf_one_of(*at, "\\$")) {
            sheaf_buf_char(out, *at);
        } else if (!sheaf_one_of(at[1], *at == '$' ? SHEAF_DIGITS : "\\$")) {
            return false;
        } else if (*at++ == '\\') {
            sheaf_buf_add(out, (sheaf_str){at, 1});
        } else {
            size_t group = (size_t)(*at - '0');
            while (sheaf_one_of(at[1], SHEAF_DIGITS) && group * 10 + (size_t)(at[1] - '0') < groups)
                group = group * 10 + (size_t)(*++at - '0');
            if (group < groups && ends[2 * group] < ends[2 * group + 1])
                sheaf_buf_add(out, (sheaf_str){call->at->term.text.at + ends[2 * group],
                                               ends[2 * group + 1] - ends[2 * group]});
        }
    }
    return sheaf_sparql_session_tick(call->session);
}

static sparql_value replace(const sparql_call *call)
{
    struct sparql_regex *regex = regex_for(call, 3);
    if (!regex || search(call, regex, sheaf_str_of(""), 0))
        return NO_VALUE;
    sheaf_str text = call->at->term.text;
    sheaf_buf out = {0};
    size_t done = 0;
    bool is_sound = true;
    while (is_sound && search(call, regex, text, done)) {
        const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(regex->match);
        is_sound = ends[0] >= done && ends[1] > ends[0];
        sheaf_buf_add(&out, (sheaf_str){text.at + done, is_sound ? ends[0] - done : 0});
        done = ends[1];
        is_sound = is_sound && substitute(call, regex, &out);
    }
    sheaf_buf_add(&out, sheaf_str_from(text, done));
    sparql_value value = sheaf_sparql_take_text(call, &out, call->at->term.language);
    return is_sound ? value : NO_VALUE;
}

const sparql_function sheaf_sparql_regex_functions[] = {
    {"REGEX", 2, 3, matches, 0},
    {"REPLACE", 3, 4, replace, 0},
    {0},
};

void sheaf_sparql_free_regexes(sparql_session *session)
{
    for (size_t i = 0; i < session->regexes.count; i++) {
        struct sparql_regex *regex = session->regexes.at[i];
        sheaf_buf_free(&regex->source);
        pcre2_match_data_free(regex->match);
        pcre2_match_context_free(regex->limits);
        pcre2_code_free(regex->code);
    }
    sheaf_vec_free(&session->regexes);
}
