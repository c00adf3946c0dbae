/* Parsing triples, with their predicate and object lists, blank nodes and collections. */
#include "sparql/parse/parser.h"

static sparql_node parse_node(parser *p, pattern_list *list, bool *is_compound);

static sparql_node new_blank(parser *p)
{
    if (!p->in_template)
        return (sparql_node){.variable = sheaf_parser_variable(p, NULL)};
    return (sparql_node){.term =
                             sheaf_blank(sheaf_arena_format(&p->query->arena, "g%d", ++p->blocks))};
}

static sparql_node parse_label(parser *p)
{
    sparql_lexeme lexeme = p->lexeme;
    const char *name = sheaf_arena_join(&p->query->arena, "_:", lexeme.text.at);
    sparql_node node = {.variable = p->in_template ? 0 : sheaf_parser_variable(p, name)};
    uint32_t number = p->in_template ? sheaf_table_add(&p->labels, sheaf_str_of(name), NULL)
                                     : sheaf_table_find(&p->names, sheaf_str_of(name));
    if (p->in_template)
        node.term = sheaf_blank(sheaf_arena_format(&p->query->arena, "n%u", number));
    else if (!p->status && p->named.at[number - 1].block != p->block)
        sheaf_parser_fail(
            p, lexeme, "the blank node %s stands in another block of triples too; use a variable",
            name);
    sheaf_parser_advance(p);
    return node;
}

static void add_triple(parser *p, pattern_list *list, sparql_node subject, sparql_node predicate,
                       sparql_node object)
{
    sheaf_parser_add(p, list,
                     (sparql_pattern){PATTERN_TRIPLE, subject, predicate, .object = object});
}

static bool sees_verb(const parser *p)
{
    return p->lexeme.kind == LEXEME_VARIABLE || sheaf_parser_sees_iri(p) ||
           sheaf_str_is(p->lexeme.raw, "a") ||
           (!p->in_template &&
            (sheaf_parser_sees(p, "^") || sheaf_parser_sees(p, "!") || sheaf_parser_sees(p, "(")));
}

static void parse_properties(parser *p, pattern_list *list, sparql_node subject)
{
    for (bool has_more = true; has_more;) {
        sparql_node predicate = {.term = sheaf_iri(RDF "type")};
        const sparql_path *path = NULL;
        if (!sees_verb(p))
            sheaf_parser_fail_expected(p, "a predicate");
        else if (!p->in_template && p->lexeme.kind != LEXEME_VARIABLE)
            path = sheaf_parse_path(p);
        else if (!sheaf_parser_takes(p, "a"))
            predicate = sheaf_parse_variable_or_iri(p);
        do {
            sparql_node object = parse_node(p, list, &(bool){0});
            if (path)
                sheaf_parser_add_path(p, list, subject, path, object);
            else
                add_triple(p, list, subject, predicate, object);
        } while (sheaf_parser_takes(p, ","));
        for (has_more = false; sheaf_parser_takes(p, ";");)
            has_more = sees_verb(p);
    }
}

static sparql_node parse_collection(parser *p, pattern_list *list)
{
    sparql_node head = new_blank(p);
    for (sparql_node cell = head, rest; !cell.term.kind || cell.term.kind == SHEAF_BLANK;
         cell = rest) {
        add_triple(p, list, cell, (sparql_node){.term = sheaf_iri(RDF "first")},
                   parse_node(p, list, &(bool){0}));
        rest = p->status || sheaf_parser_takes(p, ")") ? (sparql_node){.term = sheaf_iri(RDF "nil")}
                                                       : new_blank(p);
        add_triple(p, list, cell, (sparql_node){.term = sheaf_iri(RDF "rest")}, rest);
    }
    return head;
}

static sparql_node parse_node(parser *p, pattern_list *list, bool *is_compound)
{
    sparql_node node = {0};
    if (p->lexeme.kind == LEXEME_VARIABLE)
        return (sparql_node){.variable = sheaf_parse_variable(p)};
    if (p->lexeme.kind == LEXEME_BLANK)
        return parse_label(p);
    if (sheaf_parse_constant(p, &node.term))
        return node;
    sheaf_parser_enter(p);
    if (sheaf_parser_takes(p, "[")) {
        node = new_blank(p);
        *is_compound = !sheaf_parser_sees(p, "]");
        if (*is_compound)
            parse_properties(p, list, node);
        sheaf_parser_expect(p, "]");
    } else if (sheaf_parser_takes(p, "(")) {
        *is_compound = !sheaf_parser_takes(p, ")");
        node =
            *is_compound ? parse_collection(p, list) : (sparql_node){.term = sheaf_iri(RDF "nil")};
    } else {
        sheaf_parser_fail_expected(p, "a variable, an IRI or a value");
    }
    sheaf_parser_leave(p);
    return node;
}

void sheaf_parse_triples(parser *p, pattern_list *list)
{
    bool is_compound = false;
    sparql_node subject = parse_node(p, list, &is_compound);
    if (!is_compound || sees_verb(p))
        parse_properties(p, list, subject);
}
