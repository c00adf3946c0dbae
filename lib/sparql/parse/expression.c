/* Parsing expressions, from the operator of lowest precedence down to calls and aggregates. */
#include "sparql/functions/functions.h"
#include "sparql/parse/parser.h"

sparql_expression *sheaf_parser_node(parser *p, sparql_node node)
{
    sparql_expression *e = sheaf_parser_alloc(p, sizeof *e);
    e->node = node;
    return e;
}

sparql_expression *sheaf_parser_call(parser *p, const char *name, sparql_expression *arguments)
{
    sparql_expression *e = sheaf_parser_alloc(p, sizeof *e);
    *e = (sparql_expression){.function = sheaf_sparql_function_named(name), .arguments = arguments};
    return e;
}

static sparql_expression *parse_arguments(parser *p, int *count)
{
    sparql_expression *first = NULL;
    sparql_expression **end = &first;
    sheaf_parser_expect(p, "(");
    for (bool has_more = !sheaf_parser_sees(p, ")"); has_more;
         has_more = sheaf_parser_takes(p, ",")) {
        *end = sheaf_parse_expression(p);
        end = &(*end)->next;
        ++*count;
    }
    sheaf_parser_expect(p, ")");
    return first;
}

static sparql_expression *parse_call(parser *p, sparql_lexeme name, const sparql_function *function)
{
    int count = 0;
    sparql_expression *call = sheaf_parser_alloc(p, sizeof *call);
    *call = (sparql_expression){.function = function, .arguments = parse_arguments(p, &count)};
    if (count < function->fewest || count > function->most)
        sheaf_parser_fail(p, name, "%.*s does not take %d argument%s", SHEAF_STR_ARGS(name.raw),
                          count, sheaf_plural(count));
    else if (sheaf_equal(function->name, "BOUND") &&
             (!call->arguments || !sparql_is_variable(call->arguments)))
        sheaf_parser_fail(p, name, "BOUND takes a variable");
    return call;
}

static int aggregate_named(const parser *p)
{
    int kind = AGGREGATE_KINDS - 1;
    while (kind >= 0 && !sheaf_parser_sees(p, sheaf_sparql_aggregate_names[kind]))
        kind--;
    return kind;
}

static sparql_expression *parse_aggregate(parser *p)
{
    sparql_select *select = p->aggregating;
    sparql_aggregate *aggregate = sheaf_parser_alloc(p, sizeof *aggregate);
    *aggregate = (sparql_aggregate){(aggregate_kind)aggregate_named(p),
                                    .separator = sheaf_literal(" ", NULL),
                                    .variable = sheaf_parser_variable(p, NULL)};
    if (!select)
        sheaf_parser_fail(
            p, p->lexeme,
            "%s may stand only in SELECT, HAVING and ORDER BY, and in no other aggregate",
            p->lexeme.text.at);
    sheaf_parser_advance(p);
    sheaf_parser_expect(p, "(");
    aggregate->is_distinct = sheaf_parser_takes(p, "DISTINCT");
    p->aggregating = NULL;
    if (aggregate->kind != AGGREGATE_COUNT || !sheaf_parser_takes(p, "*"))
        aggregate->argument = sheaf_parse_expression(p);
    p->aggregating = select;
    if (aggregate->kind == AGGREGATE_GROUP_CONCAT && sheaf_parser_takes(p, ";")) {
        sheaf_parser_expect(p, "SEPARATOR");
        sheaf_parser_expect(p, "=");
        if (p->lexeme.kind != LEXEME_STRING)
            sheaf_parser_fail_expected(p, "a string");
        aggregate->separator.text = p->lexeme.text;
        sheaf_parser_advance(p);
    }
    sheaf_parser_expect(p, ")");
    if (select) {
        aggregate->next = select->aggregates;
        select->aggregates = aggregate;
    }
    return sheaf_parser_node(p, (sparql_node){.variable = aggregate->variable});
}

static sparql_expression *parse_exists(parser *p)
{
    bool is_negated = sheaf_parser_takes(p, "NOT");
    sheaf_parser_expect(p, "EXISTS");
    sparql_expression *exists =
        sheaf_parser_node(p, (sparql_node){.variable = sheaf_parser_variable(p, NULL)});
    exists->pattern = sheaf_parse_group(p);
    return is_negated ? sheaf_parser_call(p, "!", exists) : exists;
}

/*
 * Parse a call of a function that is named by an IRI. An unknown function is an error in each
 * solution, and does not fail the query (SPARQL 1.1, 17.6).
 */
static sparql_expression *parse_named_call(parser *p, sparql_lexeme name, sheaf_term iri)
{
    const sparql_function *function = sheaf_sparql_function_named(iri.text.at);
    if (function)
        return parse_call(p, name, function);
    sheaf_warn(p->reporter, "%s: the function <%s> is unknown, so it has no value", p->input->name,
               iri.text.at);
    parse_arguments(p, &(int){0});
    return sheaf_parser_node(p, (sparql_node){0});
}

static bool sees_built_in(const parser *p)
{
    return p->lexeme.kind == LEXEME_WORD &&
           (sheaf_sparql_function_named(p->lexeme.text.at) || aggregate_named(p) >= 0 ||
            sheaf_parser_sees(p, "NOT") || sheaf_parser_sees(p, "EXISTS"));
}

static sparql_expression *parse_primary(parser *p)
{
    sparql_lexeme lexeme = p->lexeme;
    sparql_node node = {0};
    if (sheaf_parser_takes(p, "(")) {
        sparql_expression *inner = sheaf_parse_expression(p);
        sheaf_parser_expect(p, ")");
        return inner;
    }
    if (sheaf_parser_sees(p, "NOT") || sheaf_parser_sees(p, "EXISTS"))
        return parse_exists(p);
    if (aggregate_named(p) >= 0)
        return parse_aggregate(p);
    if (sees_built_in(p)) {
        sheaf_parser_advance(p);
        return parse_call(p, lexeme, sheaf_sparql_function_named(lexeme.text.at));
    }
    if (lexeme.kind == LEXEME_VARIABLE)
        node.variable = sheaf_parse_variable(p);
    else if (!sheaf_parse_constant(p, &node.term))
        sheaf_parser_fail_expected(p, "an expression");
    return node.term.kind == SHEAF_IRI && sheaf_parser_sees(p, "(")
               ? parse_named_call(p, lexeme, node.term)
               : sheaf_parser_node(p, node);
}

static sparql_expression *parse_unary(parser *p)
{
    const char *name = sheaf_parser_takes(p, "!")   ? "!"
                       : sheaf_parser_takes(p, "-") ? "unary -"
                       : sheaf_parser_takes(p, "+") ? "unary +"
                                                    : NULL;
    sparql_expression *operand = parse_primary(p);
    return name ? sheaf_parser_call(p, name, operand) : operand;
}

/*
 * Parse a sum, or a product if not `is_sum`. Operators associate to the left. In "?a -1" the lexer
 * has made the sign part of the number, so that is parsed as an addition.
 */
static sparql_expression *parse_arithmetic(parser *p, bool is_sum)
{
    int deepest = p->deepest;
    p->deepest = p->depth;
    sparql_expression *left = is_sum ? parse_arithmetic(p, false) : parse_unary(p);
    for (;; sheaf_parser_deepen(p)) {
        const char *name = p->lexeme.text.at;
        if (is_sum && p->lexeme.kind > LEXEME_STRING && sheaf_one_of(*name, "+-"))
            name = "+";
        else if (!sheaf_parser_takes(p, is_sum ? "+" : "*") &&
                 !sheaf_parser_takes(p, is_sum ? "-" : "/"))
            break;
        left->next = is_sum ? parse_arithmetic(p, false) : parse_unary(p);
        left = sheaf_parser_call(p, name, left);
    }
    p->deepest = (int)sheaf_max(p->deepest, deepest);
    return left;
}

static sparql_expression *parse_relation(parser *p)
{
    sparql_expression *left = parse_arithmetic(p, true);
    const char *name = p->lexeme.text.at;
    if (p->lexeme.kind == LEXEME_PUNCTUATION && sheaf_among(name, "= != < > <= >=")) {
        sheaf_parser_advance(p);
        left->next = parse_arithmetic(p, true);
        return sheaf_parser_call(p, name, left);
    }
    bool is_negated = sheaf_parser_takes(p, "NOT");
    if (!is_negated && !sheaf_parser_sees(p, "IN"))
        return left;
    sheaf_parser_expect(p, "IN");
    left->next = parse_arguments(p, &(int){0});
    left = sheaf_parser_call(p, "is in", left);
    return is_negated ? sheaf_parser_call(p, "!", left) : left;
}

static sparql_expression *parse_logic(parser *p, bool is_or)
{
    const char *name = is_or ? "||" : "&&";
    sparql_expression *first = is_or ? parse_logic(p, false) : parse_relation(p);
    for (sparql_expression *last = first; sheaf_parser_takes(p, name); last = last->next)
        last->next = is_or ? parse_logic(p, false) : parse_relation(p);
    return first->next ? sheaf_parser_call(p, name, first) : first;
}

sparql_expression *sheaf_parse_expression(parser *p)
{
    sheaf_parser_enter(p);
    sparql_expression *e = parse_logic(p, true);
    sheaf_parser_leave(p);
    return e;
}

bool sheaf_parser_sees_constraint(const parser *p)
{
    return sheaf_parser_sees(p, "(") || sheaf_parser_sees_iri(p) || sees_built_in(p);
}

sparql_expression *sheaf_parse_constraint(parser *p)
{
    sparql_lexeme start = p->lexeme;
    if (!sheaf_parser_sees_constraint(p))
        sheaf_parser_fail_expected(p, "an expression in brackets, or a function");
    return sheaf_parser_sees_iri(p) ? parse_named_call(p, start, sheaf_parse_iri(p))
                                    : parse_primary(p);
}
