/* Compiling patterns whose rows are independent of the rest: VALUES, searches and subqueries. */
#include "index/search/search.h"
#include "sparql/compile/compile.h"

/*
 * Join a part, and bind its columns to `variables`. An in-memory table is keyed on the columns
 * whose variable is already known, and that have a value in every row.
 */
static void join_table(sql_context *s, sparql_part *part, const int *variables,
                       const variable_set *uncertain, sql_parameters *parameters)
{
    for (size_t i = 0; part->kind == PART_TABLE && i < part->width; i++) {
        const sql_slot *known = sheaf_sql_known_value(s, (sparql_node){.variable = variables[i]});
        if (known && !variables_have(uncertain, variables[i])) {
            sheaf_vec_push(&part->keys, i);
            sheaf_vec_push(parameters, known);
        }
    }
    const char *alias = sheaf_sql_join_part(s, part, parameters, NULL);
    for (size_t i = 0; i < part->width; i++)
        sheaf_sql_bind(s, variables[i],
                       sheaf_sql_slot_of(s, sheaf_sql_format(s, "%s.c%zu", alias, i)),
                       !variables_have(uncertain, variables[i]));
}

void sheaf_compile_values(sql_context *s, const sparql_values *values)
{
    sparql_session *session = s->compiler->session;
    sparql_part *part = sheaf_sql_new_part(s, PART_TABLE);
    part->width = values->width;
    part->rows = values->rows;
    variable_set uncertain = {0};
    for (size_t i = 0;
         i < values->rows * values->width && sheaf_sparql_session_spend(session, sizeof(int64_t));
         i++) {
        sheaf_vec_push(&part->cells, sheaf_sparql_session_id(session, values->cells[i]));
        variables_add(&uncertain, values->cells[i].kind ? 0 : values->variables[i % values->width]);
    }
    join_table(s, part, values->variables, &uncertain, &(sql_parameters){0});
}

/*
 * Add the hits to a table, best first. Duplicates are dropped, since two items may be copies of one
 * aggregation.
 */
static void add_hits(const compiler *c, const sheaf_search_results *results, sparql_part *part)
{
    sheaf_table seen = {0};
    for (size_t i = 0;
         i < results->hits.count && sheaf_sparql_session_spend(c->session, sizeof(sheaf_hit));
         i++) {
        sheaf_arena_clear(&c->session->scratch);
        const char *iri = sheaf_hit_iri(c->hub, &results->hits.at[i], &c->session->scratch);
        int64_t id = iri ? sheaf_sparql_session_id(c->session, sheaf_iri(iri)) : 0;
        bool is_new;
        sheaf_table_add(&seen, SHEAF_KEY(id), &is_new);
        if (id && is_new)
            sheaf_vec_push(&part->cells, id);
    }
    part->rows = part->cells.count;
    sheaf_table_free(&seen);
}

void sheaf_compile_match(sql_context *s, const sparql_pattern *pattern)
{
    compiler *c = s->compiler;
    sheaf_search_results results = {0};
    sheaf_error error = {0};
    sheaf_search_query query = {
        .words = pattern->object.term.text.at, .order.field = SHEAF_NO_FIELD, .limit = INT64_MAX};
    if (sheaf_sparql_session_tick(c->session) &&
        sheaf_index_search(c->index, &query, &results, &error))
        sheaf_sparql_session_fail(c->session, SHEAF_STORE, "%s", error.message);
    sparql_part *part = sheaf_sql_new_part(s, PART_TABLE);
    part->width = 1;
    add_hits(c, &results, part);
    sheaf_search_results_free(&results);
    sheaf_error_clear(&error);

    sql_parameters parameters = {0};
    const sql_slot *known = sheaf_sql_known_value(s, pattern->subject);
    if (known) {
        sheaf_vec_push(&part->keys, 0);
        sheaf_vec_push(&parameters, known);
    }
    sheaf_sql_match(s, pattern->subject,
                    sheaf_sql_format(s, "%s.c0", sheaf_sql_join_part(s, part, &parameters, NULL)));
}

/*
 * The subquery's rows are kept in memory, unless they are read only once, or differ from graph to
 * graph.
 */
void sheaf_compile_subquery(sql_context *s, const sparql_select *select)
{
    sql_parameters parameters = {0};
    sql_block block = {.parameters = &parameters};
    sql_context inner = sheaf_sql_inner_context(s, &block);
    inner.bindings = inner.given = NULL;
    inner.joined = NULL;
    bool is_read_once = s->block->runs_once && !s->block->tables;
    block.runs_once = !s->graph || !(*s->graph)->home;
    const char *sql = sheaf_compile_select(&inner, select);

    sparql_part *part =
        sheaf_sql_new_part(s, is_read_once || parameters.count ? PART_LATERAL : PART_TABLE);
    sheaf_vec_push(&part->statements, (sparql_statement){.sql = sql});
    part->width = select->column_count;
    variable_set uncertain = {0};
    for (size_t i = 0; i < select->column_count; i++) {
        const sql_binding *b = sheaf_sql_find_variable(&inner, select->columns[i]);
        variables_add(&uncertain, b && b->is_certain ? 0 : select->columns[i]);
    }
    join_table(s, part, select->columns, &uncertain, &parameters);
}
