/* Compiling a SELECT, with its grouping, aggregates and solution modifiers. */
#include "sparql/compile/compile.h"

static const char *whole_solution(const sql_context *s)
{
    sparql_names values = {0};
    sheaf_vec_push(&values, "0");
    for (const sql_binding *b = NULL; (b = sheaf_sql_next_variable(s, b));)
        if (s->compiler->session->query->variables.at[b->variable - 1])
            sheaf_vec_push(&values, sheaf_sql_use(s, b->slot));
    const char *sql = sheaf_sql_call(s, "pack", &values);
    sheaf_vec_free(&values);
    return sql;
}

static const char *sql_of_aggregate(const sql_context *s, const sparql_aggregate *aggregate)
{
    const char *distinct = aggregate->is_distinct ? "DISTINCT " : "";
    sparql_expression *e = aggregate->argument;
    if (!e)
        return sheaf_sql_format(s, "integer_term(count(%s%s))", distinct,
                                *distinct ? whole_solution(s) : "*");
    bool is_variable = sparql_is_variable(e);
    const char *value = is_variable ? sheaf_sql_of_variable(s, e->node.variable)
                                    : sheaf_compile_formula(s, "value", e);
    if (aggregate->kind == AGGREGATE_COUNT)
        return sheaf_sql_format(s, "integer_term(count(%s%s))", distinct, value);
    if (aggregate->kind == AGGREGATE_SAMPLE)
        return sheaf_sql_format(s, "min(%s)", value);
    return sheaf_sql_format(s, "fold_%s(%spack(coalesce(%s, %d), %s))",
                            sheaf_sparql_aggregate_names[aggregate->kind], distinct, value,
                            is_variable ? 0 : -1, sheaf_sql_constant(s, aggregate->separator)->sql);
}

/*
 * Compile GROUP BY and the aggregates. The block's contents so far become a subquery, which is then
 * the block's first table.
 */
static void compile_grouping(sql_context *s, const sparql_select *select)
{
    for (const sparql_pattern *key = select->keys; key; key = key->next) {
        sheaf_sql_make_room(s);
        if (key->expression)
            sheaf_compile_bind(s, key, true);
    }
    sheaf_buf columns = {0};
    sheaf_buf positions = {0};
    int count = 0;
    for (const sparql_pattern *key = select->keys; key; key = key->next, count++) {
        sheaf_buf_format(&columns, "%s AS c%d, ", sheaf_sql_of_variable(s, key->subject.variable),
                         count);
        sheaf_buf_format(&positions, "%s%d", count ? ", " : " GROUP BY ", count + 1);
    }
    for (const sparql_aggregate *aggregate = select->aggregates; aggregate;
         aggregate = aggregate->next)
        sheaf_buf_format(&columns, "%s AS c%d, ", sql_of_aggregate(s, aggregate), count++);
    sheaf_buf_put(&columns, "count(*)");
    const char *groups = sheaf_sql_finish(s, columns.at);
    const char *alias = sheaf_sql_alias(s);
    sheaf_sql_join(s, sheaf_sql_format(s, "(%s%s)", groups, sheaf_buf_text(&positions)), alias,
                   NULL);
    sheaf_buf_free(&columns);
    sheaf_buf_free(&positions);

    sql_context before = *s;
    s->bindings = NULL;
    s->block->slots = NULL;
    count = 0;
    for (const sparql_pattern *key = select->keys; key; key = key->next) {
        const sql_binding *old = sheaf_sql_find_variable(&before, key->subject.variable);
        sheaf_sql_bind(s, key->subject.variable,
                       sheaf_sql_slot_of(s, sheaf_sql_format(s, "%s.c%d", alias, count++)),
                       old && old->is_certain);
    }
    for (const sparql_aggregate *aggregate = select->aggregates; aggregate;
         aggregate = aggregate->next)
        sheaf_sql_bind(s, aggregate->variable,
                       sheaf_sql_slot_of(s, sheaf_sql_format(s, "%s.c%d", alias, count++)),
                       aggregate->kind == AGGREGATE_COUNT);
}

/*
 * Return the SQL with its projection, ORDER BY, DISTINCT and LIMIT. SPARQL sorts before it removes
 * duplicates, so a distinct row takes the position of its first occurrence.
 */
static const char *finish_select(const sql_context *s, const sparql_select *select)
{
    const char *key = select->order ? sheaf_compile_formula(s, "order_key", select->order) : NULL;
    bool groups = key && select->is_distinct && select->column_count;
    sheaf_buf columns = {0};
    sheaf_buf clauses = {0};
    sheaf_buf_put(&columns, select->is_distinct && !groups ? "DISTINCT " : "");
    for (size_t i = 0; i < select->column_count; i++) {
        sheaf_buf_format(&columns, "%s%s", i ? ", " : "",
                         sheaf_sql_of_variable(s, select->columns[i]));
        if (groups)
            sheaf_buf_format(&clauses, "%s%zu", i ? ", " : " GROUP BY ", i + 1);
    }
    sheaf_buf_put(&columns, select->column_count ? "" : "NULL");
    if (key)
        sheaf_buf_format(&clauses, groups ? " ORDER BY min(%s)" : " ORDER BY %s", key);
    const char *sql = sheaf_sql_format(s, "%s%s LIMIT %lld OFFSET %lld",
                                       sheaf_sql_finish(s, columns.at), sheaf_buf_text(&clauses),
                                       (long long)select->limit, (long long)select->offset);
    sheaf_buf_free(&columns);
    sheaf_buf_free(&clauses);
    return sql;
}

const char *sheaf_compile_select(sql_context *s, const sparql_select *select)
{
    sheaf_compile_pattern(s, select->where);
    if (select->is_grouped)
        compile_grouping(s, select);
    if (select->values)
        sheaf_compile_pattern(s, select->values);
    sheaf_compile_joins(s, select->assignments);
    sheaf_compile_filters(s, select->assignments);
    return finish_select(s, select);
}

static const char *compile_description(compiler *c)
{
    sql_parameters parameters = {0};
    sql_context s = {c, .block = &(sql_block){.parameters = &parameters}};
    const sql_slot node = {.home = &(sql_block){0}};
    sheaf_sql_bind(&s, 1, &node, true);
    sheaf_compile_triple(
        &s,
        &(sparql_pattern){.subject.variable = 1, .predicate.variable = 2, .object.variable = 3});
    const char *sql =
        sheaf_sql_finish(&s, sheaf_sql_format(&s, "%s, %s", sheaf_sql_of_variable(&s, 2),
                                              sheaf_sql_of_variable(&s, 3)));
    sheaf_vec_free(&parameters);
    return sql;
}

const char *sheaf_sparql_compile(sparql_plan *plan, sheaf_index *index, const sheaf_hub *hub,
                                 const char **description)
{
    compiler c = {plan, &plan->session, index, .hub = hub};
    sql_context s = {&c,
                     .block = &(sql_block){.parameters = &(sql_parameters){0}, .runs_once = true}};
    sheaf_compile_dataset(&s);
    *description = compile_description(&c);
    return sheaf_compile_select(&s, &plan->session.query->select);
}
