/* Parsing groups, and everything in them except triples. */
#include "sparql/parse/parser.h"

static void *copy_to_arena(parser *p, const void *elements, size_t size)
{
    void *kept = sheaf_parser_alloc(p, size);
    return size ? memcpy(kept, elements, size) : kept;
}

sparql_pattern sheaf_parse_values(parser *p)
{
    SHEAF_VEC(int) variables = {0};
    SHEAF_VEC(sheaf_term) cells = {0};
    sparql_values *values = sheaf_parser_alloc(p, sizeof *values);
    bool has_brackets = sheaf_parser_takes(p, "(");
    while (has_brackets ? p->lexeme.kind == LEXEME_VARIABLE : !variables.count)
        sheaf_vec_push(&variables, sheaf_parse_variable(p));
    if (variables.count > SPARQL_MOST_VARIABLES)
        sheaf_parser_fail(p, p->lexeme, "VALUES is past the limit of %d variables",
                          SPARQL_MOST_VARIABLES);
    if (has_brackets)
        sheaf_parser_expect(p, ")");
    for (sheaf_parser_expect(p, "{"); !p->status && !sheaf_parser_takes(p, "}"); values->rows++) {
        if (has_brackets)
            sheaf_parser_expect(p, "(");
        for (size_t i = 0; i < variables.count && !p->status; i++) {
            sheaf_term term = {0};
            if (!sheaf_parser_takes(p, "UNDEF") && !sheaf_parse_constant(p, &term))
                sheaf_parser_fail_expected(p, "a value for each variable, or UNDEF");
            sheaf_vec_push(&cells, term);
        }
        if (has_brackets)
            sheaf_parser_expect(p, ")");
    }
    values->width = variables.count;
    values->variables = copy_to_arena(p, variables.at, variables.count * sizeof *variables.at);
    values->cells = copy_to_arena(p, cells.at, cells.count * sizeof *cells.at);
    sheaf_vec_free(&variables);
    sheaf_vec_free(&cells);
    return (sparql_pattern){PATTERN_VALUES, .values = values};
}

static sparql_pattern parse_bind(parser *p, const pattern_list *before)
{
    sparql_pattern bind = {.kind = PATTERN_BIND};
    sheaf_parser_expect(p, "(");
    bind.expression = sheaf_parse_expression(p);
    sheaf_parser_expect(p, "AS");
    sparql_lexeme name = p->lexeme;
    bind.subject.variable = sheaf_parse_variable(p);
    variable_set known = {0};
    sheaf_sparql_find_variables(before->first, &known);
    if (variables_have(&known, bind.subject.variable))
        sheaf_parser_fail(p, name, "?%s has a value already, so BIND needs another name",
                          name.text.at);
    sheaf_parser_expect(p, ")");
    return bind;
}

static sparql_pattern parse_union(parser *p)
{
    sparql_pattern *first = sheaf_parse_group(p);
    for (sparql_pattern *last = first; sheaf_parser_takes(p, "UNION"); last = last->next)
        last->next = sheaf_parse_group(p);
    return first->next ? (sparql_pattern){PATTERN_UNION, .children = first} : *first;
}

/*
 * Parse one element of a group other than triples. Returns false, and consumes nothing, if no such
 * element starts here.
 */
static bool parse_operator(parser *p, pattern_list *list)
{
    sparql_pattern pattern = {.kind = PATTERN_FILTER};
    int block = p->block;
    if (sheaf_parser_sees(p, "SERVICE"))
        sheaf_parser_fail(p, p->lexeme, "SERVICE is refused: sheaf asks no other endpoint");
    if (sheaf_parser_takes(p, "FILTER")) {
        pattern.expression = sheaf_parse_constraint(p);
    } else if (sheaf_parser_takes(p, "OPTIONAL")) {
        pattern = (sparql_pattern){PATTERN_OPTIONAL, .children = sheaf_parse_group(p)->children};
    } else if (sheaf_parser_takes(p, "MINUS")) {
        pattern = (sparql_pattern){PATTERN_MINUS, .children = sheaf_parse_group(p)->children};
    } else if (sheaf_parser_takes(p, "GRAPH")) {
        pattern = (sparql_pattern){PATTERN_GRAPH, .subject = sheaf_parse_variable_or_iri(p)};
        pattern.children = sheaf_parse_group(p);
    } else if (sheaf_parser_takes(p, "BIND")) {
        pattern = parse_bind(p, list);
    } else if (sheaf_parser_takes(p, "VALUES")) {
        pattern = sheaf_parse_values(p);
    } else if (sheaf_parser_sees(p, "{")) {
        pattern = parse_union(p);
    } else {
        return false;
    }
    sheaf_parser_add(p, list, pattern);
    p->block = pattern.kind == PATTERN_FILTER ? block : ++p->blocks;
    return true;
}

sparql_pattern *sheaf_parse_group(parser *p)
{
    pattern_list list = {0};
    sparql_select *aggregating = p->aggregating;
    p->aggregating = NULL;
    p->block = ++p->blocks;
    sheaf_parser_enter(p);
    sheaf_parser_expect(p, "{");
    bool is_subquery = sheaf_parser_takes(p, "SELECT");
    if (is_subquery)
        sheaf_parse_subquery(
            p, sheaf_parser_add(p, &list,
                                (sparql_pattern){PATTERN_SELECT, .select = sheaf_parser_alloc(
                                                                     p, sizeof(sparql_select))})
                   ->select);
    for (bool may_have_triples = true;
         !is_subquery && p->lexeme.kind && !sheaf_parser_sees(p, "}");) {
        bool is_operator = parse_operator(p, &list);
        if (!is_operator && !may_have_triples)
            sheaf_parser_fail_expected(p, "\".\" or \"}\"");
        else if (!is_operator)
            sheaf_parse_triples(p, &list);
        may_have_triples = sheaf_parser_takes(p, ".") || is_operator;
    }
    sheaf_parser_expect(p, "}");
    sheaf_parser_leave(p);
    p->aggregating = aggregating;
    return sheaf_parser_add(p, &(pattern_list){0},
                            (sparql_pattern){PATTERN_GROUP, .children = list.first});
}
