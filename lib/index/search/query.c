/*
 * Translating what a person types into FTS5's query syntax. No input is an error: an operator that
 * lacks an operand is a word, an unclosed quote runs to the end, and a stray bracket is
 * punctuation.
 */
#include "index/internal.h"

/*
 * The deepest nesting of brackets. FTS5's parser has a stack of 100 entries, and one level of
 * brackets may use several.
 */
enum {
    MOST_DEPTH = 8
};

enum {
    LAST_YEAR = 9999
};

typedef enum {
    END,
    TERM,
    OPEN,
    CLOSE,
    AND,
    OR,
    NOT
} symbol_kind;

typedef struct {
    symbol_kind kind;
    sheaf_field field; /* of a term or an opening bracket */
    sheaf_str text;
    bool is_prefix;
} symbol;

typedef struct {
    SHEAF_VEC(symbol) symbols;
    size_t next;
    int depth;
} parser;

static void push(parser *p, symbol_kind kind, sheaf_field field, sheaf_str text, bool is_prefix)
{
    if (kind != TERM || sheaf_index_has_tokens(text))
        sheaf_vec_push(&p->symbols, (symbol){kind, field, text, is_prefix});
}

static bool skip(sheaf_str *rest, const char *start)
{
    bool is_there = sheaf_str_starts(*rest, start);
    *rest = sheaf_str_from(*rest, is_there ? strlen(start) : 0);
    return is_there;
}

static sheaf_field take_field(sheaf_str *rest)
{
    sheaf_str name = {rest->at, 0};
    while (name.size < rest->size &&
           (sheaf_is_alnum(name.at[name.size]) || sheaf_one_of(name.at[name.size], "-_")))
        name.size++;
    sheaf_str after = sheaf_str_from(*rest, name.size);
    sheaf_field field = skip(&after, ":") && after.size && *after.at != ' '
                            ? sheaf_field_named(name)
                            : SHEAF_NO_FIELD;
    if (field != SHEAF_NO_FIELD)
        *rest = after;
    return field;
}

/* Read a word or an operator. Brackets that open inside a word are part of it, as in some DOIs. */
static void take_word(parser *p, sheaf_str *rest, sheaf_field field)
{
    sheaf_str word = {rest->at, 0};
    for (int open = 0; word.size < rest->size; word.size++) {
        char c = word.at[word.size];
        open += (c == '(') - (c == ')');
        if (word.size && (c == ' ' || (open < 0 && p->depth)))
            break;
    }
    *rest = sheaf_str_from(*rest, word.size);
    symbol_kind kind = field != SHEAF_NO_FIELD     ? TERM
                       : sheaf_str_is(word, "AND") ? AND
                       : sheaf_str_is(word, "OR")  ? OR
                       : sheaf_str_is(word, "NOT") ? NOT
                                                   : TERM;
    bool is_prefix = word.at[word.size - 1] == '*';
    word.size -= is_prefix;
    /* Drop "doi:", so that the search also finds a DOI that a record gives as a URL. */
    if (sheaf_str_starts(word, "doi:10.") || sheaf_str_starts(word, "DOI:10."))
        word = sheaf_str_from(word, strlen("doi:"));
    push(p, kind, field, word, is_prefix);
}

static void take_phrase(parser *p, sheaf_str *rest, sheaf_field field)
{
    sheaf_str phrase = {rest->at, sheaf_str_find(*rest, "\"")};
    *rest = sheaf_str_from(*rest, phrase.size);
    skip(rest, "\"");
    bool has_star = phrase.size && phrase.at[phrase.size - 1] == '*';
    phrase.size -= has_star;
    push(p, TERM, field, phrase, skip(rest, "*") || has_star);
}

static void scan(parser *p, sheaf_str rest)
{
    while ((rest = sheaf_str_trim(rest)).size) {
        if (p->depth && skip(&rest, ")")) {
            p->depth--;
            push(p, CLOSE, SHEAF_NO_FIELD, rest, false);
            continue;
        }
        sheaf_field field = take_field(&rest);
        if (p->depth < MOST_DEPTH && skip(&rest, "(")) {
            p->depth++;
            push(p, OPEN, field, rest, false);
        } else if (skip(&rest, "\"")) {
            take_phrase(p, &rest, field);
        } else {
            take_word(p, &rest, field);
        }
    }
    push(p, END, SHEAF_NO_FIELD, rest, false);
}

/*
 * Turn operators that lack an operand into ordinary words. This works from the end, so that in "NOT
 * NOT" the second becomes a word and the first applies to it.
 */
static void turn_stray_operators_into_words(parser *p)
{
    for (size_t i = p->symbols.count - 1; i--;) {
        symbol *s = &p->symbols.at[i];
        symbol_kind before = i ? s[-1].kind : OPEN;
        bool has_right = s[1].kind == TERM || s[1].kind == OPEN || s[1].kind == NOT;
        if (s->kind >= AND && !(has_right && (s->kind == NOT || before != OPEN)))
            s->kind = TERM;
    }
}

static void put_string(sheaf_buf *out, sheaf_str text, bool is_prefix)
{
    sheaf_buf_char(out, '"');
    for (size_t i = 0; i < text.size; i++)
        sheaf_buf_add(out, text.at[i] == '"' ? sheaf_str_of("\"\"") : (sheaf_str){text.at + i, 1});
    sheaf_buf_put(out, is_prefix ? "\" *" : "\"");
}

static void put_value(sheaf_buf *out, sheaf_field field, sheaf_str value, bool is_prefix)
{
    sheaf_buf line = {0};
    sheaf_index_put_facet(&line, field, value);
    put_string(out, sheaf_buf_str(&line), is_prefix);
    sheaf_buf_free(&line);
}

/*
 * Write a search for a facet value. A year may have fewer than four digits, or be a range such as
 * 1980..1989.
 */
static void put_facet(sheaf_buf *out, sheaf_field field, sheaf_str value, bool is_prefix)
{
    sheaf_str end = value;
    sheaf_str start;
    int64_t first;
    int64_t last;
    if (field != SHEAF_FIELD_YEAR || is_prefix || !sheaf_str_split(&end, "..", &start) ||
        !sheaf_str_number(start, &first) || !sheaf_str_number(end.at ? end : start, &last) ||
        first > last || last > LAST_YEAR) {
        put_value(out, field, value, is_prefix);
        return;
    }
    sheaf_buf digits = {0};
    for (int64_t year = first, span; year <= last; year += span) {
        sheaf_buf_clear(&digits);
        sheaf_buf_format(&digits, "%04d", (int)year);
        /* Indexed years have four digits, so one prefix covers a decade, century or millennium. */
        for (span = 1; digits.size > 1 && year % (span * 10) == 0 && year + span * 10 - 1 <= last;
             span *= 10)
            digits.size--;
        sheaf_buf_put(out, year == first ? "(" : " OR ");
        put_value(out, field, sheaf_buf_str(&digits), span > 1);
    }
    sheaf_buf_char(out, ')');
    sheaf_buf_free(&digits);
}

static void put_term(sheaf_buf *out, const symbol *term, sheaf_field field)
{
    if (field == SHEAF_FIELD_YEAR || field == SHEAF_FIELD_SET) {
        put_facet(out, field, term->text, term->is_prefix);
        return;
    }
    if (field != SHEAF_NO_FIELD)
        sheaf_buf_format(out, "\"%s\" : ", sheaf_field_name(field));
    put_string(out, term->text, term->is_prefix);
}

/* Move `part` to the end of `whole`, with `operator` between them if both have text. */
static void join(sheaf_buf *whole, const char *operator, sheaf_buf * part)
{
    sheaf_buf_put(whole, whole->size && part->size ? operator : "");
    sheaf_buf_add(whole, sheaf_buf_str(part));
    sheaf_buf_clear(part);
}

static void parse_alternatives(parser *p, sheaf_field field, sheaf_buf *out);

static void parse_operand(parser *p, sheaf_field field, sheaf_buf *out)
{
    const symbol *s = &p->symbols.at[p->next++];
    field = s->field == SHEAF_NO_FIELD ? field : s->field;
    if (s->kind == TERM) {
        put_term(out, s, field);
        return;
    }
    parse_alternatives(p, field, out);
    p->next += p->symbols.at[p->next].kind == CLOSE;
    if (out->size) {
        sheaf_buf_insert(out, 0, sheaf_str_of("("));
        sheaf_buf_char(out, ')');
    }
}

/*
 * Translate operands joined by AND and NOT. FTS5's NOT is a binary operator, so the wanted operands
 * all go before one NOT, and the unwanted operands after it.
 */
static void parse_conjunction(parser *p, sheaf_field field, sheaf_buf *out)
{
    sheaf_buf operand = {0};
    sheaf_buf unwanted = {0};
    bool is_negated = false;
    for (symbol_kind kind;
         (kind = p->symbols.at[p->next].kind) != END && kind != CLOSE && kind != OR;) {
        if (kind == AND || kind == NOT) {
            is_negated ^= kind == NOT;
            p->next++;
            continue;
        }
        parse_operand(p, field, &operand);
        join(is_negated ? &unwanted : out, is_negated ? " OR " : " AND ", &operand);
        is_negated = false;
    }
    if (unwanted.size)
        sheaf_buf_format(out, "%s NOT (%s)", out->size ? "" : "\"" EVERYTHING "\"", unwanted.at);
    sheaf_buf_free(&operand);
    sheaf_buf_free(&unwanted);
}

static void parse_alternatives(parser *p, sheaf_field field, sheaf_buf *out)
{
    sheaf_buf alternative = {0};
    for (bool has_more = true; has_more; p->next += has_more) {
        parse_conjunction(p, field, &alternative);
        join(out, " OR ", &alternative);
        has_more = p->symbols.at[p->next].kind == OR;
    }
    sheaf_buf_free(&alternative);
}

/*
 * Copy the typed text, with plain quotes and spaces. Word processors curl quotes, and Chinese and
 * Japanese keyboards type a wide space. Control characters become spaces too.
 */
static void normalise_typing(sheaf_buf *out, sheaf_str typed)
{
    while (typed.size) {
        if (skip(&typed, "“") || skip(&typed, "”") || skip(&typed, "„")) {
            sheaf_buf_char(out, '"');
        } else if (skip(&typed, "\u3000") || skip(&typed, "\u00A0")) {
            sheaf_buf_char(out, ' ');
        } else {
            sheaf_buf_char(out, (char)((unsigned char)*typed.at < ' ' ? ' ' : *typed.at));
            typed = sheaf_str_from(typed, 1);
        }
    }
}

static void put_words(sheaf_buf *out, sheaf_str words)
{
    parser p = {0};
    scan(&p, words);
    turn_stray_operators_into_words(&p);
    parse_alternatives(&p, SHEAF_NO_FIELD, out);
    sheaf_vec_free(&p.symbols);
    if (out->size) {
        sheaf_buf_insert(out, 0, sheaf_str_of("("));
        sheaf_buf_char(out, ')');
    }
}

void sheaf_index_translate(const sheaf_search_query *query, sheaf_buf *out)
{
    sheaf_buf text = {0};
    normalise_typing(&text, sheaf_str_of(query->words));
    bool has_words = sheaf_str_trim(sheaf_buf_str(&text)).size > 0;
    if (has_words)
        put_words(out, sheaf_buf_str(&text));
    else if (!query->filter_count)
        sheaf_buf_put(out, "\"" EVERYTHING "\"");
    for (size_t i = 0; i < query->filter_count && (out->size || !has_words); i++) {
        sheaf_str value = sheaf_str_of(query->filters[i].value);
        bool is_prefix = value.size && value.at[value.size - 1] == '*';
        value.size -= is_prefix;
        sheaf_buf_put(out, out->size ? " AND " : "");
        put_facet(out, query->filters[i].field, value, is_prefix);
    }
    sheaf_buf_free(&text);
}
