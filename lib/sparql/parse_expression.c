/* Expressions, from the loosest operator down to calls and aggregates. */
#include "sparql/functions.h"
#include "sparql/parser.h"

sparql_expression *parser_node(parser *p, sparql_node node)
{
    sparql_expression *e = parser_alloc(p, sizeof *e);
    e->node = node;
    return e;
}

sparql_expression *parser_call(parser *p, const char *name, sparql_expression *arguments)
{
    sparql_expression *e = parser_alloc(p, sizeof *e);
    *e = (sparql_expression){.function = sparql_function_named(name), .arguments = arguments};
    return e;
}

static sparql_expression *parse_arguments(parser *p, int *count)
{
    sparql_expression *first = NULL;
    sparql_expression **end = &first;
    parser_expect(p, "(");
    for (bool has_more = !parser_sees(p, ")"); has_more; has_more = parser_takes(p, ",")) {
        *end = parse_expression(p);
        end = &(*end)->next;
        ++*count;
    }
    parser_expect(p, ")");
    return first;
}

static sparql_expression *parse_call(parser *p, sparql_token name, const sparql_function *function)
{
    int count = 0;
    sparql_expression *call = parser_alloc(p, sizeof *call);
    *call = (sparql_expression){.function = function, .arguments = parse_arguments(p, &count)};
    if (count < function->fewest || count > function->most)
        parser_fail(p, name, "%.*s does not take %d argument%s", SHEAF_STR_ARGS(name.raw), count,
                    sheaf_plural(count));
    else if (sheaf_equal(function->name, "BOUND") &&
             (!call->arguments || !sparql_is_variable(call->arguments)))
        parser_fail(p, name, "BOUND takes a variable");
    return call;
}

static int aggregate_named(const parser *p)
{
    int kind = AGGREGATE_KINDS - 1;
    while (kind >= 0 && !parser_sees(p, sparql_aggregate_names[kind]))
        kind--;
    return kind;
}

static sparql_expression *parse_aggregate(parser *p)
{
    sparql_select *select = p->aggregating;
    sparql_aggregate *aggregate = parser_alloc(p, sizeof *aggregate);
    *aggregate = (sparql_aggregate){(aggregate_kind)aggregate_named(p),
                                    .separator = sheaf_literal(" ", NULL),
                                    .variable = parser_variable(p, NULL)};
    if (!select)
        parser_fail(p, p->token,
                    "%s may stand only in SELECT, HAVING and ORDER BY, and in no other aggregate",
                    p->token.text.at);
    parser_advance(p);
    parser_expect(p, "(");
    aggregate->is_distinct = parser_takes(p, "DISTINCT");
    p->aggregating = NULL;
    if (aggregate->kind != AGGREGATE_COUNT || !parser_takes(p, "*"))
        aggregate->argument = parse_expression(p);
    p->aggregating = select;
    if (aggregate->kind == AGGREGATE_GROUP_CONCAT && parser_takes(p, ";")) {
        parser_expect(p, "SEPARATOR");
        parser_expect(p, "=");
        if (p->token.kind != TOKEN_STRING)
            parser_miss(p, "a string");
        aggregate->separator.text = p->token.text;
        parser_advance(p);
    }
    parser_expect(p, ")");
    if (select) {
        aggregate->next = select->aggregates;
        select->aggregates = aggregate;
    }
    return parser_node(p, (sparql_node){.variable = aggregate->variable});
}

static sparql_expression *parse_exists(parser *p)
{
    bool is_negated = parser_takes(p, "NOT");
    parser_expect(p, "EXISTS");
    sparql_expression *exists = parser_node(p, (sparql_node){.variable = parser_variable(p, NULL)});
    exists->pattern = parse_group(p);
    return is_negated ? parser_call(p, "!", exists) : exists;
}

/* 17.6: a function that is not known gives an error in each solution, and not for the query. */
static sparql_expression *parse_named_call(parser *p, sparql_token name, sheaf_term iri)
{
    const sparql_function *function = sparql_function_named(iri.text.at);
    if (function)
        return parse_call(p, name, function);
    sheaf_warn(p->reporter, "%s: the function <%s> is unknown, so it has no value", p->input->name,
               iri.text.at);
    parse_arguments(p, &(int){0});
    return parser_node(p, (sparql_node){0});
}

static bool sees_built_in(const parser *p)
{
    return p->token.kind == TOKEN_WORD &&
           (sparql_function_named(p->token.text.at) || aggregate_named(p) >= 0 ||
            parser_sees(p, "NOT") || parser_sees(p, "EXISTS"));
}

static sparql_expression *parse_primary(parser *p)
{
    sparql_token token = p->token;
    sparql_node node = {0};
    if (parser_takes(p, "(")) {
        sparql_expression *inner = parse_expression(p);
        parser_expect(p, ")");
        return inner;
    }
    if (parser_sees(p, "NOT") || parser_sees(p, "EXISTS"))
        return parse_exists(p);
    if (aggregate_named(p) >= 0)
        return parse_aggregate(p);
    if (sees_built_in(p)) {
        parser_advance(p);
        return parse_call(p, token, sparql_function_named(token.text.at));
    }
    if (token.kind == TOKEN_VARIABLE)
        node.variable = parse_variable(p);
    else if (!parse_constant(p, &node.term))
        parser_miss(p, "an expression");
    return node.term.kind == SHEAF_IRI && parser_sees(p, "(")
               ? parse_named_call(p, token, node.term)
               : parser_node(p, node);
}

static sparql_expression *parse_unary(parser *p)
{
    const char *name = parser_takes(p, "!")   ? "!"
                       : parser_takes(p, "-") ? "unary -"
                       : parser_takes(p, "+") ? "unary +"
                                              : NULL;
    sparql_expression *operand = parse_primary(p);
    return name ? parser_call(p, name, operand) : operand;
}

/* In "?a -1", the sign has gone into the number. A row of operators nests to the left. */
static sparql_expression *parse_arithmetic(parser *p, bool is_sum)
{
    int deepest = p->deepest;
    p->deepest = p->depth;
    sparql_expression *left = is_sum ? parse_arithmetic(p, false) : parse_unary(p);
    for (;; parser_sink(p)) {
        const char *name = p->token.text.at;
        if (is_sum && p->token.kind > TOKEN_STRING && sheaf_one_of(*name, "+-"))
            name = "+";
        else if (!parser_takes(p, is_sum ? "+" : "*") && !parser_takes(p, is_sum ? "-" : "/"))
            break;
        left->next = is_sum ? parse_arithmetic(p, false) : parse_unary(p);
        left = parser_call(p, name, left);
    }
    p->deepest = (int)sheaf_max(p->deepest, deepest);
    return left;
}

static sparql_expression *parse_relation(parser *p)
{
    sparql_expression *left = parse_arithmetic(p, true);
    const char *name = p->token.text.at;
    if (p->token.kind == TOKEN_MARK && sheaf_among(name, "= != < > <= >=")) {
        parser_advance(p);
        left->next = parse_arithmetic(p, true);
        return parser_call(p, name, left);
    }
    bool is_negated = parser_takes(p, "NOT");
    if (!is_negated && !parser_sees(p, "IN"))
        return left;
    parser_expect(p, "IN");
    left->next = parse_arguments(p, &(int){0});
    left = parser_call(p, "is in", left);
    return is_negated ? parser_call(p, "!", left) : left;
}

static sparql_expression *parse_logic(parser *p, bool is_or)
{
    const char *name = is_or ? "||" : "&&";
    sparql_expression *first = is_or ? parse_logic(p, false) : parse_relation(p);
    for (sparql_expression *last = first; parser_takes(p, name); last = last->next)
        last->next = is_or ? parse_logic(p, false) : parse_relation(p);
    return first->next ? parser_call(p, name, first) : first;
}

sparql_expression *parse_expression(parser *p)
{
    parser_enter(p);
    sparql_expression *e = parse_logic(p, true);
    parser_leave(p);
    return e;
}

bool parser_sees_constraint(const parser *p)
{
    return parser_sees(p, "(") || parser_sees_iri(p) || sees_built_in(p);
}

sparql_expression *parse_constraint(parser *p)
{
    sparql_token start = p->token;
    if (!parser_sees_constraint(p))
        parser_miss(p, "an expression in brackets, or a function");
    return parser_sees_iri(p) ? parse_named_call(p, start, parse_iri(p)) : parse_primary(p);
}
