/* Paths with "*", "+" or "?": which end to walk from. */
#include "sparql/compile.h"

/* A scope of the closure's own variables, which mean nothing outside. */
static sql_scope own_scope(const sql_scope *s, sql_block *block)
{
    sql_scope own = scope_within(s, block);
    own.bindings = own.given = NULL;
    own.joined = NULL;
    return own;
}

static double estimate_step(const sql_scope *s, const sparql_closure *closure, int from,
                            const sql_slot *start)
{
    sql_scope own = own_scope(s, NULL);
    scope_bind(&own, from, start, true);
    return estimate(&own, closure->step);
}

/* A walk from a constant is made only once. Otherwise the narrower way is the better. */
static bool goes_back(const sql_scope *s, const sparql_closure *closure, const sql_slot *subject,
                      const sql_slot *object)
{
    if (!subject || !object)
        return object != NULL;
    if (!subject->home != !object->home)
        return !object->home;
    return estimate_step(s, closure, closure->to, object) <
           estimate_step(s, closure, closure->from, subject);
}

static const sql_slot *find_starts(sql_scope *s, const sparql_pattern *pattern)
{
    sql_scope own = own_scope(s, NULL);
    compile_pattern(&own, pattern->closure->starts);
    const sql_binding *start = scope_find(&own, pattern->closure->from);
    scope_bind(s, pattern->subject.variable, start->slot, true);
    return start->slot;
}

void compile_closure(sql_scope *s, const sparql_pattern *pattern)
{
    const sparql_closure *closure = pattern->closure;
    compile_graph_name(s);
    const sql_slot *subject = scope_known(s, pattern->subject);
    const sql_slot *object = scope_known(s, pattern->object);
    if ((subject || object) && closure->may_stay && closure->needs_node)
        sql_require(s, "%s", compile_has_node(s, subject ? subject : object));
    if (!subject && !object) {
        subject = find_starts(s, pattern);
        object = scope_known(s, pattern->object);
    }
    bool is_back = goes_back(s, closure, subject, object);
    const sql_slot *goal = is_back ? subject : object;

    sql_parameters parameters = {0};
    sql_scope step = own_scope(s, &(sql_block){.parameters = &parameters});
    sheaf_vec_push(&parameters, sql_slot_of(s, sql_use(s, is_back ? object : subject)));
    scope_bind(&step, is_back ? closure->to : closure->from, parameters.at[0], true);
    compile_pattern(&step, closure->step);
    const sql_binding *end = scope_find(&step, is_back ? closure->from : closure->to);

    sparql_part *part = sql_new_part(s, PART_CLOSURE);
    part->may_stay = closure->may_stay;
    part->may_repeat = closure->may_repeat;
    part->has_goal = goal != NULL;
    sheaf_vec_push(
        &part->statements,
        (sparql_statement){.sql = sql_finish(&step, sql_use(&step, end ? end->slot : NULL))});
    if (goal)
        sheaf_vec_push(&parameters, goal);
    const char *alias = sql_join_part(s, part, &parameters, NULL);
    sparql_node start = is_back ? pattern->object : pattern->subject;
    if (start.variable)
        scope_bind(s, start.variable, is_back ? object : subject, true);
    scope_match(s, is_back ? pattern->subject : pattern->object, sql_format(s, "%s.c0", alias));
}
