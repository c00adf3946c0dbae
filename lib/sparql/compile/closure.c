/* Compiling a property path with "*", "+" or "?", and choosing which end to walk from. */
#include "sparql/compile/compile.h"

/* Return a context for the closure's hidden variables, which sees no variables from outside. */
static sql_context isolated_context(const sql_context *s, sql_block *block)
{
    sql_context own = sheaf_sql_inner_context(s, block);
    own.bindings = own.given = NULL;
    own.joined = NULL;
    return own;
}

static double estimate_step(const sql_context *s, const sparql_closure *closure, int from,
                            const sql_slot *start)
{
    sql_context own = isolated_context(s, NULL);
    sheaf_sql_bind(&own, from, start, true);
    return sheaf_sparql_estimate_pattern(&own, closure->step);
}

/*
 * Tell whether to walk from the object to the subject. Start at a known end. If both are known,
 * prefer a constant, whose walk is made only once, and then the end with fewer rows per step.
 */
static bool walks_backward(const sql_context *s, const sparql_closure *closure,
                           const sql_slot *subject, const sql_slot *object)
{
    if (!subject || !object)
        return object != NULL;
    if (!subject->home != !object->home)
        return !object->home;
    return estimate_step(s, closure, closure->to, object) <
           estimate_step(s, closure, closure->from, subject);
}

static const sql_slot *find_starts(sql_context *s, const sparql_pattern *pattern)
{
    sql_context own = isolated_context(s, NULL);
    sheaf_compile_pattern(&own, pattern->closure->starts);
    const sql_binding *start = sheaf_sql_find_variable(&own, pattern->closure->from);
    sheaf_sql_bind(s, pattern->subject.variable, start->slot, true);
    return start->slot;
}

void sheaf_compile_closure(sql_context *s, const sparql_pattern *pattern)
{
    const sparql_closure *closure = pattern->closure;
    sheaf_compile_graph_name(s);
    const sql_slot *subject = sheaf_sql_known_value(s, pattern->subject);
    const sql_slot *object = sheaf_sql_known_value(s, pattern->object);
    if ((subject || object) && closure->may_stay && closure->needs_node)
        sheaf_sql_require(s, "%s", sheaf_compile_has_node(s, subject ? subject : object));
    if (!subject && !object) {
        subject = find_starts(s, pattern);
        object = sheaf_sql_known_value(s, pattern->object);
    }
    bool is_back = walks_backward(s, closure, subject, object);
    const sql_slot *goal = is_back ? subject : object;

    sql_parameters parameters = {0};
    sql_context step = isolated_context(s, &(sql_block){.parameters = &parameters});
    sheaf_vec_push(&parameters, sheaf_sql_slot_of(s, sheaf_sql_use(s, is_back ? object : subject)));
    sheaf_sql_bind(&step, is_back ? closure->to : closure->from, parameters.at[0], true);
    sheaf_compile_pattern(&step, closure->step);
    const sql_binding *end = sheaf_sql_find_variable(&step, is_back ? closure->from : closure->to);

    sparql_part *part = sheaf_sql_new_part(s, PART_CLOSURE);
    part->may_stay = closure->may_stay;
    part->may_repeat = closure->may_repeat;
    part->has_goal = goal != NULL;
    sheaf_vec_push(&part->statements,
                   (sparql_statement){.sql = sheaf_sql_finish(
                                          &step, sheaf_sql_use(&step, end ? end->slot : NULL))});
    if (goal)
        sheaf_vec_push(&parameters, goal);
    const char *alias = sheaf_sql_join_part(s, part, &parameters, NULL);
    sparql_node start = is_back ? pattern->object : pattern->subject;
    if (start.variable)
        sheaf_sql_bind(s, start.variable, is_back ? object : subject, true);
    sheaf_sql_match(s, is_back ? pattern->subject : pattern->object,
                    sheaf_sql_format(s, "%s.c0", alias));
}
