/*
 * Compiling expressions: to plain SQL where comparing term numbers is enough, and otherwise to
 * formulas.
 */
#include "sparql/compile/compile.h"
#include "sparql/functions/functions.h"

static bool is_call(const sparql_expression *e, const char *name)
{
    return e->function && sheaf_equal(e->function->name, name);
}

typedef struct {
    variable_set seen;
    SHEAF_VEC(int) variables;
    sparql_names arguments;
} formula_arguments;

static void collect_arguments(const sql_context *s, sparql_expression *e, formula_arguments *g)
{
    if (e->node.variable && !variables_have(&g->seen, e->node.variable)) {
        const char *sql = e->pattern ? sheaf_compile_exists(s, e->pattern->children)
                                     : sheaf_sql_of_variable(s, e->node.variable);
        variables_add(&g->seen, e->node.variable);
        sheaf_vec_push(&g->variables, e->node.variable);
        sheaf_vec_push(&g->arguments, sql);
    }
    for (sparql_expression *argument = e->arguments; argument; argument = argument->next)
        collect_arguments(s, argument, g);
}

const char *sheaf_compile_formula(const sql_context *s, const char *function,
                                  sparql_expression *expression)
{
    sparql_plan *plan = s->compiler->plan;
    formula_arguments g = {0};
    sheaf_vec_push(&g.arguments, "");
    for (sparql_expression *e = expression; e;
         e = sheaf_equal(function, "order_key") ? e->next : NULL)
        collect_arguments(s, e, &g);
    sparql_formula formula = {
        expression, sheaf_arena_alloc(&plan->session.arena, g.variables.count * sizeof(int)), true};
    for (size_t i = 0; i < g.variables.count; i++)
        formula.variables[i] = g.variables.at[i];
    g.arguments.at[0] = sheaf_sql_format(s, "%zu", plan->formulas.count);
    sheaf_vec_push(&plan->formulas, formula);
    const char *call = sheaf_sql_call(s, function, &g.arguments);
    sheaf_vec_free(&g.variables);
    sheaf_vec_free(&g.arguments);
    return call;
}

/*
 * Tell whether a comparison is between a variable and a constant that equals only itself, so that
 * term numbers can be compared. That holds for an IRI, and for any term in sameTerm(). It holds for
 * a string only where an error counts as false, which `takes_strings` says.
 */
static bool compares_with_term(const sparql_expression *e, bool takes_strings, int *variable,
                               sheaf_term *term)
{
    const sparql_expression *a = e->arguments;
    const sparql_expression *b = a->next;
    *variable = sparql_is_variable(a)   ? a->node.variable
                : sparql_is_variable(b) ? b->node.variable
                                        : 0;
    *term = (sparql_is_variable(a) ? b : a)->node.term;
    return *variable &&
           (term->kind == SHEAF_IRI ||
            (term->kind && (is_call(e, "sameTerm") || (takes_strings && !term->datatype))));
}

bool sheaf_sparql_filter_names_term(const sparql_expression *expression, int *variable,
                                    sheaf_term *term)
{
    return (is_call(expression, "=") || is_call(expression, "sameTerm")) &&
           compares_with_term(expression, true, variable, term);
}

static bool is_random(const sparql_expression *e)
{
    for (const sparql_expression *argument = e->arguments; argument; argument = argument->next)
        if (is_random(argument))
            return true;
    return is_call(e, "RAND");
}

void sheaf_compile_filter(const sql_context *s, sparql_expression *expression)
{
    sparql_expression *plain = is_call(expression, "!") ? expression->arguments : expression;
    const char *negation = plain == expression ? "" : "NOT ";
    int variable;
    sheaf_term term;
    sheaf_sql_make_room(s);
    if (is_call(expression, "&&")) {
        for (sparql_expression *e = expression->arguments; e && !s->compiler->session->status;
             e = e->next)
            sheaf_compile_filter(s, e);
    } else if (plain->pattern) {
        const char *exists = sheaf_compile_exists(s, plain->pattern->children);
        sheaf_sql_require(s, "%s%s", negation, exists);
    } else if (is_call(plain, "BOUND")) {
        sheaf_sql_require(s, "%s(%s NOT NULL)", negation,
                          sheaf_sql_of_variable(s, plain->arguments->node.variable));
    } else if (sheaf_sparql_filter_names_term(expression, &variable, &term) ||
               (is_call(expression, "!=") &&
                compares_with_term(expression, false, &variable, &term))) {
        sheaf_sql_require(s, "%s %s %s", sheaf_sql_of_variable(s, variable),
                          is_call(expression, "!=") ? "<>" : "=", sheaf_sql_constant(s, term)->sql);
    } else {
        /*
         * SQLite evaluates a condition as early as it can, and so would use one random number for
         * many solutions. Force a filter with RAND() to run once per row.
         */
        const char *test = sheaf_compile_formula(s, "test", expression);
        sheaf_sql_require(s, "%s", is_random(expression) ? sheaf_sql_echo(s, test)->sql : test);
    }
}

void sheaf_compile_bind(sql_context *s, const sparql_pattern *bind, bool starts_solution)
{
    sparql_expression *e = bind->expression;
    const sql_binding *same =
        sparql_is_variable(e) ? sheaf_sql_find_variable(s, e->node.variable) : NULL;
    if (same) {
        sheaf_sql_bind(s, bind->subject.variable, same->slot, same->is_certain);
    } else if (e->node.term.kind && !starts_solution) {
        sheaf_sql_bind(s, bind->subject.variable, sheaf_sql_constant(s, e->node.term), true);
    } else {
        const char *value = sheaf_compile_formula(s, "value", e);
        s->compiler->plan->formulas.at[s->compiler->plan->formulas.count - 1].starts_solution =
            starts_solution;
        sheaf_sql_bind(s, bind->subject.variable, sheaf_sql_echo(s, value),
                       e->node.term.kind != SHEAF_NO_TERM);
    }
}
