/* The parser's basic steps: reading lexemes, reporting errors, and parsing variables and terms. */
#include "sparql/parse/parser.h"

#include "base/iri.h"
#include "base/iri_syntax.h"
#include "base/limits.h"
#include "base/utf8.h"
#include "rdf/language.h"

enum {
    MOST_PATTERNS = 10000,
    MOST_IRI_BYTES = 256 << 20, /* the total for a query, after expanding prefixes and the base */
    MOST_QUOTED_BYTES = 40
};

const sheaf_prefix sheaf_sparql_prefixes[] = {
    {"dc", SHEAF_SIZED(DC)},
    {"dcterms", SHEAF_SIZED(DCTERMS)},
    {"edm", SHEAF_SIZED(EDM)},
    {"foaf", SHEAF_SIZED(FOAF)},
    {"iana", SHEAF_SIZED(IANA)},
    {"ore", SHEAF_SIZED(ORE)},
    {"owl", SHEAF_SIZED("http://www.w3.org/2002/07/owl#")},
    {"prov", SHEAF_SIZED(PROV)},
    {"rdf", SHEAF_SIZED(RDF)},
    {"rdfs", SHEAF_SIZED(RDFS)},
    {"schema", SHEAF_SIZED("http://schema.org/")},
    {"sheaf", SHEAF_SIZED(SHEAF_NS)},
    {"skos", SHEAF_SIZED("http://www.w3.org/2004/02/skos/core#")},
    {"xsd", SHEAF_SIZED(XSD)},
    {NULL, NULL, 0},
};

const char *sheaf_sparql_shorten(const char *iri, sheaf_arena *arena)
{
    for (const sheaf_prefix *known = sheaf_sparql_prefixes; known->prefix; known++)
        if (sheaf_after(iri, known->ns))
            return sheaf_arena_format(arena, "%s:%s", known->prefix, iri + known->ns_size);
    return iri;
}

void sheaf_parser_fail(parser *p, sparql_lexeme at, const char *format, ...)
{
    if (p->status)
        return;
    long line = 1 - p->input->added_lines;
    long column = 1;
    for (sheaf_str before = {p->input->bytes.at, (size_t)(at.raw.at - p->input->bytes.at)};
         before.size; column++) {
        int32_t code = sheaf_utf8_next(&before);
        if (code == '\n' || (code == '\r' && !sheaf_str_starts(before, "\n"))) {
            line++;
            column = 0;
        }
    }
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);
    p->status = sheaf_fail(p->error, SHEAF_BAD_INPUT, "%s: line %ld, column %ld: %s",
                           p->input->name, line, column, sheaf_buf_text(&message));
    sheaf_buf_free(&message);
    p->lexeme = (sparql_lexeme){.text = sheaf_str_of(""), .raw = at.raw};
}

void sheaf_parser_fail_expected(parser *p, const char *expected)
{
    sheaf_str found = p->lexeme.raw;
    while (found.size > MOST_QUOTED_BYTES || !sheaf_utf8_is_valid(found))
        found.size = (size_t)sheaf_min((int64_t)found.size - 1, MOST_QUOTED_BYTES);
    if (p->lexeme.kind)
        sheaf_parser_fail(p, p->lexeme, "expected %s, but found \"%.*s\"", expected,
                          SHEAF_STR_ARGS(found));
    else
        sheaf_parser_fail(p, p->lexeme, "expected %s, but the query ends", expected);
}

void sheaf_parser_advance(parser *p)
{
    if (p->status)
        return;
    p->lexeme = sheaf_sparql_next_lexeme(&p->lexer, &p->query->arena);
    if (p->lexeme.kind == LEXEME_FAULT)
        sheaf_parser_fail(p, p->lexeme, "%s", p->lexeme.text.at);
}

bool sheaf_parser_sees(const parser *p, const char *text)
{
    return (p->lexeme.kind == LEXEME_PUNCTUATION || p->lexeme.kind == LEXEME_WORD) &&
           sheaf_str_is_nocase(p->lexeme.text, text);
}

bool sheaf_parser_takes(parser *p, const char *text)
{
    bool is_there = sheaf_parser_sees(p, text);
    if (is_there)
        sheaf_parser_advance(p);
    return is_there;
}

void sheaf_parser_expect(parser *p, const char *text)
{
    if (!sheaf_parser_takes(p, text))
        sheaf_parser_fail_expected(p, sheaf_arena_format(&p->query->arena, "\"%s\"", text));
}

void sheaf_parser_deepen(parser *p)
{
    if (++p->deepest > SHEAF_MAX_NESTING)
        sheaf_parser_fail(p, p->lexeme, "the query nests deeper than the limit of %d",
                          SHEAF_MAX_NESTING);
}

void sheaf_parser_enter(parser *p)
{
    if (++p->depth > p->deepest)
        sheaf_parser_deepen(p);
}

void sheaf_parser_leave(parser *p)
{
    p->depth--;
}

void *sheaf_parser_alloc(parser *p, size_t size)
{
    return sheaf_arena_alloc(&p->query->arena, size);
}

sparql_pattern *sheaf_parser_add(parser *p, pattern_list *list, sparql_pattern pattern)
{
    if (++p->patterns > MOST_PATTERNS)
        sheaf_parser_fail(p, p->lexeme, "the query is past the limit of %d patterns",
                          MOST_PATTERNS);
    sparql_pattern *added = sheaf_parser_alloc(p, sizeof *added);
    *added = pattern;
    *(list->last ? &list->last->next : &list->first) = added;
    return list->last = added;
}

int sheaf_parser_variable(parser *p, const char *name)
{
    sparql_names *variables = &p->query->variables;
    uint32_t number = name ? sheaf_table_find(&p->names, sheaf_str_of(name)) : 0;
    if (number)
        return p->named.at[number - 1].variable;
    if (variables->count == SPARQL_MOST_VARIABLES) {
        sheaf_parser_fail(
            p, p->lexeme,
            "the query is past the limit of %d variables, blank nodes and steps of paths",
            SPARQL_MOST_VARIABLES);
        return 1;
    }
    sheaf_vec_push(variables, name && !strchr(name, ':') ? name : NULL);
    if (name) {
        sheaf_table_add(&p->names, sheaf_str_of(name), NULL);
        sheaf_vec_push(&p->named, (struct parsed_name){(int)variables->count, p->block});
    }
    return (int)variables->count;
}

int sheaf_parse_variable(parser *p)
{
    if (p->lexeme.kind != LEXEME_VARIABLE)
        sheaf_parser_fail_expected(p, "a variable");
    int variable = sheaf_parser_variable(p, p->lexeme.text.at);
    sheaf_parser_advance(p);
    return variable;
}

bool sheaf_parser_sees_iri(const parser *p)
{
    return p->lexeme.kind == LEXEME_IRI || p->lexeme.kind == LEXEME_PREFIXED;
}

static const char *expand_prefixed_name(parser *p)
{
    sheaf_str prefix = {p->lexeme.text.at, sheaf_str_find(p->lexeme.text, ":")};
    uint32_t number = sheaf_table_find(&p->prefixes, prefix);
    const char *ns = number ? p->namespaces.at[number - 1] : NULL;
    for (const sheaf_prefix *known = sheaf_sparql_prefixes; known->prefix && !ns; known++)
        ns = sheaf_str_is(prefix, known->prefix) ? known->ns : NULL;
    if (ns)
        return sheaf_arena_join(&p->query->arena, ns, prefix.at + prefix.size + 1);
    sheaf_parser_fail(p, p->lexeme, "the prefix \"%.*s:\" is not declared", SHEAF_STR_ARGS(prefix));
    return "";
}

sheaf_term sheaf_parse_iri(parser *p)
{
    const char *iri = "";
    if (p->lexeme.kind == LEXEME_PREFIXED)
        iri = expand_prefixed_name(p);
    else if (p->lexeme.kind == LEXEME_IRI)
        iri = sheaf_iri_resolve(&p->query->arena, p->query->base, p->lexeme.text);
    else
        sheaf_parser_fail_expected(p, "an IRI");
    p->iri_bytes += strlen(iri) + (p->lexeme.kind == LEXEME_IRI ? strlen(p->query->base) : 0);
    if (p->iri_bytes > MOST_IRI_BYTES)
        sheaf_parser_fail(p, p->lexeme, "the query's IRIs expand past the limit of %d MiB",
                          MOST_IRI_BYTES >> 20);
    sheaf_parser_advance(p);
    return sheaf_iri(sheaf_iri_mend(&p->query->arena, iri));
}

bool sheaf_parse_constant(parser *p, sheaf_term *term)
{
    sparql_lexeme lexeme = p->lexeme;
    if (sheaf_parser_sees_iri(p)) {
        *term = sheaf_parse_iri(p);
        return true;
    }
    if (sheaf_parser_sees(p, "true") || sheaf_parser_sees(p, "false"))
        *term = sheaf_typed(sheaf_parser_sees(p, "true") ? "true" : "false", XSD "boolean");
    else if (lexeme.kind > LEXEME_STRING)
        *term = sheaf_typed(lexeme.text.at, lexeme.kind == LEXEME_INTEGER   ? XSD "integer"
                                            : lexeme.kind == LEXEME_DECIMAL ? XSD "decimal"
                                                                            : XSD "double");
    else if (lexeme.kind == LEXEME_STRING)
        *term = (sheaf_term){.kind = SHEAF_LITERAL, .text = lexeme.text};
    else
        return false;
    sheaf_parser_advance(p);
    if (lexeme.kind == LEXEME_STRING && p->lexeme.kind == LEXEME_LANGUAGE) {
        const char *mended = sheaf_language_mend(&p->query->arena, p->lexeme.text.at);
        if (!mended)
            sheaf_parser_fail_expected(p, "a language tag");
        term->language = mended;
        sheaf_parser_advance(p);
    } else if (lexeme.kind == LEXEME_STRING && sheaf_parser_takes(p, "^^")) {
        term->datatype = sheaf_parse_iri(p).text.at;
    }
    return true;
}

sparql_node sheaf_parse_variable_or_iri(parser *p)
{
    if (p->lexeme.kind == LEXEME_VARIABLE)
        return (sparql_node){.variable = sheaf_parse_variable(p)};
    if (!sheaf_parser_sees_iri(p))
        sheaf_parser_fail_expected(p, "a variable or an IRI");
    return (sparql_node){.term = sheaf_parse_iri(p)};
}
