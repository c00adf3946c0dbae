#include "sparql/algebra.h"

#include <stdlib.h>

const char *const sheaf_sparql_aggregate_names[AGGREGATE_KINDS] = {
    "COUNT", "SAMPLE", "SUM", "AVG", "MIN", "MAX", "GROUP_CONCAT"};

void sheaf_sparql_find_variables(const sparql_pattern *patterns, variable_set *found)
{
    for (const sparql_pattern *p = patterns; p; p = p->next) {
        variables_add(found, p->subject.variable);
        variables_add(found, p->predicate.variable);
        variables_add(found, p->object.variable);
        if (p->kind != PATTERN_MINUS)
            sheaf_sparql_find_variables(p->children, found);
        for (size_t i = 0; p->kind == PATTERN_VALUES && i < p->values->width; i++)
            variables_add(found, p->values->variables[i]);
        for (size_t i = 0; p->kind == PATTERN_SELECT && i < p->select->column_count; i++)
            variables_add(found, p->select->columns[i]);
    }
}

void sheaf_sparql_find_uses(const sparql_expression *expressions, variable_set *found)
{
    for (const sparql_expression *e = expressions; e; e = e->next) {
        variables_add(found, e->pattern ? 0 : e->node.variable);
        sheaf_sparql_find_uses(e->arguments, found);
    }
}

sheaf_sparql_form sheaf_sparql_form_of(const sheaf_sparql *query)
{
    return query->form;
}

unsigned sheaf_sparql_needs(const sheaf_sparql *query)
{
    return query->has_matches ? SHEAF_INDEX_ALL : SHEAF_INDEX_QUADS;
}

void sheaf_sparql_add_graph(sheaf_sparql *query, const char *iri, bool is_named)
{
    if (!query->has_outside_dataset)
        query->graphs[0].count = query->graphs[1].count = 0;
    query->has_outside_dataset = true;
    sheaf_vec_push(&query->graphs[is_named], sheaf_arena_text(&query->arena, iri));
}

void sheaf_sparql_set_parameter(sheaf_sparql *query, sheaf_term term)
{
    const sparql_pattern *first = query->select.where;
    while (first->kind == PATTERN_GROUP)
        first = first->children;
    first->values->cells[0] = term;
}

void sheaf_sparql_free(sheaf_sparql *query)
{
    if (!query)
        return;
    sheaf_arena_free(&query->arena);
    sheaf_vec_free(&query->variables);
    sheaf_vec_free(&query->graphs[0]);
    sheaf_vec_free(&query->graphs[1]);
    free(query);
}
