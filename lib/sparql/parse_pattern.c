/* Groups, and all that stands in them but triples. */
#include "sparql/parser.h"

static void *keep(parser *p, const void *elements, size_t size)
{
    void *kept = parser_alloc(p, size);
    return size ? memcpy(kept, elements, size) : kept;
}

sparql_pattern parse_values(parser *p)
{
    SHEAF_VEC(int) variables = {0};
    SHEAF_VEC(sheaf_term) cells = {0};
    sparql_values *values = parser_alloc(p, sizeof *values);
    bool has_brackets = parser_takes(p, "(");
    while (has_brackets ? p->token.kind == TOKEN_VARIABLE : !variables.count)
        sheaf_vec_push(&variables, parse_variable(p));
    if (variables.count > SPARQL_MOST_VARIABLES)
        parser_fail(p, p->token, "VALUES is past the limit of %d variables", SPARQL_MOST_VARIABLES);
    if (has_brackets)
        parser_expect(p, ")");
    for (parser_expect(p, "{"); !p->status && !parser_takes(p, "}"); values->rows++) {
        if (has_brackets)
            parser_expect(p, "(");
        for (size_t i = 0; i < variables.count && !p->status; i++) {
            sheaf_term term = {0};
            if (!parser_takes(p, "UNDEF") && !parse_constant(p, &term))
                parser_miss(p, "a value for each variable, or UNDEF");
            sheaf_vec_push(&cells, term);
        }
        if (has_brackets)
            parser_expect(p, ")");
    }
    values->width = variables.count;
    values->variables = keep(p, variables.at, variables.count * sizeof *variables.at);
    values->cells = keep(p, cells.at, cells.count * sizeof *cells.at);
    sheaf_vec_free(&variables);
    sheaf_vec_free(&cells);
    return (sparql_pattern){PATTERN_VALUES, .values = values};
}

static sparql_pattern parse_bind(parser *p, const pattern_list *before)
{
    sparql_pattern bind = {.kind = PATTERN_BIND};
    parser_expect(p, "(");
    bind.expression = parse_expression(p);
    parser_expect(p, "AS");
    sparql_token name = p->token;
    bind.subject.variable = parse_variable(p);
    variable_set known = {0};
    sparql_find_variables(before->first, &known);
    if (variables_have(&known, bind.subject.variable))
        parser_fail(p, name, "?%s has a value already, so BIND needs another name", name.text.at);
    parser_expect(p, ")");
    return bind;
}

static sparql_pattern parse_union(parser *p)
{
    sparql_pattern *first = parse_group(p);
    for (sparql_pattern *last = first; parser_takes(p, "UNION"); last = last->next)
        last->next = parse_group(p);
    return first->next ? (sparql_pattern){PATTERN_UNION, .children = first} : *first;
}

/* False, with nothing taken, if triples must come. */
static bool parse_operator(parser *p, pattern_list *list)
{
    sparql_pattern pattern = {.kind = PATTERN_FILTER};
    int block = p->block;
    if (parser_sees(p, "SERVICE"))
        parser_fail(p, p->token, "SERVICE is refused: sheaf asks no other endpoint");
    if (parser_takes(p, "FILTER")) {
        pattern.expression = parse_constraint(p);
    } else if (parser_takes(p, "OPTIONAL")) {
        pattern = (sparql_pattern){PATTERN_OPTIONAL, .children = parse_group(p)->children};
    } else if (parser_takes(p, "MINUS")) {
        pattern = (sparql_pattern){PATTERN_MINUS, .children = parse_group(p)->children};
    } else if (parser_takes(p, "GRAPH")) {
        pattern = (sparql_pattern){PATTERN_GRAPH, .subject = parse_variable_or_iri(p)};
        pattern.children = parse_group(p);
    } else if (parser_takes(p, "BIND")) {
        pattern = parse_bind(p, list);
    } else if (parser_takes(p, "VALUES")) {
        pattern = parse_values(p);
    } else if (parser_sees(p, "{")) {
        pattern = parse_union(p);
    } else {
        return false;
    }
    parser_add(p, list, pattern);
    p->block = pattern.kind == PATTERN_FILTER ? block : ++p->blocks;
    return true;
}

sparql_pattern *parse_group(parser *p)
{
    pattern_list list = {0};
    sparql_select *aggregating = p->aggregating;
    p->aggregating = NULL;
    p->block = ++p->blocks;
    parser_enter(p);
    parser_expect(p, "{");
    bool is_subquery = parser_takes(p, "SELECT");
    if (is_subquery)
        parse_subquery(
            p, parser_add(p, &list,
                          (sparql_pattern){PATTERN_SELECT,
                                           .select = parser_alloc(p, sizeof(sparql_select))})
                   ->select);
    for (bool may_have_triples = true; !is_subquery && p->token.kind && !parser_sees(p, "}");) {
        bool is_operator = parse_operator(p, &list);
        if (!is_operator && !may_have_triples)
            parser_miss(p, "\".\" or \"}\"");
        else if (!is_operator)
            parse_triples(p, &list);
        may_have_triples = parser_takes(p, ".") || is_operator;
    }
    parser_expect(p, "}");
    parser_leave(p);
    p->aggregating = aggregating;
    return parser_add(p, &(pattern_list){0},
                      (sparql_pattern){PATTERN_GROUP, .children = list.first});
}
