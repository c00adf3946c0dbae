/* Evaluating expressions, and the lazy functions, which choose which arguments to evaluate. */
#include "sparql/functions/functions.h"

#include <strings.h>

enum {
    LONG_TEXT_BYTES = 16 << 10
};

static sparql_truth truth_of(const sparql_call *call, sparql_expression *argument)
{
    sparql_value value = sheaf_sparql_evaluate(call->session, argument);
    return sheaf_sparql_value_truth(&value);
}

/* Evaluate "&&" or "||". The variant is the truth value that decides the result at once. */
static sparql_value and_or(const sparql_call *call)
{
    sparql_truth result = !call->variant;
    for (sparql_expression *e = call->expression->arguments;
         e && result != (sparql_truth)call->variant; e = e->next) {
        sparql_truth each = truth_of(call, e);
        result = each == (sparql_truth)!call->variant ? result : each;
    }
    return sheaf_sparql_value_of_truth(result);
}

static sparql_value negate(const sparql_call *call)
{
    sparql_truth truth = truth_of(call, call->expression->arguments);
    return sheaf_sparql_value_of_truth(truth == TRUTH_ERROR ? truth : !truth);
}

static sparql_value is_in(const sparql_call *call)
{
    sparql_value sought = sheaf_sparql_evaluate(call->session, call->expression->arguments);
    sparql_truth result = TRUTH_FALSE;
    for (sparql_expression *e = call->expression->arguments->next; e && result != TRUTH_TRUE;
         e = e->next) {
        sparql_value each = sheaf_sparql_evaluate(call->session, e);
        sparql_truth is_equal = sheaf_sparql_value_equals(&sought, &each);
        result = is_equal ? is_equal : result;
    }
    return sheaf_sparql_value_of_truth(result);
}

static sparql_value is_bound(const sparql_call *call)
{
    return sheaf_sparql_value_of_truth(
        call->session->solution[call->expression->arguments->node.variable] != 0);
}

static sparql_value if_then_else(const sparql_call *call)
{
    sparql_expression *condition = call->expression->arguments;
    sparql_truth truth = truth_of(call, condition);
    return truth == TRUTH_ERROR
               ? NO_VALUE
               : sheaf_sparql_evaluate(call->session,
                                       truth ? condition->next : condition->next->next);
}

static sparql_value coalesce(const sparql_call *call)
{
    sparql_value value = NO_VALUE;
    for (sparql_expression *e = call->expression->arguments; e && !value.kind; e = e->next)
        value = sheaf_sparql_evaluate(call->session, e);
    return value;
}

static const sparql_function logic_functions[] = {
    {"&&", 2, INT_MAX, and_or, TRUTH_FALSE},
    {"||", 2, INT_MAX, and_or, TRUTH_TRUE},
    {"!", 1, 1, negate, 0},
    {"is in", 1, INT_MAX, is_in, 0},
    {"BOUND", 1, 1, is_bound, 0},
    {"IF", 3, 3, if_then_else, 0},
    {"COALESCE", 0, INT_MAX, coalesce, 0},
    {0},
};

const sparql_function *sheaf_sparql_function_named(const char *name)
{
    static const sparql_function *const tables[] = {logic_functions,
                                                    sheaf_sparql_term_functions,
                                                    sheaf_sparql_number_functions,
                                                    sheaf_sparql_string_functions,
                                                    sheaf_sparql_regex_functions,
                                                    sheaf_sparql_casts};
    for (size_t i = 0; i < SHEAF_COUNT(tables); i++)
        for (const sparql_function *function = tables[i]; function->name; function++)
            if ((tables[i] == sheaf_sparql_casts ? strcmp : strcasecmp)(name, function->name) == 0)
                return function;
    return NULL;
}

static bool is_lazy(const sparql_function *function)
{
    return (uintptr_t)function - (uintptr_t)logic_functions < sizeof logic_functions;
}

static sparql_value apply(sparql_session *session, sparql_expression *expression)
{
    sparql_call call = {session, &session->scratch, expression,
                        .variant = expression->function->variant};
    if (is_lazy(expression->function))
        return expression->function->apply(&call);
    for (const sparql_expression *e = expression->arguments; e; e = e->next)
        call.count++;
    sparql_value *value = sheaf_arena_alloc(call.arena, (size_t)call.count * sizeof *value);
    call.at = value;
    for (sparql_expression *e = expression->arguments; e; e = e->next) {
        *value = sheaf_sparql_evaluate(session, e);
        if (!value++->kind)
            return NO_VALUE;
    }
    return expression->function->apply(&call);
}

/* Return `value`, or NO_VALUE if it is long and the scratch arena exceeds the memory limit. */
static sparql_value check_memory(sparql_session *session, sparql_value value)
{
    return value.term.text.size < LONG_TEXT_BYTES ||
                   sheaf_sparql_session_affords(session, sheaf_arena_size(&session->scratch))
               ? value
               : NO_VALUE;
}

sparql_value sheaf_sparql_evaluate(sparql_session *session, sparql_expression *expression)
{
    int64_t id = session->solution[expression->node.variable];
    if (expression->function)
        return sheaf_sparql_session_tick(session)
                   ? check_memory(session, apply(session, expression))
                   : NO_VALUE;
    if (expression->pattern)
        return sheaf_sparql_value_of_truth(id != 0);
    if (expression->node.variable)
        return check_memory(session, sheaf_sparql_value_of_term(sheaf_sparql_session_term(
                                         session, id, &session->scratch)));
    sparql_value *constant = expression->memo;
    if (!constant) {
        constant = expression->memo = sheaf_arena_alloc(&session->arena, sizeof *constant);
        *constant = sheaf_sparql_value_of_term(expression->node.term);
    }
    return *constant;
}

sparql_value sheaf_sparql_take_text(const sparql_call *call, sheaf_buf *text, const char *language)
{
    size_t size = text->size;
    return sheaf_sparql_value_of_text((sheaf_str){sheaf_arena_take(call->arena, text), size},
                                      language);
}
